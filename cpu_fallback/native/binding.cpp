// The CPU's entry points, as plain C for ctypes. CMake builds this once for each instruction set.

#include "pool.h"
#include "team_cpu.h"

namespace {
#include "kernels.cuh"

// A thread has one scratch area for all its tasks, unless the tasks keep theirs between launches.
template <void (*kernel)(const Colony&, int, u8*)>
void launch(Pool& pool, const Colony& shared, int first, int end, u8* scratch, i64 bytes,
            bool for_each_task) {
    std::atomic<int> next{first};
    auto work = [&](int thread) {
        const Colony colony = shared;  // a copy that no store can alias
        for (int task = next; task < end;) {
            // Runs shrink toward the end, so that the threads finish together.
            int stop = task + greater(1, (end - task) / (4 * pool.size()));
            if (!next.compare_exchange_weak(task, stop)) continue;
            for (; task < stop; ++task)
                kernel(colony, task, scratch + (for_each_task ? task - first : thread) * bytes);
        }
    };
    if (end - first > 1) pool.run(std::ref(work));
    else work(0);
}
}  // namespace

#define EXPORT extern "C" __attribute__((visibility("default")))

#define LAUNCHER(kernel)                                                                        \
    EXPORT void launch_##kernel(Pool* pool, const void* colony, int first, int end, u8* scratch, \
                                i64 bytes, int for_each_task) {                                 \
        launch<kernel>(*pool, *(const Colony*)colony, first, end, scratch, bytes, for_each_task); \
    }
KERNELS(LAUNCHER)

#define DESCRIBE(type, name) #type " " #name ";"
EXPORT const char* colony_fields() { return COLONY_FIELDS(DESCRIBE); }
EXPORT int pack_width() { return PACK; }
EXPORT Pool* open_pool(int threads) { return new Pool(threads); }
EXPORT void close_pool(Pool* pool) { delete pool; }

// How many of baseline, AVX2 and AVX-512 this processor runs. Ask the baseline build.
EXPORT int instruction_sets() {
#if defined(__x86_64__) || defined(__i386__)
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return 1;
    bool wide = __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&
                __builtin_cpu_supports("avx512bw");
    return wide ? 3 : 2;
#else
    return 1;
#endif
}
