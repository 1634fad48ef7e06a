// What makes a waiver lapse.

#include <filesystem>

#include <gmock/gmock.h>

#include "tests/support/review_steps.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

namespace fs = std::filesystem;
using testing::EndsWith;

constexpr const char* linked_rules = R"(
type owner { name string; phone string; }
requirement r { id string; n integer; f float; note string; tags set<string>; steps list<integer>;
                limits map<string, boolean>; by owner; up r; }
requirement t { covers set<r>; level integer; note string; }
requirement run { of string; failed boolean; }
@message("{a.note}")
rule x (a: r) {
  a.n > 0 && a.f > 0 && size_of a.tags > 0 && "p" in a.tags && a.steps[0] > 0 && a.limits["k"] &&
  a.by.name != "" && a.up.n > 0 &&
  count c: t (for any e: run (e.failed && e.of == c.note) && a in c.covers && c.level > 0) > 0
})";

constexpr const char* linked_data = R"(
{"#": "A", "*": "r", ":": "Words.", "n": 1, "f": 0.5, "note": "a", "tags": ["p", "q"],
 "steps": [1, 2], "limits": {"k": true, "l": false}, "by": "O", "up": "B"}
{"#": "B", "*": "r", "n": 2, "note": "b", "f": 7.5}
{"#": "O", "*": "owner", "name": "Ops", "phone": "1"}
{"#": "T", "*": "t", "covers": ["A"], "level": 3, "note": "one"}
{"#": "U", "*": "t", "covers": ["B"], "level": 4, "note": "two"}
{"#": "E", "*": "run", "of": "one", "failed": true}
{"#": "F", "*": "run", "of": "two", "failed": true}
)";

class Lapsing : public testing::Test {
 protected:
  Lapsing() {
    write_file("rules.txt", linked_rules);
    write_file("data/a.json", linked_data);
    checker.update();
    checker.accept({.reason = "Reviewed"});
  }

  /// Planned, naive and updated checks must agree on it.
  bool lapses(const std::string& path, const std::string& from, const std::string& to) {
    const std::string before = read_file(path);
    edit_file(path, from, to);
    const Summary updated = checker.check().summary();
    for (const bool naive : {false, true}) {
      EXPECT_EQ(Checker(project_with_waivers(), {.naive = naive}).check().summary().waived,
                updated.waived)
          << to;
    }
    EXPECT_EQ(updated.waived + updated.lapsed_waivers, 1U) << to;
    save_file(path, before);
    return updated.lapsed_waivers > 0;
  }

  using Edits = std::vector<std::pair<std::string, std::string>>;

  Workspace workspace;
  Checker checker{project_with_waivers()};
};

// Users have stored such digests. If this fails, their waivers would all lapse.
TEST_F(Lapsing, TheDigestNeverChanges) {
  EXPECT_THAT(read_file(waivers_file), EndsWith("content = \"7d1871c7bd4288f9\"\n"));
}

TEST_F(Lapsing, OnWhatTheRuleReads) {
  for (const auto& [from, to] :
       Edits{{R"("n": 1)", R"("n": 5)"},
             {"0.5", "0.25"},
             {R"("q")", R"("z")"},
             {"[1, 2]", "[2, 1]"},
             {R"("l": false)", R"("l": true)"},
             {"Ops", "Dev"},
             {R"("n": 2)", R"("n": 3)"},
             {R"("level": 3)", R"("level": 9)"},
             {R"(["B"])", R"(["B", "A"])"},
             {R"({"#": "U")",
              R"({"#": "TWIN", "*": "t", "covers": ["A"], "level": 3, "note": "one"} {"#": "U")"},
             {R"("of": "two")", R"("of": "one")"}}) {
    EXPECT_TRUE(lapses("data/a.json", from, to)) << to;
  }
  EXPECT_TRUE(lapses("rules.txt", "a.n > 0", "a.n > 0 && a.note != \"\""));
}

TEST_F(Lapsing, OnNothingElse) {
  for (const auto& [from, to] :
       Edits{{"Words.", "Other words."},
             {R"("note": "a")", R"("note": "z")"},
             {R"("note": "b")", R"("note": "z")"},
             {"7.5", "8.5"},
             {R"("phone": "1")", R"("phone": "2")"},
             {R"(["p", "q"])", R"(["q", "p", "q"])"},
             {R"("k": true, "l": false)", R"("l": false, "k": true)"},
             {R"("n": 1, "f": 0.5)", R"("f": 5e-1, "n": 1)"},
             {R"("level": 4)", R"("level": 5)"},
             {R"("two", "failed": true)", R"("two", "failed": false)"},
             {R"({"#": "B")", R"({"#": "0", "*": "r", "n": 4, "tags": ["q"]} {"#": "B")"}}) {
    EXPECT_FALSE(lapses("data/a.json", from, to)) << to;
  }
  for (const auto& [from, to] : Edits{{"a.n > 0 && a.f > 0", "a.f > 0.1 && a.n != 0"},
                                      {"n integer; f float;", "f float; more string; n integer;"},
                                      {"{a.note}", "{a.by.phone}"}}) {
    EXPECT_FALSE(lapses("rules.txt", from, to)) << to;
  }

  const std::string data = linked_data;
  const std::size_t middle = data.find(R"({"#": "O")");
  write_file("data/a.json", data.substr(middle));
  write_file("data/deep/z.json", data.substr(0, middle));
  EXPECT_EQ(checker.check().summary().waived, 1U);
  EXPECT_EQ(Checker(project_with_waivers()).check().summary().waived, 1U);
}

TEST_F(Lapsing, AlongARecursionThroughLoopsInACycle) {
  write_file("rules.txt", R"(requirement r { id string; n integer; up r; }
rule x (a: r) { a.id == "A" && above(a) }
function above (a: r) -> boolean { for any c: r (c.up == a && (c.n > 5 || above(c))) })");
  write_file("data/a.json", R"({"#": "A", "up": "C"} {"#": "B", "up": "A"}
{"#": "C", "up": "B", "n": 6} {"#": "D", "n": 1})");
  fs::remove(waivers_file);
  checker.update();
  ASSERT_EQ(checker.accept({.reason = "Reviewed"}), 1U);
  EXPECT_TRUE(lapses("data/a.json", "6", "7"));
  EXPECT_FALSE(lapses("data/a.json", "1", "2"));
}

TEST_F(Lapsing, AlongRangesTooLongToGoThrough) {
  write_file("rules.txt", R"(requirement r { n integer; }
rule x (a: r) {
  for any i from 0 to 1000000 (for any j from 0 to 1000000 (for any b: r (b.n >= a.n + i + j)))
})");
  write_file("data/a.json", R"({"#": "A", "n": 1})");
  fs::remove(waivers_file);
  checker.update();
  EXPECT_EQ(checker.accept({.reason = "Reviewed"}), 1U);
}

}  // namespace
}  // namespace crosscheck::tests
