// Results by rule, with each finding in exactly one state. It joins the open findings, the waived
// ones and both sides of a diff, and copies none of them.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "tools/report/common/format.h"

namespace crosscheck::tools::exchange {

/// Outside a diff there are only `open` and `waived`; in a diff there are all but `open`.
enum class State {
  open,
  added,
  unchanged,
  waived,
  newly_waived,  // it was open before
  resolved,
  unchecked,  // it was open before, and its rule is now blocked, disabled or not selected
};

/// "new", "waived", "not checked" and so on.
const char* name_of(State state);

/// What a list of findings shows: all of a full run, but only the changes of a diff.
std::span<const State> listed_states(const Results& results);

/// It lasts as long as the visit.
struct Entry {
  const RuleSummary& rule;
  const Finding& finding;
  State state;
  const Report& source;

  /// Empty as far as it is unknown.
  RecordInfo info(std::string_view record) const {
    return source.find(record).value_or(RecordInfo());
  }

  /// That of its first record, or without any that of its rule.
  Place place() const {
    return finding.records.empty() ? rule.place.value_or(Place())
                                   : info(finding.records.front()).place;
  }
};

/// All that the results hold about one rule. It refers to them.
class Account {
 public:
  /// By name: the rules of the report, and those that only the removed findings name.
  static std::vector<Account> all_in(const Results& results);

  const RuleSummary& rule() const;

  /// If not, the summary is that of the removed findings.
  bool is_current() const { return open_.report != nullptr; }

  std::size_t count(State state) const;

  /// How many of the open or added findings have an evaluation error.
  std::size_t fresh_errors() const;

  /// Visits in the report's order; `for_some` ends when `visit` returns false.
  void for_each(State state, const std::function<void(const Entry&)>& visit) const;
  void for_some(State state, const std::function<bool(const Entry&)>& visit) const;

 private:
  /// The rule's findings in one report, which may not know of it.
  struct List {
    const Report* report = nullptr;
    std::size_t rule = 0;

    const RuleSummary& summary() const { return report->summary().rules[rule]; }
    std::size_t size() const { return report == nullptr ? 0 : summary().findings; }
  };

  /// Visits the findings of `list`, each with whether `other` has it, until that returns false.
  static void match(const List& list, const List& other,
                    const std::function<bool(const Finding&, bool)>& visit);

  void count_removed();

  bool is_diff_ = false;
  List open_;
  List waived_;
  List added_;
  List removed_;

  std::size_t newly_waived_ = 0;
  State state_of_removed_ = State::resolved;
};

/// Of all the rules.
std::size_t count(const std::vector<Account>& accounts, State state);

}  // namespace crosscheck::tools::exchange
