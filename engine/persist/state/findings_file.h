// The last run's findings, in a state folder. Unlike the cache they cannot be worked out again, so
// they are text that every later version reads; docs/incremental.md defines the format.
//
// `findings` holds those of some run, and `findings.changes` what the runs since have added and
// removed, so that a run writes little more than its diff. Each is replaced atomically.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "engine/diff.h"

namespace crosscheck::engine {

/// Tells the findings of one run from those of any other.
using Generation = std::uint64_t;

class FindingsFile {
 public:
  explicit FindingsFile(std::string folder) : folder_(std::move(folder)) {}

  /// Checks the files. Returns nothing if there are none. Throws storage::Unusable if they are
  /// damaged, and InputError if a later version wrote them.
  std::optional<Generation> open();

  /// After a successful `open`.
  std::shared_ptr<const Report> read() const;

  /// `since_open` is how the report differs from what `open` found, if that is known.
  /// Throws InputError.
  void write(const Report& report, const Diff* since_open, Generation generation);

 private:
  std::string folder_;
  std::uint64_t base_checksum_ = 0;
  std::size_t base_bytes_ = 0;
  std::string changes_;  // their lines of findings
};

}  // namespace crosscheck::engine
