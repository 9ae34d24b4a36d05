// Checks every load and store of the kernels. They are compiled with -fsanitize=thread, but linked
// to these hooks in place of the sanitizer's.
//
// An access must be aligned and inside an array. Two accesses to one word, one of them a store, are
// a race when they come from different blocks, or from different warps or lanes with no barrier
// between that holds both. Atomics do not race with each other.
// So a missing barrier shows on every run, whatever order the lanes happened to take.

#include <cstddef>
#include <map>
#include <vector>

#include "emulator.h"

namespace emulator {
namespace {

constexpr int MANY = -1, ATOMIC = WARP;

struct Access { unsigned launch; Actor by; };
struct Word { Access store, load; };
struct Array { size_t bytes; std::vector<Word> words; };

std::map<size_t, Array> arrays;
unsigned launches;

bool unordered(const Access& earlier, const Actor& now) {
    if (earlier.launch != launches) return false;
    if (earlier.by.lane == ATOMIC && now.lane == ATOMIC) return false;
    if (earlier.by.block != now.block) return true;
    if (earlier.by.phase != now.phase) return false;
    if (earlier.by.warp != now.warp) return true;
    return earlier.by.epoch == now.epoch && earlier.by.lane != now.lane;
}

void check(void* pointer, size_t bytes, bool store, bool aligned, bool atomic = false) {
    if (!running() || on_fiber_stack(pointer)) return;
    Actor now = *running();
    if (atomic) now.lane = ATOMIC;
    size_t address = (size_t)pointer;
    auto found = arrays.upper_bound(address);
    if (found == arrays.begin() || (--found, address + bytes > found->first + found->second.bytes))
        fail("out of bounds: a %s of %zu bytes", store ? "store" : "load", bytes);
    if (aligned && address % (bytes < 8 ? bytes : 8)) fail("misaligned: %zu bytes", bytes);

    size_t offset = address - found->first;
    for (size_t i = offset / 4; i * 4 < offset + bytes; ++i) {
        Word& word = found->second.words[i];
        if (unordered(word.store, now) || (store && unordered(word.load, now)))
            fail("race: lane %d %s byte %zu of an array of %zu, unordered with another lane",
                 now.lane, store ? "stores" : "loads", i * 4, found->second.bytes);
        if (store) word.store = {launches, now};
        else if (!unordered(word.load, now)) word.load = {launches, now};
        else if (word.load.by.block != now.block) word.load.by.block = MANY;
        else if (word.load.by.warp != now.warp) word.load.by.warp = MANY;
        else word.load.by.lane = MANY;
    }
}

}  // namespace

extern "C" void add_array(void* address, size_t bytes) {
    arrays[(size_t)address] = {bytes, std::vector<Word>((bytes + 3) / 4)};
}

extern "C" void remove_array(void* address) { arrays.erase((size_t)address); }

void begin_launch() { ++launches; }
void begin_block(void* shared, int bytes) { add_array(shared, bytes); }
void note_atomic(void* address, int bytes) { check(address, bytes, true, true, true); }

#define HOOKS(n)                                                                \
    void __tsan_read##n(void* p) { check(p, n, false, true); }                  \
    void __tsan_write##n(void* p) { check(p, n, true, true); }                  \
    void __tsan_unaligned_read##n(void* p) { check(p, n, false, false); }       \
    void __tsan_unaligned_write##n(void* p) { check(p, n, true, false); }

extern "C" {
HOOKS(1) HOOKS(2) HOOKS(4) HOOKS(8) HOOKS(16)
void __tsan_read_range(void* p, size_t bytes) { check(p, bytes, false, false); }
void __tsan_write_range(void* p, size_t bytes) { check(p, bytes, true, false); }
void __tsan_init() {}
void __tsan_func_entry(void*) {}
void __tsan_func_exit() {}
}

}  // namespace emulator
