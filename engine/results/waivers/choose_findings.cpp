#include "engine/results/waivers/choose_findings.h"

#include <algorithm>

#include <fmt/format.h>

#include "engine/check/rule_selection.h"
#include "engine/results/explain/value_text.h"
#include "engine/results/waivers/waiver_file.h"
#include "ir/base/wording.h"

namespace crosscheck::engine {
namespace {

struct Candidate {
  std::pair<std::size_t, std::size_t> position;
  FindingKey key;
  bool has_error;
  bool is_waived;
};

[[noreturn]] void refuse_choice(std::string message, std::string help) {
  throw InputError(ir::error_in({}, std::move(message), std::move(help)));
}

bool names(std::string_view name, std::string_view record) {
  return name == record || name == id_in(record);
}

bool names_in_any_order(const std::vector<std::string>& given,
                        const std::vector<std::string_view>& records) {
  const auto is_named = [&](std::string_view record) {
    return std::ranges::any_of(given, [&](const std::string& name) { return names(name, record); });
  };
  const auto names_one = [&](const std::string& name) {
    return std::ranges::any_of(records,
                               [&](std::string_view record) { return names(name, record); });
  };
  return given.size() == records.size() && std::ranges::all_of(records, is_named) &&
         std::ranges::all_of(given, names_one);
}

void require_checked(const CheckResult& result, const std::string& rule) {
  if (!result.unchecked().contains(rule)) {
    return;
  }
  const std::optional<std::size_t> index = result.program().find_rule(rule);
  if (index && result.rules[*index].is_disabled) {
    refuse_choice(fmt::format("'{}' is disabled, and so has no findings", rule),
                  "its activation is false");
  }
  if (index && !result.rules[*index].blocked_by.empty()) {
    refuse_choice(fmt::format("'{}' is not checked, as it is blocked by {}", rule,
                              ir::quoted_list(result.rules[*index].blocked_by)),
                  "fix or accept those findings first");
  }
  refuse_choice(fmt::format("'{}' is not among the selected rules", rule), "select it with --only");
}

std::vector<Candidate> candidates_for(const OpenReport& open, const std::string& wanted,
                                      const Checker::Acceptance& acceptance) {
  const FullReport& report = open.all();
  std::vector<Candidate> found;
  Finding finding;
  for (std::size_t rule = 0; rule < report.summary().rules.size(); ++rule) {
    const RuleSummary& summary = report.summary().rules[rule];
    if (!wanted.empty() && wanted != summary.name) {
      continue;
    }
    for (std::size_t i = 0; i < summary.findings; ++i) {
      report.read_identity(rule, i, finding);
      if ((acceptance.detail.empty() || acceptance.detail == finding.detail) &&
          (acceptance.records.empty() || names_in_any_order(acceptance.records, finding.records))) {
        found.push_back({{rule, i},
                         FindingKey::of(summary.name, finding),
                         !finding.error.empty(),
                         open.reviewed().review.waives(summary.name, finding)});
      }
    }
  }
  return found;
}

/// Records in another order name a finding too, unless there is one with just this order.
void keep_one_tuple(std::vector<Candidate>& candidates, const std::string& rule,
                    const std::vector<std::string>& given, bool can_be_explained) {
  const auto is_reordered = [&](const Candidate& each) {
    return !std::ranges::equal(given, each.key.records, names);
  };
  if (!std::ranges::all_of(candidates, is_reordered)) {
    std::erase_if(candidates, is_reordered);
  }

  if (candidates.empty()) {
    refuse_choice(
        fmt::format("'{}' has no finding for {}", rule, fmt::join(given, ", ")),
        can_be_explained ? "'crosscheck explain' says why" : "'crosscheck run' lists the findings");
  }
  if (candidates.front().key.records != candidates.back().key.records) {
    refuse_choice(fmt::format("several findings of '{}' have these records", rule),
                  fmt::format("name one as it is reported, such as {}",
                              fmt::join(candidates.front().key.records, " ")));
  }
  if (candidates.front().has_error) {
    refuse_choice("an evaluation error cannot be waived", "mend the rule or the data");
  }
}

}  // namespace

std::vector<std::pair<std::size_t, std::size_t>> choose_findings(
    const OpenReport& report, const Checker::Acceptance& acceptance) {
  const auto& [result, review] = report.reviewed();
  const ir::Program& program = result->program();
  const std::string rule = acceptance.rule.empty() ? "" : rule_named(program, acceptance.rule);
  require_checked(*result, rule);

  const std::optional<std::size_t> index = program.find_rule(rule);
  const bool is_operation = index && program.rules[*index].operation;
  const bool names_counterexample = is_operation && !acceptance.detail.empty();

  std::vector<Candidate> candidates = candidates_for(report, rule, acceptance);
  if (!acceptance.records.empty()) {
    keep_one_tuple(candidates, rule, acceptance.records, index && !is_operation);
  } else if (names_counterexample && candidates.empty()) {
    refuse_choice(fmt::format("'{}' has no counterexample with this text", rule),
                  "'crosscheck run --format jsonl' has each text in full, as \"detail\"");
  }

  std::vector<std::pair<std::size_t, std::size_t>> positions;
  for (const Candidate& each : candidates) {
    if (!each.has_error && !each.is_waived) {
      positions.push_back(each.position);
    }
  }
  if (positions.empty() && (names_counterexample || !acceptance.records.empty())) {
    refuse_choice("this finding is waived already",
                  "to change the reason, edit " + review.table->path());
  }
  return positions;
}

}  // namespace crosscheck::engine
