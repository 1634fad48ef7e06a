#include "tools/report/exchange/ledger.h"

#include <array>
#include <compare>
#include <map>

#include "tools/report/common/status.h"

namespace crosscheck::tools::exchange {

const char* name_of(State state) {
  switch (state) {
    case State::open:
      return "open";
    case State::added:
      return "new";
    case State::unchanged:
      return "unchanged";
    case State::waived:
    case State::newly_waived:
      return "waived";
    case State::resolved:
      return "resolved";
    case State::unchecked:
      break;
  }
  return "not checked";
}

std::span<const State> listed_states(const Results& results) {
  static constexpr std::array of_run{State::open, State::waived};
  static constexpr std::array of_diff{State::added, State::resolved, State::newly_waived,
                                      State::unchecked};
  return results.diff == nullptr ? std::span<const State>(of_run) : of_diff;
}

std::vector<Account> Account::all_in(const Results& results) {
  std::map<std::string_view, Account> by_name;
  const auto enter = [&](const Report* report, List Account::*list) {
    if (report != nullptr) {
      for (std::size_t rule = 0; rule < report->summary().rules.size(); ++rule) {
        by_name[report->summary().rules[rule].name].*list = {report, rule};
      }
    }
  };
  enter(&results.report, &Account::open_);
  enter(results.report.waived(), &Account::waived_);
  if (results.diff != nullptr) {
    enter(results.diff->added.get(), &Account::added_);
    enter(results.diff->removed.get(), &Account::removed_);
  }

  std::vector<Account> accounts;
  for (auto& [name, account] : by_name) {
    account.is_diff_ = results.diff != nullptr;
    account.count_removed();
    accounts.push_back(account);
  }
  return accounts;
}

const RuleSummary& Account::rule() const {
  return (is_current() ? open_ : removed_).summary();
}

std::size_t Account::count(State state) const {
  switch (state) {
    case State::open:
      return is_diff_ ? 0 : open_.size();
    case State::added:
      return added_.size();
    case State::unchanged:
      return is_diff_ ? open_.size() - added_.size() : 0;
    case State::waived:
      return waived_.size() - newly_waived_;
    case State::newly_waived:
      return newly_waived_;
    case State::resolved:
    case State::unchecked:
      break;
  }
  return state == state_of_removed_ ? removed_.size() - newly_waived_ : 0;
}

std::size_t Account::fresh_errors() const {
  const List& fresh = is_diff_ ? added_ : open_;
  return fresh.size() == 0 ? 0 : fresh.summary().errors;
}

void Account::for_each(State state, const std::function<void(const Entry&)>& visit) const {
  for_some(state, [&](const Entry& entry) {
    visit(entry);
    return true;
  });
}

void Account::for_some(State state, const std::function<bool(const Entry&)>& visit) const {
  if (count(state) == 0) {
    return;
  }

  const auto walk = [&](const List& list, const List& other, bool wants_shared) {
    match(list, other, [&](const Finding& finding, bool is_shared) {
      return is_shared != wants_shared || visit({rule(), finding, state, *list.report});
    });
  };
  switch (state) {
    case State::open:
    case State::unchanged:
      return walk(open_, added_, false);
    case State::added:
      return walk(added_, {}, false);
    case State::waived:
    case State::newly_waived:
      return walk(waived_, removed_, state == State::newly_waived);
    case State::resolved:
    case State::unchecked:
      return walk(removed_, waived_, false);
  }
}

void Account::match(const List& list, const List& other,
                    const std::function<bool(const Finding&, bool)>& visit) {
  Finding finding;
  Finding counterpart;
  std::size_t others_read = 0;
  for (std::size_t index = 0; index < list.size(); ++index) {
    list.report->read(list.rule, index, finding);
    while (others_read < other.size() &&
           (others_read == 0 || std::is_lt(compare(counterpart, finding)))) {
      other.report->read(other.rule, others_read++, counterpart);
    }
    if (!visit(finding, others_read > 0 && std::is_eq(compare(counterpart, finding)))) {
      return;
    }
  }
}

// A diff that was made without a cache has no edits, so where the report can tell, it does.
void Account::count_removed() {
  bool is_unchecked = is_skipped(rule());
  match(removed_, waived_, [&](const Finding& finding, bool is_waived) {
    newly_waived_ += is_waived ? 1 : 0;
    is_unchecked |=
        !finding.edits.empty() && finding.edits.front().kind == Edit::Kind::rule_not_checked;
    return true;
  });
  state_of_removed_ = is_unchecked ? State::unchecked : State::resolved;
}

std::size_t count(const std::vector<Account>& accounts, State state) {
  std::size_t sum = 0;
  for (const Account& account : accounts) {
    sum += account.count(state);
  }
  return sum;
}

}  // namespace crosscheck::tools::exchange
