// Runs all of a program's rules over a loaded corpus, at the same time.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/crosscheck.h"
#include "engine/findings/collector.h"
#include "ir/program.h"
#include "storage/corpus.h"
#include "storage/thesaurus/thesaurus.h"

namespace crosscheck::engine {

struct CheckedRule {
  RuleFindings findings;
  std::uint64_t evaluated = 0;
  double seconds = 0;
};

/// A result for each rule, in their order. Uses the threads of the current arena.
std::vector<CheckedRule> check_rules(const ir::Program& program, storage::Corpus& corpus,
                                     const storage::Thesaurus& thesaurus, const Options& options);

}  // namespace crosscheck::engine
