// The structures that threads share, under std::thread: ThreadSanitizer cannot see how oneTBB's
// library orders its own threads. `tools/scripts/test --threads` runs just these with it.

#include <latch>
#include <numeric>
#include <set>
#include <thread>

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "engine/check/rule_runner.h"
#include "engine/crosscheck.h"
#include "engine/eval/values/values.h"
#include "engine/session/setup_reader.h"
#include "engine/validator.h"
#include "scheduler/plan/planner.h"
#include "scheduler/run/executor.h"
#include "scheduler/run/once_cache.h"
#include "scheduler/threads.h"
#include "storage/load/load.h"
#include "tests/support/workspace.h"

// Leaves out just the library's own calls of memset, on memory that its allocator has handed from
// one thread to another unseen. No access in our code is hidden.
extern "C" const char* __tsan_default_suppressions() {  // NOLINT(readability-identifier-naming)
  return "called_from_lib:libtbb.so";
}

namespace crosscheck::tests {
namespace {

constexpr std::size_t thread_count = 4;

/// Each thread gets an arena with no other in it, so what it starts in parallel stays on it.
template <class Work>
auto on_each_thread(Work work) {
  std::vector<decltype(work(std::size_t{0}))> results(thread_count);
  std::deque<scheduler::Threads> arenas;
  std::latch start(thread_count);
  std::vector<std::jthread> threads;
  for (std::size_t thread = 0; thread < thread_count; ++thread) {
    threads.emplace_back([&, thread, &arena = arenas.emplace_back(1)] {
      start.arrive_and_wait();
      arena.run([&] { results[thread] = work(thread); });
    });
  }
  threads.clear();
  return results;
}

template <class Result>
bool are_all_equal(const std::vector<Result>& results) {
  return std::ranges::count(results, results.front()) == std::ssize(results);
}

TEST(SharedPool, GivesEachTextOneNumberWhileItGrows) {
  std::vector<std::string> texts;
  for (int i = 0; i < 20'000; ++i) {
    texts.push_back(fmt::format("{:{}}", i, 1 + i % 40));
  }
  const std::vector<std::string_view> runs(texts.begin(), texts.end());

  storage::Pool pool;
  const auto numbers = on_each_thread([&](std::size_t thread) {
    std::vector<storage::ValueId> ids(runs.size());
    for (std::size_t begin = 0, step = 10 << thread; begin < runs.size(); begin += step) {
      pool.intern(std::span(runs).subspan(begin, step), std::span(ids).subspan(begin, step));
      const auto pinned = pool.pin();
      EXPECT_EQ(pool.bytes(ids[begin]), runs[begin]);
    }
    return ids;
  });
  EXPECT_TRUE(are_all_equal(numbers));
  EXPECT_EQ(std::set(numbers[0].begin(), numbers[0].end()).size(), runs.size());
}

TEST(SharedExprPool, MakesEachExpressionOnce) {
  ir::ExprPool pool;
  EXPECT_TRUE(are_all_equal(on_each_thread([&](std::size_t /*thread*/) {
    const ir::Expr* sum = pool.integer(0);
    for (int i = 0; i < 1000; ++i) {
      sum = pool.make({ir::Op::add, &ir::integer_type}, {sum, pool.integer(i)});
    }
    return sum;
  })));
}

// No two threads make one value here: the second would wait inside oneTBB.
TEST(SharedOnceCache, GrowsWhileItIsRead) {
  scheduler::OnceCache<std::size_t, std::size_t> cache;
  cache.get(0, [] { return 1; });
  const auto sums = on_each_thread([&](std::size_t thread) {
    std::size_t sum = 0;
    for (std::size_t i = 1; i <= 200; ++i) {
      sum += cache.get(i * thread_count + thread, [&] { return i; });
      sum += cache.get(0, [] { return 0; });
    }
    return sum;
  });
  EXPECT_EQ(sums, std::vector<std::size_t>(thread_count, 201 * 100 + 200));
}

class SharedCorpus : public testing::Test {
 protected:
  static constexpr std::size_t size = 300;

  SharedCorpus() {
    std::vector<Diagnostic> warnings;
    one.run([&] {
      storage::load(corpus, storage::find_files(ir::disk(), project.data, {}, {}, warnings),
                    warnings);
    });
  }

  engine::Setup write_project() const {
    write_file("rules.txt", R"(requirement r { n integer; s string; up r; }
      @message("{lower(a.s)} and {b.n}") revrule a_same (a: r, b: r) { a.n == b.n }
      rule b_next (a: r, b: r) { a.n == b.n + 1 && matches(a.s, "[0-4]$") }
      revrule c_ring (rs: list<r>) { size_of rs == 3 && rs[0].n + 1 == rs[1].n && rs[1].n + 1 == rs[2].n }
      rule d_alone (a: r) { reaches(a, a.up, up) && for any b: r (b.n == 2 * a.n) })");
    std::string data;
    for (std::size_t i = 0; i < size; ++i) {
      data += fmt::format(R"({{"#": "R{0}", "n": {1}, "s": "Text {0}", "up": "R{1}"}})", i, i / 3);
    }
    write_file("data/a.json", data.replace(data.find(R"(, "up": "R0")"), 12, ""));

    std::vector<Diagnostic> warnings;
    return engine::SetupReader().read(project, {}, nullptr, warnings);
  }

  Workspace workspace;
  Project project{.definitions = {"rules.txt"}, .data = {"data"}};
  scheduler::Threads one{1};
  engine::Setup setup = write_project();
  storage::Corpus corpus{setup.program->model};
};

TEST_F(SharedCorpus, ATableGivesEqualRowsOneContent) {
  storage::Table table(*corpus.types[0], corpus.values);
  table.reserve(thread_count * size);
  table.expect_interning(thread_count * size);
  std::vector<ir::Word> words(size);
  std::iota(words.begin(), words.end(), 2);
  std::vector<storage::Hash> hashes;
  for (const ir::Word word : words) {
    hashes.push_back(storage::hash_combine(0, word));
  }

  EXPECT_TRUE(are_all_equal(on_each_thread([&](std::size_t /*thread*/) {
    const storage::ContentId first = table.allocate(size);
    table.column(0).store(first, words);
    std::vector<storage::ContentId> contents(size);
    table.intern(first, hashes, contents);
    return contents;
  })));
}

TEST_F(SharedCorpus, RulesShareTheCatalogAndTheEvaluators) {
  std::optional<engine::RuleRunner> runner;
  const auto count_findings = [&](std::size_t /*thread*/) {
    std::vector<std::size_t> counts;
    for (std::size_t rule = 0; rule < setup.program->rules.size(); ++rule) {
      counts.push_back(runner->check_all(rule).list.size());
    }
    return counts;
  };

  std::vector<std::size_t>
      alone;  // this run makes the catalog's items, which the others then share
  one.run([&] {
    runner.emplace(setup, corpus, engine::PlanCache());
    alone = count_findings(0);
  });
  EXPECT_EQ(std::ranges::count(alone, 0), 0);
  EXPECT_EQ(on_each_thread(count_findings), std::vector(thread_count, alone));
}

TEST_F(SharedCorpus, ACollectorTakesTuplesWhileItCutsThemOff) {
  constexpr std::size_t limit = 100;
  const engine::World world(*setup.program, corpus, *setup.thesaurus);
  engine::ThreadEvaluators evaluators(world);
  scheduler::Catalog catalog(*setup.program, corpus.requirements, evaluators);
  const scheduler::Query whole =
      scheduler::whole_queries(*setup.program, setup.program->rules[0], 2)[0];
  std::vector<scheduler::Query> parts(thread_count, whole);

  engine::Collector collector(evaluators, corpus.requirements, limit);
  collector.start(whole);
  one.run([&] { catalog.selection(whole.sources[1]); });
  on_each_thread([&](std::size_t thread) {
    parts[thread].sources[0].share = {static_cast<std::uint32_t>(thread), thread_count};
    scheduler::execute(scheduler::naive_plan(parts[thread]), catalog, collector);
    return 0;
  });
  one.run([&] {
    const engine::RuleFindings found = collector.finish();
    EXPECT_EQ(found.list.size(), limit);
    EXPECT_FALSE(found.is_complete);
  });
}

// After an update, a report puts its findings in order when they are first read.
TEST_F(SharedCorpus, AReportIsReadAndExplained) {
  Checker checker(project, {.threads = 1});
  checker.update();
  write_file("data/b.json", R"({"#": "NEW", "n": 7})");
  const Report& report = checker.check();

  const auto texts = on_each_thread([&](std::size_t /*thread*/) {
    std::string text;
    Finding finding;
    for (std::size_t rule = 0; rule < report.summary().rules.size(); ++rule) {
      for (std::size_t i = 0; i < std::min(size, report.summary().rules[rule].findings); i += 10) {
        report.read(rule, i, finding);
        text += finding.message + report.explain(report.summary().rules[rule].name, finding)->value;
        text += report.find(finding.records[0])->place.path;
      }
    }
    return text;
  });
  EXPECT_NE(texts[0].find(" and 7true"), std::string::npos);
  EXPECT_TRUE(are_all_equal(texts));
}

TEST_F(SharedCorpus, AHeldReportIsReadWhileTheCheckerUpdates) {
  Checker checker(project, {.threads = 1});
  checker.update();
  const std::shared_ptr<const Report> held = checker.share_report();
  write_file("data/b.json", R"({"#": "NEW", "n": 7})");

  EXPECT_TRUE(are_all_equal(on_each_thread([&](std::size_t thread) {
    if (thread == 0) {
      checker.prepare();
      checker.update();
    }
    std::string text;
    Finding finding;
    for (std::size_t rule = 0; rule < held->summary().rules.size(); ++rule) {
      for (std::size_t i = 0; i < std::min(size, held->summary().rules[rule].findings); i += 10) {
        held->read(rule, i, finding);
        text += finding.message + held->explain(held->summary().rules[rule].name, finding)->value;
      }
    }
    return text;
  })));
  EXPECT_FALSE(held->find("r@NEW"));
  EXPECT_TRUE(checker.report().find("r@NEW"));
}

TEST(SharedValidator, ChecksDocumentsAtOnce) {
  const Workspace workspace;
  write_file("s.vld", R"(run("all") { eval("required", "id"). eval("regex", "name", "/^a/"). }.)");
  const Validator validator("s.vld");
  const auto violations = on_each_thread([&](std::size_t thread) {
    std::size_t count = 0;
    for (int i = 0; i < 100; ++i) {
      const std::string name = fmt::format("b{}{}", thread, i);
      count += validator.validate(Value::object({{"name", name}})).violations.size();
    }
    return count;
  });
  EXPECT_EQ(violations, std::vector<std::size_t>(thread_count, 200));
}

}  // namespace
}  // namespace crosscheck::tests
