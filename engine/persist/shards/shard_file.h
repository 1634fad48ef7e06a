// What one shard has found, as JSON Lines. docs/clusters.md defines the format.
//
// It holds just the identities of the findings of rules, waived or not. All else that a report
// shows is worked out by the merge from the project's files, as one run would.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "engine/persist/jsonl/finding_line.h"
#include "engine/results/waivers/review.h"
#include "engine/shards.h"

namespace crosscheck::engine {

/// Requires: the result is that of the shard's share.
void write_shard_file(const ReviewedResult& share, const Shard& shard,
                      const std::function<void(std::string_view)>& write);

/// A file that is known to be whole.
struct ShardFile {
  /// Goes through all of it. Throws InputError.
  explicit ShardFile(std::string of_path);

  /// Goes through it again. Throws InputError, also in place of a std::invalid_argument of `visit`.
  void for_each_finding(const std::function<void(const FindingLine& line)>& visit) const;

  std::string path;
  std::string absolute_path;  ///< The current folder may change before it is read again.
  Shard shard;
  std::string program;  ///< The version that wrote it.
  Value fingerprint;
  std::string checksum;
  std::map<std::string, bool> is_complete;  ///< For each rule that it has checked.
};

}  // namespace crosscheck::engine
