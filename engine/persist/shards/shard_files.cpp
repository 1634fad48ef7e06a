#include <algorithm>

#include <fmt/format.h>

#include "engine/persist/shards/fingerprint.h"
#include "engine/persist/shards/merge.h"
#include "engine/shards.h"

namespace crosscheck {
namespace {

using engine::ShardFile;

void require_same_check(const ShardFile& file, const ShardFile& first) {
  const auto refuse = [&](const std::string& difference) {
    throw InputError(ir::error_in(
        file.path, fmt::format("this shard does not match {}: {}", first.path, difference),
        "run all the shards with one version, on the same files and options"));
  };
  if (file.shard.count != first.shard.count) {
    refuse(fmt::format("it is one of {}, not of {}", file.shard.count, first.shard.count));
  }
  if (file.program != first.program) {
    refuse("another version of Crosscheck wrote it");
  }
  if (const std::string inputs = engine::differing_inputs(file.fingerprint, first.fingerprint);
      !inputs.empty()) {
    refuse("it ran on other " + inputs);
  }
}

void require_each_once(const std::vector<ShardFile>& files) {
  const std::size_t count = files.front().shard.count;
  std::vector<const ShardFile*> by_index(count + 1);
  for (const ShardFile& file : files) {
    if (const ShardFile* earlier = std::exchange(by_index[file.shard.index], &file)) {
      throw InputError(ir::error_in(file.path,
                                    fmt::format("shard {}/{} is repeated: it is also in {}",
                                                file.shard.index, count, earlier->path),
                                    "name each shard once"));
    }
  }

  constexpr std::size_t most_named = 20;
  std::vector<std::size_t> named;
  for (std::size_t index = 1; index <= count && named.size() < most_named; ++index) {
    if (by_index[index] == nullptr) {
      named.push_back(index);
    }
  }
  if (const std::size_t missing = count - files.size(); missing > 0) {
    throw InputError(ir::error_in(
        {},
        missing == 1 ? fmt::format("shard {}/{} is missing", named.front(), count)
                     : fmt::format("{} of {} shards are missing: {}{}", missing, count,
                                   fmt::join(named, ", "), missing > most_named ? ", ..." : ""),
        "run what is missing, and name the files of all the shards"));
  }
}

}  // namespace

ShardFiles::ShardFiles(const std::vector<std::string>& paths) {
  if (paths.empty()) {
    throw InputError(ir::error_in({}, "there are no shards to merge",
                                  "name the files that 'run --shard I/N -o FILE' wrote"));
  }

  std::vector<ShardFile> files(paths.begin(), paths.end());
  std::ranges::stable_sort(files, {}, [](const ShardFile& file) { return file.shard.index; });
  for (const ShardFile& file : files) {
    require_same_check(file, files.front());
  }
  require_each_once(files);
  contents_ = std::make_shared<const Contents>(Contents{std::move(files)});
}

const Value& ShardFiles::origin() const {
  return contents_->files.front().shard.origin;
}

}  // namespace crosscheck
