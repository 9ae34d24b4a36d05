// The CPU's entry points, as plain C for ctypes. This is built once for each instruction set.

#include <tuple>

#include "pool.h"
#include "team_cpu.h"

namespace {
#include "kernels.cuh"

// cpu_fallback/compiled.py fills this in.
struct Launch {
    Pool* pool;
    void** roles;  // in the order of the kernel's parameters
    u8* scratch;
    i64 scratch_bytes;
    int first, end;
    int is_kept;  // each task has its own scratch, which outlives the launch; else each thread has
};

template <auto kernel, class... Role, std::size_t... index>
void run_tasks(const Launch launch, std::atomic<int>& next, int thread,
               std::index_sequence<index...>) {
    std::tuple<Role...> roles = {*(Role*)launch.roles[index]...};  // copies that no store can alias
    for (int task = next; task < launch.end;) {
        // Runs shrink toward the end, so that the threads finish together.
        int stop = task + greater(1, (launch.end - task) / (4 * launch.pool->size()));
        if (!next.compare_exchange_weak(task, stop)) continue;
        for (; task < stop; ++task) {
            int part = launch.is_kept ? task - launch.first : thread;
            kernel(task, launch.scratch + part * launch.scratch_bytes, std::get<index>(roles)...);
        }
    }
}

// The unnamed parameter only tells the compiler which roles the kernel takes.
template <auto kernel, class... Role>
void share_out(const Launch& launch, void (*)(int, u8*, Role&...)) {
    std::atomic<int> next{launch.first};
    auto work = [&](int thread) {
        run_tasks<kernel, Role...>(launch, next, thread, std::index_sequence_for<Role...>{});
    };
    if (launch.end - launch.first > 1) launch.pool->run(std::ref(work));
    else work(0);
}
}  // namespace

#if defined(_WIN32)
#define EXPORT extern "C" __declspec(dllexport)
#else
#define EXPORT extern "C" __attribute__((visibility("default")))
#endif

#define LAUNCHER(kernel)                                                 \
    EXPORT void launch_##kernel(const void* launch) {                    \
        share_out<kernel>(*(const Launch*)launch, decltype(&kernel){});  \
    }
KERNELS(LAUNCHER)

// The build defines this, so that a library from other kernel sources is never called.
EXPORT const char* source_digest() { return SOURCE_DIGEST; }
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
