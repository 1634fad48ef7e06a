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
