// The phases of a run, each by itself: crosscheck_bench CORPUS [--benchmark_filter=...]

#include <iostream>
#include <string>
#include <vector>

#include <benchmark/benchmark.h>

#include "engine/eval/thread_evaluators.h"
#include "engine/eval/values/values.h"
#include "engine/session/read_program.h"
#include "scheduler/plan/planner.h"
#include "scheduler/plan/rule_set.h"
#include "scheduler/run/executor.h"
#include "storage/load/load.h"

namespace crosscheck {
namespace {

constexpr std::size_t max_length = 4;

class Discard final : public scheduler::Sink {
 public:
  void accept(const scheduler::Tuples& /*tuples*/) override {}
};

class Phases {
 public:
  explicit Phases(const std::string& folder)
      : program_(engine::read_program({.definitions = {CROSSCHECK_BENCH "/corpus/model.txt",
                                                       CROSSCHECK_BENCH "/corpus/rules.txt"}})),
        files_(storage::find_files(ir::disk(), {&folder, 1}, {}, {}, warnings_)),
        corpus_(load_corpus()),
        world_(*program_, *corpus_, thesaurus_),
        evaluators_(world_),
        rules_(*program_, max_length) {}

  void register_all() {
    add("load", [this](benchmark::State& state) { load(state); });
    add("plan", [this](benchmark::State& state) { plan(state); });
    for (std::size_t rule = 0; rule < program_->rules.size(); ++rule) {
      add("join/" + program_->rules[rule].name,
          [this, rule](benchmark::State& state) { join(state, rule); });
    }
    for (std::size_t rule = 0; rule < program_->rules.size(); ++rule) {
      add("evaluate/" + program_->rules[rule].name,
          [this, rule](benchmark::State& state) { evaluate(state, rule); });
    }
  }

 private:
  template <class Body>
  static void add(const std::string& name, Body body) {
    benchmark::RegisterBenchmark(name.c_str(), body)->UseRealTime()->Unit(benchmark::kMicrosecond);
  }

  std::unique_ptr<storage::Corpus> load_corpus() {
    auto corpus = std::make_unique<storage::Corpus>(program_->model);
    storage::load(*corpus, files_, warnings_);
    return corpus;
  }

  scheduler::Catalog new_catalog() { return {*program_, corpus_->requirements, evaluators_}; }

  /// Files to tables.
  void load(benchmark::State& state) {
    std::int64_t bytes = 0;
    for (const storage::DataFile& file : files_) {
      bytes += static_cast<std::int64_t>(file.stamp.size);
    }
    while (state.KeepRunning()) {
      benchmark::DoNotOptimize(load_corpus());
    }
    state.SetBytesProcessed(state.iterations() * bytes);
  }

  /// Normalizing every rule, deriving its keys and choosing among them by sampling.
  void plan(benchmark::State& state) {
    scheduler::Catalog catalog = new_catalog();
    while (state.KeepRunning()) {
      const scheduler::RuleSet rules(*program_, max_length);
      for (std::size_t rule = 0; rule < program_->rules.size(); ++rule) {
        for (const scheduler::Query& query : rules.queries(rule)) {
          benchmark::DoNotOptimize(scheduler::plan_query(program_->pool, query, {}, catalog));
        }
      }
    }
  }

  /// One rule from empty caches: its filters, indexes, probes and what is left to check.
  void join(benchmark::State& state, std::size_t rule) {
    while (state.KeepRunning()) {
      scheduler::Catalog catalog = new_catalog();
      Discard sink;
      for (const scheduler::Query& query : rules_.queries(rule)) {
        scheduler::execute(
            scheduler::plan_query(program_->pool, query, rules_.edges(rule, query), catalog),
            catalog, sink);
      }
      state.counters["candidates"] = static_cast<double>(sink.evaluated());
    }
  }

  /// The rule as written, on one thread, over a batch of neighbouring records.
  void evaluate(benchmark::State& state, std::size_t rule) {
    const scheduler::Query& query = rules_.queries(rule).back();
    scheduler::Tuples tuples(ir::mask_of(query.arity()) - 1);
    tuples.size = scheduler::batch_size;
    for (std::uint32_t variable = 0; variable < query.arity(); ++variable) {
      const storage::RecordRange range =
          corpus_->requirements.of_type[query.sources[variable].type->index].loaded;
      for (std::size_t lane = 0; lane < tuples.size; ++lane) {
        tuples.column(variable)[lane] =
            static_cast<storage::RecordId>(range.begin + (lane + variable) % range.size());
      }
    }

    while (state.KeepRunning()) {
      benchmark::DoNotOptimize(evaluators_.judge(query, tuples));
    }
    state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(tuples.size));
  }

  std::vector<Diagnostic> warnings_;
  std::shared_ptr<const ir::Program> program_;
  std::vector<storage::DataFile> files_;
  std::unique_ptr<storage::Corpus> corpus_;
  storage::Thesaurus thesaurus_;
  engine::World world_;
  engine::ThreadEvaluators evaluators_;
  scheduler::RuleSet rules_;
};

}  // namespace
}  // namespace crosscheck

int main(int count, char** words) try {
  benchmark::Initialize(&count, words);
  if (count != 2) {
    std::cerr
        << "usage: crosscheck_bench CORPUS, a folder that bench/corpus/make_corpus.py wrote\n";
    return 2;
  }

  crosscheck::Phases phases(words[1]);
  phases.register_all();
  benchmark::RunSpecifiedBenchmarks();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what();
  return 2;
}
