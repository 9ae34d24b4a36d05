// Threads that share out the tasks of one launch after another.

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

class Pool {
  public:
    using Job = std::function<void(int thread)>;

    // Gets as many of the threads as the system will give.
    explicit Pool(int threads) {
        try {
            for (int thread = 1; thread < threads; ++thread)
                helpers.emplace_back([this, thread] { serve(thread); });
        } catch (const std::exception&) {
        }
    }

    ~Pool() {
        announce([this] {
            closing = true;
            ++round;
        });
        for (std::thread& helper : helpers) helper.join();
    }

    int size() const { return (int)helpers.size() + 1; }

    // Runs the job on the caller's thread, and on each helper that wakes before it is done.
    void run(const Job& work) {
        job = &work;
        announce([this] { ++round; });
        work(0);
        job = nullptr;
        await([this] { return busy == 0; });
    }

  private:
    void serve(int thread) {
        for (unsigned seen = 0;;) {
            await([&] { return round != seen; });
            seen = round;
            if (closing) return;
            ++busy;  // before looking at the job, so that `run` cannot end between the two
            if (const Job* work = job) (*work)(thread);
            announce([this] { --busy; });
        }
    }

    template <class Change> void announce(Change change) {
        std::lock_guard<std::mutex> lock(mutex);
        change();
        changed.notify_all();
    }

    // On a busy host, a virtual core that sleeps takes milliseconds to wake; so poll a while first.
    template <class Ready> void await(Ready ready) {
        auto until = std::chrono::steady_clock::now() + std::chrono::milliseconds(30);
        while (!ready()) {
            if (std::chrono::steady_clock::now() > until) {
                std::unique_lock<std::mutex> lock(mutex);
                return changed.wait(lock, ready);
            }
            std::this_thread::yield();
        }
    }

    std::vector<std::thread> helpers;
    std::mutex mutex;
    std::condition_variable changed;
    std::atomic<unsigned> round{0};
    std::atomic<int> busy{0};
    std::atomic<bool> closing{false};
    std::atomic<const Job*> job{nullptr};
};
