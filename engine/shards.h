// Checking on several machines. Part of the public API; docs/clusters.md defines the files.
//
// Each machine calls Checker::check_shard on the same project, and one gives all that they wrote to
// Checker::merge.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "engine/value.h"

namespace crosscheck {

struct Shard {
  static constexpr std::size_t max_count = 100'000;

  std::size_t index = 1;  ///< From 1.
  std::size_t count = 1;

  /// Kept in its file for whoever merges it, such as how to find the project.
  Value origin{};
};

/// The files of all the shards of one check.
class ShardFiles {
 public:
  /// In any order. Throws InputError unless each shard is there once, is whole, and is of the same
  /// inputs as the others.
  explicit ShardFiles(const std::vector<std::string>& paths);

  /// That of the first shard.
  const Value& origin() const;

  /// For the engine.
  struct Contents;
  const Contents& contents() const { return *contents_; }

 private:
  std::shared_ptr<const Contents> contents_;
};

}  // namespace crosscheck
