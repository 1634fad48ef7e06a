// Makes a checker's update fail at a chosen call of its callbacks.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <stop_token>

#include "engine/crosscheck.h"

namespace crosscheck::tests {

class Interrupter {
 public:
  enum class Way { throwing, cancelling };

  /// The options, with callbacks that count. The interrupter must outlive them.
  Options watch(Options options);

  /// Calls `update`, and interrupts it at the call with this number, counted from 0. Gives nothing
  /// if the update has failed of that.
  std::optional<Diff> interrupt_at(std::size_t call, Way way, Checker& checker,
                                   const std::function<Diff()>& update);

 private:
  void count_call();

  std::optional<std::size_t> calls_left_;
  Way way_ = Way::throwing;
  std::stop_source stop_;
};

}  // namespace crosscheck::tests
