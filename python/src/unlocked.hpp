#pragma once

#include <pybind11/pybind11.h>

#include <atomic>
#include <chrono>
#include <thread>

namespace linklab {

// Lets go of the interpreter's lock for as long as this lasts, so that other Python threads run.
//
// A daemon thread may still be in a command when the interpreter ends. Taking the lock would then abort the process,
// and the registry would be destroyed under the command. So close() first asks every command to stop.
class Unlocked {
 public:
  Unlocked() {
    ++working;
    state_ = PyEval_SaveThread();
  }
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;
  ~Unlocked() {
    lock();
    --working;
  }

  // Does some work with the lock. It must not throw.
  template <class Work>
  void with_lock(const Work& work) {
    lock();
    work();
    state_ = PyEval_SaveThread();
  }

  [[nodiscard]] static bool must_stop() { return phase != running && !closes_here; }

  // For atexit.
  static void close() {
    using namespace std::chrono_literals;
    closes_here = true;
    phase = closing;
    const pybind11::gil_scoped_release released;
    for (auto waited = 0ms; working > 0 && waited < 2s; waited += 1ms) std::this_thread::sleep_for(1ms);
    phase = closed;
  }

 private:
  enum Phase : std::uint8_t { running, closing, closed };

  void lock() {
    while (phase == closed && !closes_here) std::this_thread::sleep_for(std::chrono::hours(1));
    PyEval_RestoreThread(state_);
  }

  static inline std::atomic<Phase> phase = running;
  static inline std::atomic<int> working = 0;
  static inline thread_local bool closes_here = false;
  PyThreadState* state_ = nullptr;
};

}  // namespace linklab
