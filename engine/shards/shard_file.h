// What one shard has found, as JSON Lines. docs/clusters.md defines the format.
//
// It holds just the identities of the findings of rules, waived or not. All else that a report
// shows is worked out by the merge from the project's files, as one run would.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "engine/shards.h"
#include "engine/tracker/tracker.h"

namespace crosscheck::engine {

/// Of a tracker that has checked the shard's share.
void write_shard_file(const Tracker& tracker, const Shard& shard,
                      const std::function<void(std::string_view)>& write);

/// A file that is known to be whole.
struct ShardFile {
  /// Goes through all of it. Throws InputError.
  explicit ShardFile(std::string of_path);

  /// Goes through it again. Throws InputError, also in place of a std::invalid_argument of `visit`.
  void for_each_finding(const std::function<void(const Value& line)>& visit) const;

  std::string path;
  std::string absolute_path;  ///< The current folder may change before it is read again.
  Shard shard;
  std::string program;  ///< The version that wrote it.
  Value fingerprint;
  std::string checksum;
  std::map<std::string, bool> is_complete;  ///< For each rule that it has checked.
};

}  // namespace crosscheck::engine
