// Enough of CUDA to compile the kernels' exact source as C++, and to call them by name.

#include <cmath>
#include <cstring>
#include <type_traits>
#include <utility>

#include "emulator.h"

#define UNCHECKED __attribute__((no_sanitize("thread"), noinline))

#define __device__
#define __global__
#define __shared__
#define __forceinline__ inline
#define __align__(n)
#define __launch_bounds__(...)
#define threadIdx emulator::thread_index()
#define blockIdx emulator::block_index()
#define blockDim emulator::block_size()

#define __syncthreads() emulator::block_barrier(__LINE__)
#define __syncwarp() emulator::barrier(__LINE__)
#define __ballot_sync(mask, flag) emulator::vote(__LINE__, mask, flag)
#define __shfl_sync(mask, value, from) emulator::shuffle(__LINE__, mask, value, (from) & 31)
#define __shfl_xor_sync(mask, value, bits) \
    emulator::shuffle(__LINE__, mask, value, (threadIdx.x ^ (bits)) & 31)
#define __shfl_up_sync(mask, value, by) \
    emulator::shuffle(__LINE__, mask, value, \
                      threadIdx.x % 32 - (threadIdx.x % 32 < (by) ? 0 : (by)))

inline int __ffs(int bits) { return __builtin_ffs(bits); }
inline int __clz(int bits) { return bits ? __builtin_clz(bits) : 32; }
inline int __popc(unsigned bits) { return __builtin_popcount(bits); }
inline int __float_as_int(float value) { return __builtin_bit_cast(int, value); }
inline float __int_as_float(int bits) { return __builtin_bit_cast(float, bits); }

template <class T> UNCHECKED T atomicAdd(T* to, T value) {
    emulator::note_atomic(to, sizeof value);
    return (*to += value) - value;
}

UNCHECKED inline int atomicMin(int* to, int value) {
    emulator::note_atomic(to, sizeof value);
    int before = *to;
    if (value < before) *to = value;
    return before;
}

UNCHECKED inline int atomicOr(int* to, int value) {
    emulator::note_atomic(to, sizeof value);
    int before = *to;
    *to |= value;
    return before;
}

namespace emulator {

template <class T> UNCHECKED T shuffle(int line, unsigned mask, T value, int from) {
    long long wide = 0;
    std::memcpy(&wide, &value, sizeof value);
    std::memcpy(&value, exchange(line, mask, wide) + from, sizeof value);
    return value;
}

UNCHECKED inline unsigned vote(int line, unsigned mask, bool flag) {
    const long long* flags = exchange(line, mask, flag);
    unsigned bits = 0;
    for (int lane = 0; lane < WARP; ++lane) bits |= (unsigned)flags[lane] << lane;
    return bits;
}

// A parameter's type as the compiler sees it: NumPy's letter, in capitals for a pointer.
// Records are runs of int.
template <class T> constexpr char kind() {
    if constexpr (std::is_pointer_v<T>) return kind<std::remove_pointer_t<T>>() - 'a' + 'A';
    else return std::is_floating_point_v<T> ? 'f' : std::is_unsigned_v<T> ? 'u' : 'i';
}

template <class T> constexpr char bytes() {
    using Element = std::remove_pointer_t<T>;
    return '0' + (std::is_class_v<Element> ? sizeof(int) : sizeof(Element));
}

template <class... T> const char* signature(void (*)(T...)) {
    static constexpr char text[][2] = {{kind<T>(), bytes<T>()}..., {0, 0}};
    return text[0];
}

template <class... T, size_t... I>
UNCHECKED void call(void (*entry)(T...), void** values, std::index_sequence<I...>) {
    entry(*(T*)values[I]...);
}

template <class... T> void call(void (*entry)(T...), void** values) {
    call(entry, values, std::index_sequence_for<T...>{});
}

}  // namespace emulator

#define EXPOSE(entry)                                                                 \
    extern "C" void call_##entry(void** values) { emulator::call(entry, values); }    \
    extern "C" const char* signature_##entry() { return emulator::signature(entry); }
#define EXPOSE_BOTH(kernel) EXPOSE(kernel##_shared) EXPOSE(kernel##_global)
