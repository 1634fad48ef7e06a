// Ends the process on Ctrl-C or SIGTERM, at once and with exit code 0, but not in the middle of
// writing. A check under way has nothing to save.
#pragma once

#include <functional>
#include <mutex>

namespace crosscheck::tools {

/// Call it before any other thread is started. Whoever writes holds the mutex that it returns.
std::timed_mutex& exit_on_interrupt(std::function<void()> last_words);

}  // namespace crosscheck::tools
