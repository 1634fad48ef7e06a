// Drives the real `watch` process.

#include <csignal>
#include <filesystem>
#include <fstream>
#include <optional>
#include <set>
#include <thread>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/process.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::StartsWith;
using Ids = std::set<std::string>;

std::string record(const std::string& id, int n) {
  return fmt::format("{{\"#\": \"{}\", \"n\": {}}}\n", id, n);
}

class Watch : public testing::TestWithParam<std::string> {
 protected:
  Watch() {
    write_file("rules.txt", "requirement r { n integer; } rule high (a: r) { a.n > 5 }");
    write_file("data/a.json", record("A", 9));
  }

  void start(const std::string& more = "") {
    process.emplace("exec crosscheck watch --rules rules.txt --data data --format jsonl 2>errors " +
                    GetParam() + more);
  }

  /// Applies the next pass's lines to `found`, and returns the line that ends it.
  std::string next_pass() {
    std::string line;
    while ((line = process->read_line()).starts_with(R"({"rule")")) {
      const std::size_t at = line.find('@') + 1;
      const std::string id = line.substr(at, line.find('"', at) - at);
      EXPECT_TRUE(line.find(R"("change":"added")") != std::string::npos ? found.insert(id).second
                                                                        : found.erase(id) == 1)
          << line;
    }
    return line;
  }

  /// A change may show in more than one pass.
  testing::AssertionResult comes_to(const Ids& wanted) {
    for (std::string line; !(line = next_pass()).empty();) {
      if (found == wanted && line.starts_with(R"({"event":"checked")")) {
        return testing::AssertionSuccess();
      }
    }
    return testing::AssertionFailure() << testing::PrintToString(found) << read_file("errors");
  }

  static void save_by_rename(const std::string& path, const std::string& text) {
    write_file(path + ".tmp", text);
    fs::rename(path + ".tmp", path);
  }

  Workspace workspace;
  std::optional<Background> process;
  Ids found;
};

TEST_P(Watch, FollowsFilesFoldersAndRules) {
  start();
  EXPECT_THAT(
      next_pass(),
      StartsWith(
          R"({"event":"checked","added":1,"removed":0,"findings":1,"evaluated":1,"seconds":)"));

  write_file("data/a.json", record("B", 9));
  ASSERT_TRUE(comes_to({"B"}));
  for (const std::string id : {"C", "D"}) {
    save_by_rename("data/a.json", record(id, 9));
    ASSERT_TRUE(comes_to({id}));
  }

  write_file("data/new/deep/b.json", record("E", 9));
  ASSERT_TRUE(comes_to({"D", "E"}));
  write_file("data/new/deep/b.json", record("F", 9) + record("G", 4));
  ASSERT_TRUE(comes_to({"D", "F"}));
  save_by_rename("rules.txt", "requirement r { n integer; } rule high (a: r) { a.n < 5 }");
  ASSERT_TRUE(comes_to({"G"}));
  fs::rename("data/new", "elsewhere");
  ASSERT_TRUE(comes_to({}));

  fs::remove_all("data");
  write_file("data/c.json", record("H", 1));
  ASSERT_TRUE(comes_to({"H"}));
  fs::create_symlink("../elsewhere/deep/b.json", "data/link.json");
  ASSERT_TRUE(comes_to({"G", "H"}));
  write_file("elsewhere/deep/b.json", record("I", 1));
  ASSERT_TRUE(comes_to({"H", "I"}));

  process->signal(SIGINT);
  EXPECT_EQ(process->wait(), 0);
}

TEST_P(Watch, FollowsEveryLinkOnTheWayToAFile) {
  write_file("v1/b.json", record("B", 9));
  write_file("v2/b.json", record("C", 9));
  fs::create_symlink("v1", "current");
  fs::create_symlink("../current/b.json", "data/link.json");
  start();
  ASSERT_TRUE(comes_to({"A", "B"}));

  fs::create_symlink("v2", "next");
  fs::rename("next", "current");
  ASSERT_TRUE(comes_to({"A", "C"}));
  write_file("v2/b.json", record("D", 9));
  ASSERT_TRUE(comes_to({"A", "D"}));
}

TEST_P(Watch, SaysWhenAPassIsIncomplete) {
  write_file("data/b.json", record("B", 9));
  start(" --max-findings 1");
  EXPECT_THAT(next_pass(), testing::EndsWith(R"(,"complete":false})"));
}

TEST_P(Watch, ABrokenSaveKeepsTheLastResult) {
  start();
  next_pass();
  save_by_rename("data/a.json", "\n{\"#\": \"A\" 1}");
  EXPECT_EQ(next_pass(),
            R"({"event":"error","message":"data/a.json:2:11: expected ',' or '}', found '1'"})");
  save_by_rename("data/a.json", record("A", 9));
  EXPECT_THAT(next_pass(), HasSubstr(R"("added":0,"removed":0,"findings":1,"evaluated":0,)"));
}

TEST_P(Watch, IgnoresTemporaryFilesAndItsOwnOutput) {
  start(" --stats data/stats.json");
  next_pass();
  for (const std::string name :
       {".a.json.swp", "a.json~", "#a.json#", ".#a.json", "4913", "a.json.tmp"}) {
    write_file("data/" + name, "not JSON");
  }
  save_by_rename("data/a.json", record("A", 9));
  EXPECT_THAT(next_pass(), HasSubstr(R"("added":0,"removed":0,"findings":1,"evaluated":0,)"));
  EXPECT_THAT(read_file("data/stats.json"), HasSubstr(R"("files_parsed":0)"));

  save_by_rename("data/a.json", record("A", 1));
  EXPECT_THAT(next_pass(), HasSubstr(R"("added":0,"removed":1,)"));
  EXPECT_EQ(read_file("errors"), "");
}

TEST_P(Watch, SurvivesMoreEventsThanTheQueueHolds) {
  start();
  next_pass();
  process->signal(SIGSTOP);
  Ids wanted{"A"};
  for (int i = 0; i < 7000; ++i) {
    write_file(fmt::format("data/{}.json", i), record(*wanted.insert(std::to_string(i)).first, 9));
  }
  write_file("data/late/b.json", record("B", 1));
  process->signal(SIGCONT);
  ASSERT_TRUE(comes_to(wanted));

  write_file("data/late/b.json", record(*wanted.insert("B").first, 9));
  EXPECT_TRUE(comes_to(wanted));
}

INSTANTIATE_TEST_SUITE_P(Both, Watch, testing::Values("", "--poll --interval 10"),
                         [](const auto& flags) {
                           return flags.param.empty() ? "inotify" : "polling";
                         });

class WatchWithEvents : public Watch {};

TEST_P(WatchWithEvents, WaitsForASaveInPlaceToEnd) {
  start();
  next_pass();
  {
    std::ofstream file("data/a.json");
    file << R"({"#": "A",)" << std::flush;
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
    file << "\"n\": 8}";
  }
  EXPECT_THAT(next_pass(), HasSubstr(R"("added":0,"removed":0,"findings":1,)"));
}

TEST_P(WatchWithEvents, TellsAPersonWhatChangedAndWhy) {
  start(" --format text");
  const auto text_up_to = [&](const std::string& last) {
    std::string text;
    for (int lines = 0; text.find(last) == std::string::npos && lines < 20; ++lines) {
      text += process->read_line() + '\n';
    }
    return text;
  };
  EXPECT_THAT(text_up_to("Watching"), HasSubstr("1 finding in 1 requirement"));

  save_by_rename("data/a.json", record("A", 2));
  EXPECT_THAT(text_up_to("ms)"), HasSubstr(R"(resolved: high (1 finding)

  1. A  r, data/a.json:1
     because r@A changed n: 9 -> 2

0 added, 1 removed; 0 findings in all ()"));
}

INSTANTIATE_TEST_SUITE_P(Inotify, WatchWithEvents, testing::Values(""));

}  // namespace
}  // namespace crosscheck::tests
