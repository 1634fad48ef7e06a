#include "tests/support/interrupter.h"

#include <exception>

namespace crosscheck::tests {
namespace {

struct Interrupted : std::exception {};

}  // namespace

Options Interrupter::watch(Options options) {
  options.on_progress = [this](const Progress& /*progress*/) { count_call(); };
  options.on_warning = [this](const Diagnostic& /*warning*/) { count_call(); };
  return options;
}

void Interrupter::count_call() {
  if (!calls_left_ || (*calls_left_)-- > 0) {
    return;
  }
  calls_left_.reset();
  if (way_ == Way::throwing) {
    throw Interrupted();
  }
  stop_.request_stop();
}

std::optional<Diff> Interrupter::interrupt_at(std::size_t call, Way way, Checker& checker,
                                              const std::function<Diff()>& update) {
  calls_left_ = call;
  way_ = way;
  stop_ = {};
  checker.set_stop_token(stop_.get_token());

  std::optional<Diff> diff;
  try {
    diff = update();
  } catch (const Interrupted&) {
    diff.reset();
  } catch (const Cancelled&) {
    diff.reset();
  }
  calls_left_.reset();
  checker.set_stop_token({});
  return diff;
}

}  // namespace crosscheck::tests
