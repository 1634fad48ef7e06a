// The planner may do anything that leaves the findings, errors included, as --naive gives them.

#include <algorithm>

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "engine/check/findings/collector.h"
#include "engine/eval/thread_evaluators.h"
#include "engine/eval/values/values.h"
#include "engine/session/setup_reader.h"
#include "scheduler/plan/planner.h"
#include "scheduler/plan/rule_set.h"
#include "scheduler/run/executor.h"
#include "storage/load/load.h"
#include "tests/support/check.h"
#include "tests/support/random_corpus.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

class RandomProject : public testing::TestWithParam<int> {
 protected:
  void write(std::size_t rules, RandomCorpus::Size size, std::size_t max_arity = 3) {
    std::string text = random_model;
    for (std::size_t i = 0; i < rules; ++i) {
      text += random_rule(dice, fmt::format("r{:02}", i), max_arity) + '\n';
    }
    write_file("rules.txt", text);
    write_random_thesaurus();
    RandomCorpus(dice, size).write();
  }

  /// Names the first difference and its rule, where a full listing would drown them.
  static testing::AssertionResult same(const Lines& planned, const Lines& naive) {
    const auto [left, right] = std::ranges::mismatch(planned, naive);
    if (left == planned.end() && right == naive.end()) {
      return testing::AssertionSuccess();
    }
    const std::string got = left == planned.end() ? "~" : *left;
    const std::string wanted = right == naive.end() ? "~" : *right;
    const std::string rules = read_file("rules.txt");
    const std::size_t at = rules.find(std::min(got, wanted).substr(0, 3));
    return testing::AssertionFailure() << "planned: " << got << "\nnaive:   " << wanted << '\n'
                                       << rules.substr(at, rules.find('\n', at) - at);
  }

  static void expect_same_on_any_threads(Options options, const Checked& naive) {
    ASSERT_EQ(naive.messages.find("error:"), std::string::npos) << naive.messages;
    for (const auto& [threads, use] : {std::pair(1U, Options::Use::updates),
                                       {2U, Options::Use::one_report},
                                       {5U, Options::Use::findings_only}}) {
      options.threads = threads;
      options.use = use;
      ASSERT_TRUE(same(check(options).findings, naive.findings)) << threads << " threads";
    }
  }

  Workspace workspace;
  Dice dice{static_cast<std::uint64_t>(GetParam())};
};

TEST_P(RandomProject, PlannedEqualsNaive) {
  write(80, {});
  const Checked naive = check({.max_length = 3, .naive = true});
  expect_same_on_any_threads({.max_length = 3}, naive);

  const std::vector<RuleSummary>& rules = naive.summary.rules;
  EXPECT_GT(std::ranges::count_if(
                rules, [](const RuleSummary& rule) { return rule.findings > rule.errors; }),
            rules.size() / 2);
  EXPECT_GT(std::ranges::count_if(rules, [](const RuleSummary& rule) { return rule.errors > 0; }),
            rules.size() / 40);
}

TEST_P(RandomProject, PlannedEqualsNaiveAtTheLimitOfFindings) {
  write(30, {.needs = 9});
  const std::size_t limit = 1 + dice.below(20);
  const Checked naive = check({.max_findings = limit, .naive = true});
  expect_same_on_any_threads({.max_findings = limit}, naive);

  const Lines all = check().findings;
  for (const RuleSummary& rule : naive.summary.rules) {
    const auto first = [&](const Lines& lines) {
      return std::ranges::find_if(
          lines, [&](const std::string& line) { return line.starts_with(rule.name + ' '); });
    };
    EXPECT_TRUE(std::equal(first(naive.findings),
                           first(naive.findings) + static_cast<int>(rule.findings), first(all)))
        << rule.name;
  }
}

TEST_P(RandomProject, MergedShardsEqualOneRun) {
  write(40, {});
  Options options{.max_length = 3, .naive = dice.chance(20)};
  options.max_findings = dice.chance(50) ? 1 + dice.below(20) : options.max_findings;
  const Checked whole = check(options);

  std::vector<std::string> paths;
  std::size_t found = 0;
  for (Shard shard{1, 1 + dice.below(4)}; shard.index <= shard.count; ++shard.index) {
    options.threads = shard.index;
    std::string text;
    Checker(current_project(), options).check_shard(shard, [&](std::string_view more) {
      text += more;
    });
    write_file(paths.emplace_back(fmt::format("{}.shard", shard.index)), text);
    found += std::ranges::count(text, '\n') - 2;
  }

  Checker merger(current_project(), options);
  merger.merge(ShardFiles(paths));
  EXPECT_TRUE(same(describe(merger.report()), whole.findings));
  EXPECT_EQ(merger.report().summary().evaluated, 0);
  EXPECT_GT(found, 0);
}

/// Makes the planner take keys and orders that it would never choose.
class Whim final : public scheduler::Statistics {
 public:
  explicit Whim(Dice& dice) : dice_(dice) {}

  double records(const scheduler::Source& /*source*/) override { return 1000; }
  scheduler::JoinEstimate join(const scheduler::Query& /*query*/, ir::VariableMask /*bound*/,
                               std::uint32_t /*variable*/,
                               const scheduler::KeyPair& /*keys*/) override {
    return {1, 1, static_cast<double>(1 + dice_.below(900))};
  }
  bool can_list(const scheduler::Edge& /*edge*/) override { return dice_.chance(70); }

 private:
  Dice& dice_;
};

TEST_P(RandomProject, EveryPlanEqualsNaive) {
  write(80, {});
  std::vector<Diagnostic> warnings;
  const Project project = current_project();
  const engine::Setup setup = engine::SetupReader().read(project, {}, nullptr, warnings);
  const ir::Program* program = setup.program.get();
  storage::Corpus corpus(program->model);
  storage::load(corpus, storage::find_files(ir::disk(), project.data, {}, {}, warnings), warnings);
  const engine::World world(*program, corpus, *setup.thesaurus);
  engine::ThreadEvaluators evaluators(world);
  scheduler::Catalog catalog(*program, corpus.requirements, evaluators);

  const auto run = [&](const std::string& name, const scheduler::Plan& plan) {
    engine::Collector collector(evaluators, corpus.requirements, Options().max_findings);
    collector.start(*plan.query);
    scheduler::execute(plan, catalog, collector);

    const engine::FindingList list = collector.finish().list;
    Lines lines(list.size(), name);
    for (std::size_t i = 0; i < list.size(); ++i) {
      list.for_each_record(i, [&](storage::RecordId record) {
        lines[i] += fmt::format(" {}", static_cast<int>(record));
      });
      lines[i] += list.fault(i) ? " !" : "";
    }
    return lines;
  };

  const scheduler::RuleSet rules(*program, 3);
  Whim whim(dice);
  for (std::size_t rule = 0; rule < program->rules.size(); ++rule) {
    const std::string& name = program->rules[rule].name;
    const std::vector<scheduler::Query> whole =
        scheduler::whole_queries(*program, program->rules[rule], 3);
    for (std::size_t i = 0; i < whole.size(); ++i) {
      const Lines naive = run(name, scheduler::naive_plan(whole[i]));
      const scheduler::Query& query = rules.queries(rule)[i];
      for (int attempt = 0; attempt < 4; ++attempt) {
        ASSERT_TRUE(same(
            run(name, scheduler::plan_query(program->pool, query, rules.edges(rule, query), whim)),
            naive));
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomProject, testing::Range(1, 1 + seed_count(12)));

class LargerRandomProject : public RandomProject {};

// Enough records for several batches, and for one tuple's candidates to be split among tasks.
TEST_P(LargerRandomProject, PlannedEqualsNaive) {
  write(0, {.parts = 40, .needs = 5000, .checks = 12});
  std::string rules = random_model;
  for (int count = 0; count < 12;) {
    const std::string rule = random_rule(dice, fmt::format("r{:02}", count), 2);
    if (rule.find("check") < rule.find(')') && rule.find("need") < rule.find(')') &&
        rule.find("endless") == std::string::npos && rule.find(": need (") == std::string::npos) {
      rules += rule + '\n';
      ++count;
    }
  }
  write_file("rules.txt", rules);
  expect_same_on_any_threads({}, check({.naive = true}));
}

INSTANTIATE_TEST_SUITE_P(Seeds, LargerRandomProject, testing::Range(101, 104));

}  // namespace
}  // namespace crosscheck::tests
