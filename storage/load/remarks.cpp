#include "storage/load/remarks.h"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "ir/source/source.h"

namespace crosscheck::storage {
namespace {

bool reaches_before(const std::map<std::size_t, std::size_t>& counts, std::size_t file,
                    std::size_t limit) {
  std::size_t sum = 0;
  for (auto at = counts.begin(); at != counts.end() && at->first < file && sum < limit; ++at) {
    sum += at->second;
  }
  return sum >= limit;
}

}  // namespace

void Remarks::add(std::size_t file, std::span<const Remark> errors,
                  std::span<const Remark> warnings) {
  if (errors.empty() && warnings.empty()) {
    return;
  }

  OfFile worded;
  for (const Remark& error : errors.first(std::min(errors.size(), RowBuilder::max_errors))) {
    worded.errors.push_back(error.word());
  }
  for (const Remark& warning : warnings) {
    if (may_be_shown(file, warning.topic)) {
      worded.warnings.emplace_back(warning.topic, ir::as_warning(warning.word()));
    }
  }

  const std::scoped_lock lock(mutex_);
  if (!errors.empty()) {
    error_counts_[file] = errors.size();
  }
  if (!errors.empty() || !worded.warnings.empty()) {
    files_[file] = std::move(worded);
  }
}

bool Remarks::may_be_shown(std::size_t file, const std::string& topic) {
  const std::scoped_lock lock(mutex_);
  const auto known = first_files_.find(topic);
  if ((known != first_files_.end() && known->second <= file) ||
      reaches_before(topic_counts_, file + 1, RowBuilder::max_warnings + 1)) {
    return false;
  }

  if (known != first_files_.end() && --topic_counts_[known->second] == 0) {
    topic_counts_.erase(known->second);
  }
  first_files_[topic] = file;
  ++topic_counts_[file];
  return true;
}

bool Remarks::has_enough_before(std::size_t file) const {
  const std::scoped_lock lock(mutex_);
  return reaches_before(error_counts_, file, RowBuilder::max_errors);
}

void Remarks::report(std::vector<Diagnostic>& warnings) const {
  std::vector<Diagnostic> errors;
  std::set<std::string_view> topics;
  for (const auto& [file, remarks] : files_) {
    for (const auto& [topic, warning] : remarks.warnings) {
      if (topics.size() <= RowBuilder::max_warnings && topics.insert(topic).second) {
        warnings.push_back(topics.size() <= RowBuilder::max_warnings
                               ? warning
                               : ir::as_warning(ir::error_in(
                                     {}, "further warnings about the data are not shown")));
      }
    }

    errors.insert(errors.end(), remarks.errors.begin(), remarks.errors.end());
    if (errors.size() >= RowBuilder::max_errors) {
      errors.resize(RowBuilder::max_errors);
      errors.push_back(
          ir::error_in({}, fmt::format("stopped reading after {} errors", errors.size())));
      break;
    }
  }
  if (!errors.empty()) {
    throw InputError(std::move(errors));
  }
}

}  // namespace crosscheck::storage
