#include "engine/tracker/first_check.h"

#include <utility>

#include "engine/check/choose_projection.h"
#include "storage/load/load.h"

namespace crosscheck::engine {
namespace {

using Finder = std::function<RuleFindings(RuleRunner& runner, std::size_t rule)>;

TrackedState check_loaded(const Finder& find, bool runs_operations, const LoadedCorpus& loaded,
                          const Blocker& blocker, Observer& observer) {
  const auto result =
      std::make_shared<CheckResult>(CheckResult{loaded.setup, loaded.corpus, loaded.integrity});
  result->rules.resize(result->program().rules.size());
  result->rows_parsed = loaded.corpus->rows.size() - 1;

  TrackedState state{loaded.corpus, result, std::make_shared<DependencyGraph>(result->program())};
  RuleRunner& runner = provide_runner(state, loaded.setup, observer);

  StageSteps steps;
  steps.blocks = [&](const std::string& rule) { return blocker(*result, nullptr, rule); };
  steps.set = [&](std::size_t rule, RuleFindings found) {
    set_findings(result->rules[rule], std::move(found));
  };
  steps.check = [&](std::size_t rule) { steps.set(rule, find(runner, rule)); };
  steps.runs_operations = runs_operations;
  check_in_stages(steps, state, *result, observer);

  state.growth = {loaded.corpus->tape.size(), state.globals.pool_bytes};
  return state;
}

}  // namespace

LoadedCorpus load_corpus(Setup setup, Options::Use use, std::span<const storage::DataFile> files,
                         Observer& observer, std::vector<Diagnostic>& warnings) {
  auto corpus = std::make_shared<storage::Corpus>(setup.program->model,
                                                  choose_projection(*setup.program, use));
  const storage::ReadControl control{
      [&](std::size_t done) { observer.files_read(done, files.size()); }, observer.stop()};
  auto integrity =
      std::make_shared<storage::Integrity>(storage::load(*corpus, files, warnings, control));
  return {std::move(setup), std::move(corpus), std::move(integrity)};
}

TrackedState check_all(const LoadedCorpus& loaded, const Blocker& blocker, Observer& observer) {
  return check_loaded(&RuleRunner::check_all, /*runs_operations=*/true, loaded, blocker, observer);
}

TrackedState check_with(const std::function<RuleFindings(std::size_t rule)>& found,
                        const LoadedCorpus& loaded, const Blocker& blocker, Observer& observer) {
  const auto find = [&](RuleRunner& /*runner*/, std::size_t rule) { return found(rule); };
  return check_loaded(find, /*runs_operations=*/true, loaded, blocker, observer);
}

std::shared_ptr<const CheckResult> check_share(scheduler::Share share, const LoadedCorpus& loaded,
                                               const Blocker& blocker, Observer& observer) {
  const auto find = [&](RuleRunner& runner, std::size_t rule) {
    return runner.check_share(rule, share);
  };
  return check_loaded(find, /*runs_operations=*/false, loaded, blocker, observer).result;
}

}  // namespace crosscheck::engine
