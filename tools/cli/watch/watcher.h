// Waits until a project's files may have changed.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <thread>
#include <vector>

namespace crosscheck::tools {

/// The files that were written, added or removed, spelt as the project spells them; or nothing, if
/// any may have been.
using Touched = std::optional<std::vector<std::string>>;

class Watcher {
 public:
  virtual ~Watcher() = default;

  /// No change since the watcher was made goes unreported. Throws InputError if it cannot go on.
  virtual Touched wait() = 0;
};

/// For file systems that give no events, such as network mounts.
class Poller final : public Watcher {
 public:
  explicit Poller(std::chrono::milliseconds interval) : interval_(interval) {}

  Touched wait() override {
    std::this_thread::sleep_for(interval_);
    return std::nullopt;
  }

 private:
  std::chrono::milliseconds interval_;
};

}  // namespace crosscheck::tools
