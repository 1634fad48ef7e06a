#include "engine/persist/state/state_folder.h"

#include <algorithm>
#include <cassert>
#include <filesystem>
#include <fstream>
#include <random>
#include <utility>

#include <fmt/core.h>
#include <oneapi/tbb/parallel_invoke.h>

namespace crosscheck::engine {
namespace {

namespace fs = std::filesystem;

Diagnostic warning_about(const std::string& folder, std::string message) {
  return ir::as_warning(ir::error_in(folder, std::move(message)));
}

bool is_ours(const fs::path& file) {
  constexpr std::size_t header_bytes = 32;
  std::string start(header_bytes, '\0');
  std::ifstream(file).read(start.data(), header_bytes);
  return start.find("crosscheck") != std::string::npos;
}

/// A folder that holds only a state's names is a state, however damaged. Any other may be the
/// user's, whose files of those names must not be replaced.
void refuse_users_files(const std::string& folder) {
  bool has_other_files = false;
  fs::path clash;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename();
    if (name == "cache" || name == "findings" || name == "findings.changes") {
      if (entry.is_regular_file(ignored) && is_ours(entry.path())) {
        return;
      }
      clash = std::max(clash, entry.path());
    } else {
      has_other_files |= !name.starts_with("cache-") && !name.starts_with('.');
    }
  }
  if (has_other_files && !clash.empty()) {
    throw InputError(ir::error_in(clash,
                                  "the state would replace this file, which is not part of one",
                                  "give --state a folder of its own"));
  }
}

Generation new_generation() {
  std::random_device random;
  return std::uniform_int_distribution<Generation>()(random);
}

}  // namespace

StateFolder::StateFolder(std::string folder,
                         const std::function<void(const Diagnostic&)>& on_warning,
                         const std::stop_token& stop)
    : folder_(std::move(folder)), findings_(folder_), cache_(folder_) {
  refuse_users_files(folder_);
  if (!lock_.emplace(folder_).try_lock()) {
    if (on_warning) {
      on_warning(warning_about(folder_, "waiting for another run that uses this state"));
    }
    lock_->wait(stop);
  }
}

StateFolder::Restored StateFolder::restore(std::vector<Diagnostic>& warnings) {
  Restored restored;
  Generation of_cache = 0;
  std::string cache_problem;
  std::string findings_problem;
  const auto attempt = [](std::string& problem, const char* if_missing, auto open) {
    try {
      problem = open() ? "" : if_missing;
    } catch (const storage::Unusable& unusable) {
      problem = unusable.what();
    }
  };
  tbb::parallel_invoke(
      [&] {
        attempt(cache_problem, "is missing", [&] {
          return cache_.load([&](storage::Archive& archive) {
            archive(of_cache, restored.waivers);
            restored.tracker = Tracker::load(archive);
          });
        });
      },
      [&] {
        attempt(findings_problem, "are missing",
                [&] { return (generation_ = findings_.open()).has_value(); });
      });

  if (!cache_problem.empty()) {
    restored.tracker.reset();
  }
  if (generation_ && (!restored.tracker || of_cache != *generation_)) {
    attempt(findings_problem, "",
            [&] { return (restored.findings = findings_.read()) != nullptr; });
    generation_ = restored.findings ? generation_ : std::nullopt;
  }

  if (cache_problem == "is missing" && findings_problem == "are missing") {
    return restored;  // the first run
  }
  if (!cache_problem.empty()) {
    warnings.push_back(warning_about(
        folder_, fmt::format("the cache {}; rebuilding it by checking everything", cache_problem)));
  } else if (restored.findings) {
    warnings.push_back(warning_about(
        folder_, "the cache is not of the last run; rebuilding what has changed since"));
  }
  if (!findings_problem.empty()) {
    warnings.push_back(
        warning_about(folder_, fmt::format("the last run's findings {}; {}", findings_problem,
                                           restored.tracker ? "rebuilding them from the cache"
                                                            : "all findings count as new")));
  }
  return restored;
}

void StateFolder::save_findings(const Report& report, const Diff* since_last) {
  since_last = generation_ ? since_last : nullptr;
  if (since_last == nullptr ||
      since_last->added->summary().findings + since_last->removed->summary().findings > 0) {
    const Generation generation = new_generation();
    findings_.write(report, since_last, generation);
    generation_ = generation;
  }
}

void StateFolder::save_cache(Tracker& tracker, CachedWaivers waivers) {
  assert(generation_);
  cache_.save([&](storage::Archive& archive) {
    archive(*generation_, waivers);
    tracker.save(archive);
  });
}

}  // namespace crosscheck::engine
