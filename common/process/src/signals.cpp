#include "linklab/process/signals.hpp"

#include <unistd.h>

namespace linklab {

void end_by_signal(int number) {
  std::signal(number, SIG_DFL);
  sigset_t blocked_in_a_handler;
  sigemptyset(&blocked_in_a_handler);
  sigaddset(&blocked_in_a_handler, number);
  ::pthread_sigmask(SIG_UNBLOCK, &blocked_in_a_handler, nullptr);
  std::raise(number);
  ::_exit(128 + number);
}

void end_on_stop_signals() {
  for (const int number : stop_signals) std::signal(number, ::getpid() == 1 ? end_by_signal : SIG_DFL);
}

Interruptible::Interruptible() {
  for (std::size_t i = 0; i < stop_signals.size(); ++i) ::sigaction(stop_signals[i], nullptr, &before_[i]);
  end_on_stop_signals();
}

Interruptible::~Interruptible() {
  for (std::size_t i = 0; i < stop_signals.size(); ++i) ::sigaction(stop_signals[i], &before_[i], nullptr);
}

}  // namespace linklab
