#include "tools/cli/watch/interrupt.h"

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <thread>
#include <utility>

namespace crosscheck::tools {

std::timed_mutex& exit_on_interrupt(std::function<void()> last_words) {
  static std::timed_mutex writing;
  sigset_t signals;
  ::sigemptyset(&signals);
  ::sigaddset(&signals, SIGINT);
  ::sigaddset(&signals, SIGTERM);
  ::pthread_sigmask(SIG_BLOCK, &signals, nullptr);

  std::thread([signals, last_words = std::move(last_words)] {
    int signal = 0;
    ::sigwait(&signals, &signal);

    // A reader that has stopped reading must not keep the process alive.
    if (writing.try_lock_for(std::chrono::seconds(2))) {
      last_words();
    }
    std::_Exit(0);
  }).detach();
  return writing;
}

}  // namespace crosscheck::tools
