#include "engine/tracker/machines/operations.h"

#include <algorithm>
#include <set>

#include "engine/eval/values.h"
#include "engine/tracker/tracker.h"

namespace crosscheck::engine {
namespace {

using ir::Word;

ir::Fault fault_of(const World& world, const ir::Operation& operation) {
  const ir::Fault first = world.globals[operation.activation].second;
  return first ? first : world.globals[operation.result].second;
}

}  // namespace

void run_operations(Globals& globals, const Globals::Round& round,
                    std::span<const std::size_t> stage, std::vector<TrackedRule>& rules) {
  std::vector<std::pair<const ir::Operation*, TrackedRule*>> operations;
  std::vector<std::size_t> wanted;
  for (const std::size_t rule : stage) {
    if (const auto& operation = round.setup.program->rules[rule].operation;
        operation && rules[rule].is_selected) {
      operations.emplace_back(&*operation, &rules[rule]);
      wanted.push_back(operation->activation);
    }
  }
  globals.settle(round, std::exchange(wanted, {}));

  for (const auto& [operation, tracked] : operations) {
    const auto [is_active, fault] = round.world.globals[operation->activation];
    tracked->is_disabled = is_active == 0 && !fault;
    if (is_active == 0) {
      tracked->blocked_by.clear();
    }
    if (is_active != 0 && tracked->is_checked()) {
      wanted.push_back(operation->result);
    } else {
      globals.set(round, operation->result, 0);
    }
  }
  globals.settle(round, wanted);

  for (const auto& [operation, tracked] : operations) {
    if (globals.seconds(operation->result) >= 0) {
      tracked->seconds += globals.seconds(operation->result);
      ++tracked->evaluated;
    }
    const bool is_done = tracked->is_checked() && !fault_of(round.world, *operation);
    const ir::Progress otherwise =
        tracked->is_disabled ? ir::Progress::disabled : ir::Progress::not_run;
    globals.set(round, operation->progress,
                static_cast<Word>(is_done ? ir::Progress::done : otherwise));

    // Those that only ask about it go on, and find that it has no counterexamples.
    tracked->fault = tracked->is_checked() ? fault_of(round.world, *operation) : ir::Fault();
    round.world.globals[operation->result].second = {};
  }
}

RuleFindings findings_of(const Globals::Round& round, const ir::Operation& operation,
                         TrackedRule& tracked) {
  const storage::Corpus& corpus = round.corpus;
  const auto text = [&](Word word) {
    return corpus.values.bytes(static_cast<storage::ValueId>(word));
  };
  const auto words = [&](Word word) { return storage::words_of(text(word)); };

  RuleFindings found;
  if (tracked.fault) {
    found.list.add({}, tracked.fault);
  }

  // Variables that hold one requirement give it once, so two entries may come to one finding.
  std::set<std::tuple<Word, Word, std::vector<RecordId>>> seen;
  std::set<std::string> successes;
  std::set<std::string> unchecked;
  const Word result = round.world.globals[operation.result].first;
  for (const Word entry : words(result == 0 ? 0 : words(result)[0])) {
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

  tracked.successes.assign(successes.begin(), successes.end());
  tracked.unchecked.assign(unchecked.begin(), unchecked.end());
  found.keep_first(round.setup.settings.max_findings, corpus.requirements);
  found.list.sort(corpus.requirements);
  return found;
}

}  // namespace crosscheck::engine
