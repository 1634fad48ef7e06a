// Messages, descriptions, and selecting rules.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/check.h"
#include "tests/tools/sample_project.h"

namespace crosscheck::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Annotations : public SampleProject {
 protected:
  static std::string message(const std::string& written) {
    write_file("rules.txt", fmt::format("@message({}) rule x (a: r) {{ a.s != \"\" }}", written));
    Checker checker({.definitions = {"model.txt", "rules.txt"}, .data = {"data"}});
    Finding finding;
    checker.check().read(0, 0, finding);
    return finding.message;
  }
};

TEST_F(Annotations, MessagesShowEachKindOfValue) {
  EXPECT_EQ(message(R"("{a}, {a.up}, {a.up.up.up}: {a.s} {a.n} {a.n > 1} {{{a.n}}}")"),
            "A, B, null: Go 2 true {2}");
  EXPECT_EQ(message(R"("{a.xs}; {a.tags}; {a.m}; {a.parts}")"),
            R"(1, 0, 3; x, y; p: 0, q: 5; part(name: "pump"))");
  EXPECT_EQ(message(R"("{a.f / 3} {0.1 + 0.2} {1.00025} {a.f * 100000 / 3}")"),
            "0.3333 0.3 1.00025 33333");
  EXPECT_EQ(message(R"("{count c: t (a in c.covers)} {a.n / 0} {map i from 0 to 22 (i % 2)}")"),
            "2 <division by zero> " + repeated("0, 1, ", 9) + "0, 1 and 2 more");
  EXPECT_EQ(message(R"("\"{a.s + \"\\\"}\"}\t{matches(a.s, `^\\w+[}]?$`)}")"), "\"Go\"}\ttrue");
  EXPECT_EQ(message(R"(`{a.n > 1 ? "}" : "\""}\n`)"), "}\\n");
}

TEST_F(Annotations, AnnotationsReachTheSummary) {
  write_file("rules.txt", R"(
/// One
/// sentence.
///
/// Another.
@id("R-1") @severity("warning") @classification("c") @tags("u", "v") @tags("u")
@depends_on(dangling_link) @message("{a} is an r")
rule x (a: r) { a.n > 5 }
@message("{a} is a t") rule x (a: t) { true }
)");
  Checker checker({.definitions = {"model.txt", "rules.txt"}, .data = {"data"}});
  const RuleSummary& rule = checker.check().summary().rules.at(0);
  EXPECT_EQ(rule.description, "One sentence.\nAnother.");
  EXPECT_EQ(rule.id, "R-1");
  EXPECT_EQ(rule.severity, Severity::warning);
  EXPECT_EQ(rule.classification, "c");
  EXPECT_THAT(rule.tags, ElementsAre("u", "v"));
  EXPECT_THAT(rule.depends_on, ElementsAre("dangling_link"));
  EXPECT_EQ(shell("crosscheck run --format jsonl").out,
            R"({"rule":"x","records":["r@C"],"severity":"warning","message":"C is an r"}
{"rule":"x","records":["t@T1"],"severity":"warning","message":"T1 is a t"}
{"rule":"x","records":["t@T2"],"severity":"warning","message":"T2 is a t"}
)");
}

TEST_F(Annotations, RulesAreSelectedByNameIdOrTagWithWhatTheyNeed) {
  write_file("data/b.json", R"({"#": "D", "*": "r", "up": "GONE"})");
  write_file("rules.txt", R"(
@id("R-1") rule one (a: r) { a.n == 7 }
@tags("late") @depends_on(one) rule two (a: r) { a.n == 7 }
@tags("other") rule three (a: r) { a.n == 7 })");
  const auto checked = [](const std::string& flags) {
    return shell("crosscheck run --format jsonl " + flags + " | cut -d'\"' -f4 | xargs").out;
  };
  EXPECT_EQ(checked(""), "dangling_link one three two\n");
  EXPECT_EQ(checked("--only R-1"), "one\n");
  EXPECT_EQ(checked("--only three,dangling_link"), "dangling_link three\n");
  EXPECT_EQ(checked("--only one --tag other"), "one three\n");
  EXPECT_EQ(shell("crosscheck run --format jsonl --tag late").out,
            R"({"rule":"one","records":["r@C"]}
{"operation":"two","status":"NOT_CHECKED","blocked_by":["one"]}
)");
  EXPECT_THAT(shell("crosscheck run").out, HasSubstr("-  not checked: blocked by one\n"));
  EXPECT_THAT(shell("crosscheck run --only thre").err, HasSubstr("did you mean 'three'?"));
  EXPECT_THAT(shell("crosscheck run --tag lat").err, HasSubstr("no rule has the tag 'lat'"));
}

}  // namespace
}  // namespace crosscheck::tests
