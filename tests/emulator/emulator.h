// What the emulator's parts share.

#pragma once

namespace emulator {

constexpr int WARP = 32;
constexpr int SHARED_BYTES = 99 * 1024;

struct Index { int x; };
Index thread_index();
Index block_index();
Index block_size();

// Each waits for the whole warp, and fails unless all lanes come from the same source line.
void barrier(int line);
void block_barrier(int line);  // and this for the whole block
const long long* exchange(int line, unsigned mask, long long value);

[[noreturn]] void fail(const char* format, ...);

// The lane that is running. Its epoch changes whenever its warp passes a barrier, and its phase
// whenever its block does.
struct Actor { int block, warp, lane; unsigned epoch, phase; };
const Actor* running();
bool on_fiber_stack(const void* address);

void begin_block(void* shared, int bytes);
void begin_launch();
void note_atomic(void* address, int bytes);

}  // namespace emulator
