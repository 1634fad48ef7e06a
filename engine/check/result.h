// What a check has found, and all that it takes to explain it.
//
// A result is made once and then shared: by the tracker that updates it, by the reports that show
// it, and by whoever holds such a report. Any threads may read it. An update makes a new result,
// which shares with the old one the findings that it has not touched.
//
// The corpus is too large to copy for each update. So an update changes it in place, within a
// storage::Transaction, and only if nobody outside the checker holds the old result. Otherwise the
// update works on a copy.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "engine/check/findings/finding_store.h"
#include "engine/check/setup.h"
#include "storage/load/integrity.h"

namespace crosscheck::engine {

class ThreadEvaluators;

/// The result of a rule, or of an operation of a machine.
struct RuleResult {
  FindingStore findings{};
  bool is_complete = true;
  bool is_selected = true;
  std::vector<std::string> blocked_by{};

  // Only an operation has these.
  bool is_disabled = false;
  std::vector<std::string> successes{};
  std::vector<std::string> unchecked{};

  // The work that this check or update has done for it.
  std::uint64_t evaluated = 0;
  double seconds = 0;

  bool is_checked() const { return is_selected && blocked_by.empty() && !is_disabled; }

  void persist(storage::Archive& archive) {
    archive(findings, is_complete, is_selected, blocked_by, is_disabled, successes, unchecked);
  }
};

struct CheckResult {
  Setup setup;
  std::shared_ptr<const storage::Corpus> corpus{};
  std::shared_ptr<const storage::Integrity> integrity{};
  std::vector<RuleResult> rules{};  ///< One for each of the program's.

  /// These evaluate messages and explanations. A result that was read from a state has none.
  std::shared_ptr<ThreadEvaluators> evaluators{};

  std::size_t rows_parsed = 0;

  const ir::Program& program() const { return *setup.program; }

  /// The names of the rules and built-in checks that are blocked, disabled or not selected.
  std::set<std::string> unchecked() const;
};

/// What an update has done to one rule.
struct RuleChange {
  const ir::Rule* before = nullptr;  ///< Null for a new rule.
  const ir::Rule* after = nullptr;   ///< Null for a removed one.
  bool is_same_rule = false;  ///< If not, the faults of removed findings are the old program's.
  ListDifference findings{};

  /// Unless the rule was checked in full, all its tuples look the same to it as before, except for
  /// those that hold one of the dirty requirements. These are sorted.
  bool was_checked_in_full = false;
  std::vector<RecordId> dirty{};
};

/// How a result differs from the one that was updated to it.
struct Changes {
  /// Its corpus is the updated one. The old rows are still in that, marked as removed.
  std::shared_ptr<const CheckResult> before;

  /// One for each rule of the new program, and after those one for each removed rule.
  std::vector<RuleChange> rules{};

  /// For the labels that the update has touched, the rows that owned them before.
  std::map<storage::LabelId, storage::RowId> former_owners{};
};

}  // namespace crosscheck::engine
