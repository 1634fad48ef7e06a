#include "engine/check/machines/operations.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "ir/core/word.h"

namespace crosscheck::engine {
namespace {

using ir::Word;

/// `value` is that of the operation's result, as ir::Operation describes it.
RuleFindings findings_of(Word value, ir::Fault fault, const CheckResult& result,
                         RuleResult& outcome) {
  const storage::Corpus& corpus = *result.corpus;
  const auto text = [&](Word word) {
    return corpus.values.bytes(static_cast<storage::ValueId>(word));
  };
  const auto words = [&](Word word) { return storage::words_of(text(word)); };

  RuleFindings found;
  if (fault) {
    found.list.add({}, fault);
  }

  // Variables that hold one requirement give it once, so two entries may come to one finding.
  std::set<std::tuple<Word, Word, std::vector<RecordId>>> seen;
  std::set<std::string> successes;
  std::set<std::string> unchecked;
  for (const Word entry : words(value == 0 ? 0 : words(value)[0])) {
    const std::span<const Word> parts = words(entry);
    std::vector<RecordId> records;
    for (const Word label : words(parts[2])) {
      const std::optional<RecordId> record =
          label == 0 ? std::nullopt
                     : corpus.requirements.find(corpus.find_label(text(label)), corpus.labels);
      if (record && std::ranges::count(records, *record) == 0) {
        records.push_back(*record);
      }
    }
    if (const std::int64_t type = ir::as_integer(parts[0]); type <= 0) {
      (type == ir::remark_of_success ? successes : unchecked).emplace(text(parts[1]));
    } else if (seen.emplace(parts[0], parts[1], records).second) {
      found.list.add(records, {}, text(parts[1]), static_cast<std::uint32_t>(type));
    }
  }

  outcome.successes.assign(successes.begin(), successes.end());
  outcome.unchecked.assign(unchecked.begin(), unchecked.end());
  found.keep_first(result.setup.settings.max_findings, corpus.requirements);
  found.list.sort(corpus.requirements);
  return found;
}

/// Publishes the progress of an operation that has run or been passed over, and returns its
/// findings.
RuleFindings finish_operation(const ir::Operation& operation, Globals& globals,
                              const CheckResult& result, RuleResult& outcome) {
  if (globals.seconds(operation.result) >= 0) {
    outcome.seconds += globals.seconds(operation.result);
    ++outcome.evaluated;
  }

  const auto [value, fault_of_result] = globals[operation.result];
  const ir::Fault fault_of_activation = globals[operation.activation].second;
  const ir::Fault fault = fault_of_activation ? fault_of_activation : fault_of_result;
  const ir::Progress unless_done =
      outcome.is_disabled ? ir::Progress::disabled : ir::Progress::not_run;
  globals.set(operation.progress,
              static_cast<Word>(outcome.is_checked() && !fault ? ir::Progress::done : unless_done));

  // Operations that only ask about a faulted one go on, and find that it has no counterexamples.
  globals.set(operation.result, value);
  return findings_of(value, outcome.is_checked() ? fault : ir::Fault(), result, outcome);
}

}  // namespace

std::map<std::size_t, RuleFindings> run_operations(std::span<const std::size_t> stage,
                                                   Globals& globals, CheckResult& result) {
  std::map<std::size_t, const ir::Operation*> operations;
  std::vector<std::size_t> activations;
  for (const std::size_t rule : stage) {
    const std::optional<ir::Operation>& operation = result.program().rules[rule].operation;
    if (operation && result.rules[rule].is_selected) {
      operations.emplace(rule, &*operation);
      activations.push_back(operation->activation);
    }
  }
  globals.provide(activations);

  std::vector<std::size_t> to_run;
  for (const auto& [rule, operation] : operations) {
    RuleResult& outcome = result.rules[rule];
    const auto [is_active, fault] = globals[operation->activation];
    outcome.is_disabled = is_active == 0 && !fault;
    if (is_active == 0) {
      outcome.blocked_by.clear();
    }
    if (is_active != 0 && outcome.is_checked()) {
      to_run.push_back(operation->result);
    } else {
      globals.set(operation->result, 0);
    }
  }
  globals.provide(to_run);

  std::map<std::size_t, RuleFindings> findings;
  for (const auto& [rule, operation] : operations) {
    findings.emplace(rule, finish_operation(*operation, globals, result, result.rules[rule]));
  }
  return findings;
}

}  // namespace crosscheck::engine
