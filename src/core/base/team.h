// Threads that share out tasks, report progress and stop together.
//
// They start with each run and end with it. A standing pool, such as OpenMP's,
// hangs in a process that was forked after any package had used it.
#ifndef RIVERPOP_CORE_BASE_TEAM_H_
#define RIVERPOP_CORE_BASE_TEAM_H_

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#ifdef __GLIBC__
#include <pthread.h>
#include <sched.h>
#endif

namespace riverpop {

class Team {
 public:
  // `report` gets the share of tasks done, about ten times a second and on the
  // calling thread only. It stops the work by throwing.
  Team(int threads, std::function<void(double)> report)
      : size_(std::max(1, threads)), report_(std::move(report)) {}

  int size() const { return size_; }

  // Calls work(task, thread) for every task. The first error is raised once
  // all threads have stopped.
  void run(int tasks, const std::function<void(int, int)>& work) {
    if (tasks == 0) return;
    tasks_ = tasks;
    done_ = 0;
    within_ = 0;
    std::atomic<int> next{0};
    std::vector<std::exception_ptr> errors(size_);
    const auto serve = [&](int thread) {
      try {
        for (int task = next++; task < tasks; task = next++) {
          work(task, thread);
          ++done_;
          checkpoint();
        }
        if (thread == 0) wait_for_others();
      } catch (const Stopped&) {
        // Another thread holds the error.
      } catch (...) {
        errors[thread] = std::current_exception();
        stopped_ = true;
      }
    };
    std::vector<std::thread> others;
    others.reserve(size_);
    try {
      for (int thread = 1; thread < std::min(size_, tasks); ++thread)
        send_away(others.emplace_back(serve, thread));
    } catch (const std::system_error&) {
      // The threads that did start share all the tasks.
    }
    serve(0);
    for (std::thread& other : others) other.join();
    for (const auto& error : errors) {
      if (error) std::rethrow_exception(error);
    }
  }

  // Says how far the caller's own task has come, which matters when there are
  // too few tasks for their count to show progress.
  void checkpoint(double within_task) {
    if (is_caller() && tasks_ <= size_) within_ = within_task;
    checkpoint();
  }

  // Long tasks call this often. It throws once the work has been stopped.
  void checkpoint() {
    if (stopped_) throw Stopped();
    if (!is_caller() || Clock::now() < next_report_) return;
    report_(std::max(within_, static_cast<double>(done_) / tasks_));
    next_report_ = Clock::now() + kReportEvery;
  }

 private:
  using Clock = std::chrono::steady_clock;
  struct Stopped {};
  static constexpr std::chrono::milliseconds kReportEvery{100};

  // Linux often queues a new thread behind its busy parent for milliseconds.
  // Barring that processor for an instant moves it to an idle one.
  static void send_away([[maybe_unused]] std::thread& thread) {
#ifdef __GLIBC__
    cpu_set_t allowed;
    const int here = sched_getcpu();
    if (here < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
    cpu_set_t others = allowed;
    CPU_CLR(here, &others);
    pthread_setaffinity_np(thread.native_handle(), sizeof others, &others);
    pthread_setaffinity_np(thread.native_handle(), sizeof allowed, &allowed);
#endif
  }

  bool is_caller() const { return std::this_thread::get_id() == caller_; }

  // Keeps reporting, and so hears an interrupt, while the last tasks finish.
  void wait_for_others() {
    const auto patience = Clock::now() + std::chrono::milliseconds(5);
    while (done_ < tasks_) {
      checkpoint();
      if (Clock::now() < patience) {
        std::this_thread::yield();
      } else {
        std::this_thread::sleep_for(std::chrono::microseconds(500));
      }
    }
  }

  int size_;
  std::function<void(double)> report_;
  std::thread::id caller_ = std::this_thread::get_id();
  int tasks_ = 1;
  double within_ = 0;
  std::atomic<int> done_{0};
  std::atomic<bool> stopped_{false};
  Clock::time_point next_report_ = Clock::now() + kReportEvery;
};

}  // namespace riverpop

#endif  // RIVERPOP_CORE_BASE_TEAM_H_
