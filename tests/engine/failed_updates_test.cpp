// A result never changes, and an update that fails or is cancelled leaves the last one whole.

#include <atomic>
#include <thread>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/check.h"
#include "tests/support/interrupter.h"
#include "tests/support/review_steps.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::ElementsAre;

class FailedUpdates : public testing::Test {
 protected:
  FailedUpdates() {
    write_file("rules.txt", R"(requirement r { n integer; s string; }
      @message("{a} has {a.n}") rule big (a: r) { a.n > 1 })");
    write_file("data/a.json", R"({"#": "A", ":": "First.", "n": 2} {"#": "B", "n": 3})");
    checker.update();
    write_file("data/a.json",
               "\n"
               R"({"#": "B", "n": 7} {"#": "C", "n": 4})");
  }

  Workspace workspace;
  Interrupter interrupter;
  Checker checker{project_with_waivers(), interrupter.watch({.threads = 2})};
};

TEST_F(FailedUpdates, TheViewsOfTheLastReportStayValid) {
  // The update outgrows the memory of labels, values and sentences.
  std::string more;
  for (int i = 0; i < 20'000; ++i) {
    more += fmt::format(R"({{"#": "MORE-{0}", ":": "Sentence {0}.", "s": "Value {0}"}})", i);
  }
  write_file("data/b.json", more);

  const Report& report = checker.report();
  Finding finding;
  report.read(0, 0, finding);
  const RecordInfo info = report.find("r@A").value();

  ASSERT_FALSE(interrupter.interrupt_at(0, Interrupter::Way::throwing, checker,
                                        [&] { return checker.update(); }));
  EXPECT_EQ(&checker.report(), &report);
  EXPECT_EQ(finding.records[0], "r@A");
  EXPECT_EQ(info.sentence, "First.");
  EXPECT_EQ(info.place.path, "data/a.json");
  EXPECT_FALSE(report.find("r@C"));
  EXPECT_EQ(checker.explain("big", {"B"}).message, "B has 3");
  EXPECT_THROW(checker.accept({.reason = "Fine"}), std::logic_error);

  const Diff diff = checker.update({});
  EXPECT_THAT(describe(*diff.added), ElementsAre("big r@C"));
  EXPECT_THAT(describe(*diff.removed), ElementsAre("big r@A"));
}

TEST_F(FailedUpdates, AStoppedCheckerWorksAgainWithAnotherToken) {
  const std::stop_source stop;
  checker.set_stop_token(stop.get_token());
  stop.request_stop();
  EXPECT_THROW(checker.update(), Cancelled);
  EXPECT_THAT(describe(checker.report()), ElementsAre("big r@A", "big r@B"));

  checker.set_stop_token({});
  EXPECT_THAT(describe(checker.check()), ElementsAre("big r@B", "big r@C"));
}

TEST_F(FailedUpdates, AHeldReportAndDiffOutliveUpdatesAndTheChecker) {
  const std::shared_ptr<const Report> held = checker.share_report();
  const Lines as_it_was = everything_in(*held);
  const Diff diff = checker.update();
  write_file("data/a.json", R"({"#": "D", "n": 9})");
  EXPECT_THAT(describe(checker.check()), ElementsAre("big r@D"));
  checker = Checker({});

  EXPECT_EQ(everything_in(*held), as_it_was);
  EXPECT_EQ(diff.added->find("r@C").value().place.line, 2);
  EXPECT_EQ(diff.removed->find("r@A").value().sentence, "First.");
}

TEST_F(FailedUpdates, WaitingForAStateCanBeCancelled) {
  Project project = project_with_waivers();
  project.state = "state";
  Checker first(project);
  first.update();

  Checker second(project, interrupter.watch({}));
  EXPECT_FALSE(interrupter.interrupt_at(0, Interrupter::Way::cancelling, second,
                                        [&] { return second.update(); }));
}

/// No key prunes the links of its ring. To list them is a sweep that is long enough to be
/// announced.
class LongSweep : public testing::Test {
 protected:
  LongSweep() {
    write_file("rules.txt", model);
    write_data(/*with_ring=*/false);
  }

  static void write_data(bool with_ring) {
    std::string data = with_ring ? R"({"#": "NEW", "n": 4})" : "";
    for (int i = 0; i < 10'100; ++i) {
      data += fmt::format(R"({{"#": "R{}", "n": {}}})", i, i < 2 ? 3 + 2 * i : 100 + i);
    }
    write_file("data/a.json", data);
  }

  static constexpr const char* model = "requirement r { n integer; }\n";
  static constexpr const char* ring = R"(@max_length(3) rule ring (rs: list<r>) {
    size_of rs == 3 && for all i from 0 to 3 (rs[i].n * rs[(i + 1) % 3].n <= 20) })";

  Workspace workspace;
  Interrupter interrupter;
};

TEST_F(LongSweep, IsAnnouncedAlsoWhileAnUpdateBuildsItsIndexes) {
  std::string warnings;
  Checker checker(current_project(),
                  {.on_warning = [&](const Diagnostic& warning) { warnings += warning.message; }});
  checker.update();
  write_file("rules.txt", std::string(model) + ring);
  checker.update();
  EXPECT_THAT(warnings, testing::HasSubstr("'ring' has to sweep"));
}

TEST_F(LongSweep, AnInterruptedPreparationLosesNoFinding) {
  write_file("rules.txt", std::string(model) + ring);
  std::string shard;
  Checker(current_project()).check_shard({}, [&](std::string_view text) { shard += text; });
  write_file("only.shard", shard);

  // A merge builds no index, so all of them are left to `prepare`.
  Checker checker(current_project(), interrupter.watch({}));
  checker.merge(ShardFiles({"only.shard"}));
  const auto prepare = [&] {
    checker.prepare();
    return Diff();
  };
  EXPECT_FALSE(interrupter.interrupt_at(1, Interrupter::Way::cancelling, checker, prepare));

  write_data(/*with_ring=*/true);
  EXPECT_EQ(checker.check().summary().findings, 6);
}

// Unless it is stopped, this sweep takes minutes.
TEST(Cancelling, AnotherThreadStopsASweep) {
  const Workspace workspace;
  write_file("rules.txt",
             "requirement r { n integer; } rule sweep (a: r, b: r, c: r) { a.n * b.n * c.n == a.n "
             "- b.n - c.n }");
  std::string data;
  for (int i = 1; i <= 10'000; ++i) {
    data += fmt::format(R"({{"#": "R{0}", "n": {0}}})", i);
  }
  write_file("data/a.json", data);

  std::atomic<bool> is_sweeping = false;
  Options options{.threads = 2};
  options.on_progress = [&](const Progress& progress) {
    if (progress.tuples_to_sweep > 0) {
      is_sweeping = true;
      is_sweeping.notify_one();
    }
  };
  Checker checker(current_project(), options);
  const std::stop_source stop;
  checker.set_stop_token(stop.get_token());
  const std::jthread stopper([&] {
    is_sweeping.wait(false);
    stop.request_stop();
  });
  EXPECT_THROW(checker.update(), Cancelled);
  EXPECT_THROW(checker.report(), std::logic_error);
}

}  // namespace
}  // namespace crosscheck::tests
