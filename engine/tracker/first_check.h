// Loads a corpus and checks all of it, on the threads of the current arena.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "engine/tracker/stages.h"
#include "scheduler/plan/share.h"
#include "storage/load/find_files.h"

namespace crosscheck::engine {

struct LoadedCorpus {
  Setup setup;
  std::shared_ptr<storage::Corpus> corpus;
  std::shared_ptr<const storage::Integrity> integrity{};
};

/// Throws InputError.
LoadedCorpus load_corpus(Setup setup, Options::Use use, std::span<const storage::DataFile> files,
                         Observer& observer, std::vector<Diagnostic>& warnings);

/// The result of either function is what a Tracker starts from.
TrackedState check_all(const LoadedCorpus& loaded, const Blocker& blocker, Observer& observer);

/// Takes each rule's findings from `found` in place of checking it, as a merge of shards does.
TrackedState check_with(const std::function<RuleFindings(std::size_t rule)>& found,
                        const LoadedCorpus& loaded, const Blocker& blocker, Observer& observer);

/// Checks a share of each rule's tuples, and no operation of a machine. A rule is blocked only if
/// the share shows that it is. Such a result cannot be updated.
std::shared_ptr<const CheckResult> check_share(scheduler::Share share, const LoadedCorpus& loaded,
                                               const Blocker& blocker, Observer& observer);

}  // namespace crosscheck::engine
