// Runs a launch with one fiber for each lane. Fibers switch at barriers, shuffles and ballots.
// Blocks, warps and lanes take their turns in a seeded random order.

#undef _FORTIFY_SOURCE  // it forbids a longjmp to another stack
#include <setjmp.h>
#include <ucontext.h>

#include <algorithm>
#include <cstdarg>
#include <cstdio>
#include <numeric>
#include <random>
#include <vector>

#include "emulator.h"

alignas(16) unsigned char shared_scratch[emulator::SHARED_BYTES];

namespace emulator {
namespace {

constexpr int MOST_WARPS = 8, STACK_BYTES = 256 * 1024, FINISHED = -1;

struct Context { ucontext_t start; jmp_buf resume; bool started; };
struct Fiber { Context context; int line; long long value; };
struct Warp {
    Fiber lanes[WARP];
    long long exchanged[WARP];
    unsigned epoch;
    bool at_barrier, awaits_block, done;
};

Warp warps[MOST_WARPS];
alignas(64) char stacks[MOST_WARPS * WARP][STACK_BYTES];
Context scheduler;
Actor actor;
Fiber* fiber;
int block, block_threads, thread, ignored_line;
unsigned epochs, phase;
void (*kernel)(void**);
void** arguments;
char message[400];
std::mt19937 dice;

void jump(Context& from, Context& to) {
#if defined(__SANITIZE_ADDRESS__)
    swapcontext(&from.start, &to.start);
#else
    // swapcontext makes a system call each time, so it only gets a fiber started.
    from.started = true;
    if (_setjmp(from.resume)) return;
    if (to.started) _longjmp(to.resume, 1);
    setcontext(&to.start);
#endif
}

void pause(int line) {
    fiber->line = line;
    jump(fiber->context, scheduler);
}

void run_lane() {
    kernel(arguments);
    pause(FINISHED);
}

std::vector<int> shuffled(int count) {
    std::vector<int> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), dice);
    return order;
}

void start_warp(int w) {
    warps[w].done = warps[w].awaits_block = false;
    warps[w].epoch = ++epochs;
    for (int lane = 0; lane < WARP; ++lane) {
        Context& context = warps[w].lanes[lane].context;
        context.started = false;
        getcontext(&context.start);
        context.start.uc_stack.ss_sp = stacks[w * WARP + lane];
        context.start.uc_stack.ss_size = STACK_BYTES;
        makecontext(&context.start, run_lane, 0);
    }
}

// Takes every lane of a warp to its next meeting point.
void advance(int w) {
    Warp& warp = warps[w];
    warp.at_barrier = false;
    unsigned first = dice(), stride = dice() | 1;
    for (unsigned turn = 0; turn < WARP && !*message; ++turn) {
        int lane = (first + turn * stride) % WARP;
        actor = {block, w, lane, warp.epoch, phase};
        thread = w * WARP + lane;
        fiber = &warp.lanes[lane];
        jump(scheduler, fiber->context);
    }
    fiber = nullptr;
    for (int lane = 0; lane < WARP && !*message; ++lane) {
        warp.exchanged[lane] = warp.lanes[lane].value;
        if (warp.lanes[lane].line != warp.lanes[0].line)
            snprintf(message, sizeof message, "divergence: lane 0 is at line %d, lane %d at %d",
                     warp.lanes[0].line, lane, warp.lanes[lane].line);
    }
    if (warp.at_barrier) warp.epoch = ++epochs;
    warp.done = warp.lanes[0].line == FINISHED;
}

// Runs the warps of a block to their ends.
void run_block(int count) {
    for (int w = 0; w < count; ++w) start_warp(w);
    for (int left = count, waiting = 0; left && !*message;) {
        Warp& warp = warps[dice() % count];
        if (warp.done || warp.awaits_block) continue;
        advance(&warp - warps);
        left -= warp.done;
        waiting += warp.awaits_block;
        if (!waiting || waiting < left) continue;
        if (left < count) snprintf(message, sizeof message, "divergence: a warp misses a barrier");
        for (int w = 0; w < count; ++w) warps[w].awaits_block = false;
        waiting = 0;
        ++phase;
    }
}

}  // namespace

Index thread_index() { return {thread}; }
Index block_index() { return {block}; }
Index block_size() { return {block_threads}; }
const Actor* running() { return fiber ? &actor : nullptr; }

bool on_fiber_stack(const void* address) {
    return (size_t)address - (size_t)stacks < sizeof stacks;
}

void barrier(int line) {
    if (line == ignored_line) return;
    warps[thread / WARP].at_barrier = true;
    pause(line);
}

void block_barrier(int line) {
    if (line == ignored_line) return;
    warps[thread / WARP].awaits_block = true;
    barrier(line);
}

const long long* exchange(int line, unsigned mask, long long value) {
    if (mask != ~0u) fail("line %d: only whole-warp masks are emulated", line);
    fiber->value = value;
    pause(line);
    return warps[thread / WARP].exchanged;
}

void fail(const char* format, ...) {
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    for (;;) pause(FINISHED);
}

extern "C" void configure(unsigned seed, int barrier_to_ignore) {
    dice.seed(seed);
    ignored_line = barrier_to_ignore;
}

// Returns what went wrong, or an empty string.
extern "C" const char* launch(void (*entry)(void**), void** values, int blocks, int threads,
                              int shared_bytes) {
    if (threads % WARP || threads > MOST_WARPS * WARP) return "only a few whole warps are emulated";
    kernel = entry, arguments = values, block_threads = threads, *message = 0;
    begin_launch();
    for (int index : shuffled(blocks)) {
        block = index;
        for (int i = 0; i < shared_bytes; ++i) shared_scratch[i] = dice();  // poison
        begin_block(shared_scratch, shared_bytes);
        run_block(threads / WARP);
    }
    return message;
}

}  // namespace emulator
