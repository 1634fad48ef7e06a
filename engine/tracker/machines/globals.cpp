#include "engine/tracker/machines/globals.h"

#include <algorithm>
#include <utility>

#include <oneapi/tbb/parallel_for.h>

#include "engine/eval/evaluator.h"
#include "engine/eval/thread_evaluators.h"
#include "engine/tracker/machines/requirement_set.h"
#include "engine/tracker/stopwatch.h"
#include "ir/limits.h"
#include "ir/passes/canonical_form.h"
#include "storage/readers/machines/machine_file.h"

namespace crosscheck::engine {
namespace {

using GlobalKind = ir::Global::Kind;

struct Computed {
  storage::Portable parts;
  Word value = 0;
  Fault fault;
};

Computed compute(const Globals::Round& round, const ir::Global& global) {
  Computed computed;
  if (global.kind == GlobalKind::requirements) {
    computed.value = requirement_set(round.corpus, global, computed.parts);
  } else if (global.kind == GlobalKind::computed) {
    Evaluator& evaluator = round.evaluators.local();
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

void Globals::start_round(const Setup& setup) {
  before_ = std::exchange(now_, {});
  states_.assign(setup.program->globals.size(), {});
  if (std::exchange(program_, setup.program) == setup.program) {
    return;
  }

  recipes_.clear();
  for (const ir::Global& global : program_->globals) {
    ir::CanonicalForm form(*program_);
    form.add(global);
    recipes_.push_back({storage::digest_of(form.bytes()), form.globals()});
  }
}

void Globals::set(const Round& round, std::size_t global, Word value) {
  round.world.globals[global] = {value, {}};
  states_[global].is_settled = true;
}

void Globals::settle(const Round& round, std::span<const std::size_t> wanted) {
  std::map<std::size_t, std::size_t> levels;
  for (std::vector pending(wanted.begin(), wanted.end()); !pending.empty();) {
    const std::size_t global = pending.back();
    pending.pop_back();
    if (!states_[global].is_settled && levels.emplace(global, 0).second) {
      std::ranges::copy(recipes_[global].inputs, std::back_inserter(pending));
    }
  }

  // A global is numbered after all that it reads.
  std::map<std::size_t, std::vector<std::size_t>> by_level;
  for (auto& [global, level] : levels) {
    for (const std::size_t input : recipes_[global].inputs) {
      level = std::max(level, levels.contains(input) ? levels[input] + 1 : 0);
    }
    by_level[level].push_back(global);
  }
  for (const auto& [level, globals] : by_level) {
    settle_level(round, globals);
  }
}

storage::Digest Globals::key_of(const Round& round, std::size_t global) const {
  const auto& [digest, inputs] = recipes_[global];
  std::vector<Word> words{digest.low, digest.high, ir::from_bool(round.setup.settings.naive)};
  for (const std::size_t input : inputs) {
    const auto [value, fault] = round.world.globals[input];
    words.insert(words.end(), {value, ir::from_bool(static_cast<bool>(fault))});
  }
  if (const auto file = round.setup.files.find(global); file != round.setup.files.end()) {
    words.insert(words.end(), {file->second->digest.low, file->second->digest.high});
  }
  words.push_back(program_->globals[global].kind == GlobalKind::requirements ? edition_ : 0);
  return storage::digest_of(storage::bytes_of(words));
}

void Globals::settle_level(const Round& round, std::span<const std::size_t> globals) {
  // An error is not remembered, as it has a place.
  const auto recall = [&](std::size_t global) {
    const auto [low, high] = key_of(round, global);
    now_.insert(before_.extract({low, high}));
    const auto known = now_.find({low, high});
    if (known != now_.end()) {
      set(round, global, known->second);
    }
    return known != now_.end();
  };
  std::vector<std::size_t> stale;
  std::ranges::remove_copy_if(globals, std::back_inserter(stale), recall);

  std::vector<Computed> results(stale.size());
  tbb::parallel_for(std::size_t{0}, stale.size(), [&](std::size_t i) {
    Stopwatch stopwatch;
    results[i] = compute(round, program_->globals[stale[i]]);
    states_[stale[i]].seconds = stopwatch.lap();
  });

  for (std::size_t i = 0; i < stale.size(); ++i) {
    const auto file = round.setup.files.find(stale[i]);
    const bool is_file = file != round.setup.files.end();
    Word value = is_file ? file->second->value : results[i].value;
    (is_file ? file->second->parts : results[i].parts)
        .place(*program_->globals[stale[i]].type, {&value, 1}, [&](std::string_view run) {
          const std::optional<storage::ValueId> old =
              round.corpus.values.find(run, storage::hash_bytes(run));
          bytes_ += old ? 0 : run.size();
          return to_word(old ? *old : round.corpus.values.intern(run));
        });
    round.world.globals[stale[i]] = {value, results[i].fault};
    states_[stale[i]].is_settled = true;
    if (const auto [low, high] = key_of(round, stale[i]); !results[i].fault) {
      now_[{low, high}] = value;
    }
  }
}

void Globals::persist(storage::Archive& archive) {
  std::vector<Remembered> entries;
  for (const auto& [key, value] : now_) {
    entries.push_back({{key.first, key.second}, value});
  }
  archive(entries, edition_, bytes_);
  for (const auto& [key, value] : entries) {
    now_[{key.low, key.high}] = value;
  }
}

}  // namespace crosscheck::engine
