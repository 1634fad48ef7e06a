#include "engine/check/machines/globals.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include <oneapi/tbb/parallel_for.h>

#include "engine/check/machines/requirement_set.h"
#include "engine/check/stopwatch.h"
#include "engine/eval/evaluator.h"
#include "ir/core/limits.h"
#include "storage/readers/machines/machine_file.h"

namespace crosscheck::engine {
namespace {

/// A value that is not yet in the pool.
struct Computed {
  storage::Portable parts;
  Word value = 0;
  Fault fault;
};

Computed compute(const Globals::Context& context, const ir::Global& global) {
  Computed computed;
  if (global.kind == ir::Global::Kind::requirements) {
    computed.value = requirement_set(context.corpus, global, computed.parts);
  } else if (global.kind == ir::Global::Kind::computed) {
    ThreadEvaluators& evaluators = context.runner.evaluators();
    Evaluator& evaluator = evaluators.local();
    const WorkBudget::Job job(evaluator.budget, WorkBudget::Purpose::value, evaluators.stop);
    const Scratch::Scope scope(evaluator.scratch);
    const Values::Scope made(evaluator.values);
    const Frame frame{1, nullptr, evaluator.scratch.take<const Word*>(ir::max_variables)};
    const Vector value = evaluator.evaluate(*global.function->body, frame, first_lanes(1));
    computed.fault = value.fault(0);
    computed.value = computed.fault ? 0 : value.words[0];
    made.copy_out(*global.type, {&computed.value, 1}, computed.parts);
  }
  return computed;
}

}  // namespace

void GlobalMemo::persist(storage::Archive& archive) {
  struct Entry {
    storage::Digest key;
    Word value;
  };

  std::vector<Entry> entries;
  for (const auto& [key, value] : values) {
    entries.push_back({key, value});
  }
  archive(entries, pool_bytes);
  for (const auto& [key, value] : entries) {
    values.emplace(key, value);
  }
}

Globals::Globals(const Context& context, const GlobalMemo& earlier)
    : context_(context),
      earlier_(earlier),
      memo_{.pool_bytes = earlier.pool_bytes},
      states_(context.setup.program->globals.size()) {}

void Globals::set(std::size_t global, Word value) {
  context_.runner.world().globals[global] = {value, {}};
  states_[global].has_value = true;
}

std::pair<Word, Fault> Globals::operator[](std::size_t global) const {
  assert(states_[global].has_value);
  return context_.runner.world().globals[global];
}

void Globals::provide(std::span<const std::size_t> wanted) {
  std::map<std::size_t, std::size_t> levels;
  for (std::vector pending(wanted.begin(), wanted.end()); !pending.empty();) {
    const std::size_t global = pending.back();
    pending.pop_back();
    if (!states_[global].has_value && levels.emplace(global, 0).second) {
      std::ranges::copy(context_.graph.global(global).globals, std::back_inserter(pending));
    }
  }

  std::map<std::size_t, std::vector<std::size_t>> by_level;
  for (auto& [global, level] : levels) {
    for (const std::size_t input : context_.graph.global(global).globals) {
      assert(input < global && "a global is numbered after all that it reads");
      level = std::max(level, levels.contains(input) ? levels[input] + 1 : 0);
    }
    by_level[level].push_back(global);
  }
  for (const auto& [level, globals] : by_level) {
    provide_independent(globals);
  }
}

storage::Digest Globals::memo_key(std::size_t global) const {
  const DependencyGraph::Node& node = context_.graph.global(global);
  std::vector<Word> words{node.definition.low, node.definition.high,
                          context_.versions.last_change(node.types),
                          ir::from_bool(context_.setup.settings.naive)};
  for (const std::size_t input : node.globals) {
    const auto [value, fault] = (*this)[input];
    words.insert(words.end(), {value, ir::from_bool(static_cast<bool>(fault))});
  }
  if (const auto file = context_.setup.files.find(global); file != context_.setup.files.end()) {
    words.insert(words.end(), {file->second->digest.low, file->second->digest.high});
  }
  return storage::digest_of(storage::bytes_of(words));
}

bool Globals::recall(std::size_t global) {
  const storage::Digest key = memo_key(global);
  if (const auto old = earlier_.values.find(key); old != earlier_.values.end()) {
    memo_.values.insert(*old);
  }
  const auto known = memo_.values.find(key);
  if (known == memo_.values.end()) {
    return false;
  }
  set(global, known->second);
  return true;
}

void Globals::provide_independent(std::span<const std::size_t> globals) {
  const std::vector<ir::Global>& definitions = context_.setup.program->globals;
  std::vector<std::size_t> stale;
  std::ranges::remove_copy_if(globals, std::back_inserter(stale),
                              [&](std::size_t global) { return recall(global); });

  std::vector<Computed> results(stale.size());
  tbb::parallel_for(std::size_t{0}, stale.size(), [&](std::size_t i) {
    Stopwatch stopwatch;
    results[i] = compute(context_, definitions[stale[i]]);
    states_[stale[i]].seconds = stopwatch.lap();
  });

  storage::Pool& pool = context_.corpus.values;
  for (std::size_t i = 0; i < stale.size(); ++i) {
    const auto file = context_.setup.files.find(stale[i]);
    const bool is_file = file != context_.setup.files.end();
    Word value = is_file ? file->second->value : results[i].value;
    (is_file ? file->second->parts : results[i].parts)
        .place(*definitions[stale[i]].type, {&value, 1}, [&](std::string_view run) {
          const std::optional<storage::ValueId> old = pool.find(run, storage::hash_bytes(run));
          memo_.pool_bytes += old ? 0 : run.size();
          return to_word(old ? *old : pool.intern(run));
        });
    context_.runner.world().globals[stale[i]] = {value, results[i].fault};
    states_[stale[i]].has_value = true;

    // A fault is not remembered, since it names a place in the text of this program.
    if (!results[i].fault) {
      memo_.values[memo_key(stale[i])] = value;
    }
  }
}

}  // namespace crosscheck::engine
