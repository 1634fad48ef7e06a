#include "engine/check/observer.h"

#include <fmt/core.h>

#include "ir/base/wording.h"

namespace crosscheck::engine {

void Observer::files_read(std::size_t done, std::size_t total) {
  const std::scoped_lock lock(mutex_);
  progress_ = {Progress::Phase::loading, done, total};
  report();
}

void Observer::start_checking(std::size_t rules) {
  const std::scoped_lock lock(mutex_);
  progress_ = {Progress::Phase::checking, 0, rules};
  report();
}

void Observer::rule_done() {
  const std::scoped_lock lock(mutex_);
  ++progress_.done;
  report();
}

void Observer::start_sweep(const Setup& setup, const ir::Function& rule, double tuples) {
  const std::scoped_lock lock(mutex_);
  progress_.tuples_to_sweep += tuples;

  if (options_.on_warning && announced_.insert(&rule).second) {
    const ir::Source& source = setup.program->sources[rule.span.source];
    const std::string count = tuples < 1e18 ? ir::with_commas(static_cast<std::uint64_t>(tuples))
                                            : fmt::format("{:.1e}", tuples);
    options_.on_warning(ir::as_warning(ir::error_at(
        {source.path, source.text}, rule.span.begin, rule.span.end - rule.span.begin,
        fmt::format("'{}' has to sweep about {} tuples", rule.name, count),
        setup.settings.naive ? "without --naive it may be joined by keys"
                             : "an equality or membership test between its records would "
                               "prune them; see 'lint --plan'")));
  }
  report();
}

void Observer::advance_sweep(double tuples) {
  const std::scoped_lock lock(mutex_);
  progress_.tuples_swept += tuples;
  report();
}

void Observer::report() const {
  if (options_.on_progress) {
    options_.on_progress(progress_);
  }
}

}  // namespace crosscheck::engine
