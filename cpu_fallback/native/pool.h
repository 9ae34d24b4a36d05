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
        announce([this] { closing = true, ++round; });
        for (std::thread& helper : helpers) helper.join();
    }

    int size() const { return (int)helpers.size() + 1; }

    // Runs the job on every thread, the caller's included.
    void run(const Job& work) {
        job = &work;
        busy = (int)helpers.size();
        announce([this] { ++round; });
        work(0);
        await([this] { return busy == 0; });
    }

  private:
    void serve(int thread) {
        for (unsigned done = 0;; ++done) {
            await([&] { return round != done; });
            if (closing) return;
            (*job)(thread);
            announce([this] { --busy; });
        }
    }

    template <class Change> void announce(Change change) {
        std::lock_guard<std::mutex> lock(mutex);
        change();
        changed.notify_all();
    }

    // Launches come microseconds apart, sooner than a sleeping thread wakes; so poll a while first.
    template <class Ready> void await(Ready ready) {
        auto until = std::chrono::steady_clock::now() + std::chrono::microseconds(500);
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
    const Job* job = nullptr;
};
