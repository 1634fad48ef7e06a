// Validator scripts as rules of a project, and fields of the type `any`.

#include <gmock/gmock.h>

#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tests/support/repository.h"
#include "tests/support/sample_files.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

class BoundScript : public testing::Test {
 protected:
  BoundScript() {
    write_file("crosscheck.toml", R"(version = 1
definitions = ["model.txt"]
data = ["data"]
[[validator]]
script = "checks/form.vld"
type = "need"
)");
    write_file("model.txt", R"(
      type person { name string; }
      requirement need { id string; title string; owner person; after set<need>; extra any; }
      requirement test { title string; })");
    write_file("checks/form.vld", R"(run("all") {
      eval("required", ["title", "owner.name"]).
      include("../shared.vld").
      eval("schema", "extra.mass", {"type": "number"}).
    }.)");
    write_file("shared.vld", R"(eval("ne", "after.0", "A").)");
    write_file("data/a.json", R"(
      {"#": "P", "*": "person", "name": "Crew"}
      {"#": "A", "*": "need", "title": "Fly", "owner": "P", "extra": {"mass": 2}}
      {"#": "B", "*": "need", "title": "", "after": ["B", "A"]}
      {"#": "T", "*": "test"})");
  }

  Workspace workspace;
};

TEST_F(BoundScript, GivesAFindingForEachPath) {
  EXPECT_THAT(findings_of(), ElementsAre("form B: after.0", "form B: owner.name", "form B: title",
                                         "form_recommendations A: extra.mass"));
  EXPECT_EQ(findings_of("--naive --threads 3"), findings_of());

  const Finished run = shell("crosscheck run --format jsonl");
  EXPECT_EQ(run.exit_code, 1);
  EXPECT_THAT(run.out, HasSubstr(R"("message":"'after.0' must be not equal to \"A\".")"));
  EXPECT_EQ(shell("crosscheck run --only form_recommendations").exit_code, 0);
  for (const std::string format : {"text", "html", "sarif", "junit", "csv", "markdown"}) {
    EXPECT_THAT(shell("crosscheck run --format " + format).out, HasSubstr(" is required"))
        << format;
  }
}

TEST_F(BoundScript, WithoutABindingChecksEveryRequirementType) {
  write_file("titled.vld", R"(eval("required", "title").)");
  EXPECT_THAT(findings_of("--model model.txt --rules titled.vld --data data"),
              ElementsAre("titled B: title", "titled T: title"));
}

TEST_F(BoundScript, IsExplainedAndWaived) {
  EXPECT_THAT(shell("crosscheck explain form B").out, HasSubstr("'title' is required."));
  EXPECT_EQ(shell("crosscheck accept form B --detail title --reason later").exit_code, 0);
  EXPECT_THAT(findings_of("--only form"), ElementsAre("form B: after.0", "form B: owner.name"));
}

TEST_F(BoundScript, FollowsLinkedRecordsAndIncludedFiles) {
  findings_of("--state state");
  shell("sed -i s/Crew// data/a.json");
  EXPECT_THAT(findings_of("--state state --diff"), ElementsAre("added form A: owner.name"));
  write_file("shared.vld", "");
  EXPECT_THAT(findings_of("--state state --diff"), ElementsAre("removed form B: after.0"));
  EXPECT_EQ(findings_of("--state state"), findings_of());
}

TEST_F(BoundScript, IsWatchedWithWhatItIncludes) {
  Background watch("exec crosscheck watch --format jsonl");
  while (watch.read_line().starts_with(R"({"rule")")) {
  }
  write_file("shared.vld", "");
  EXPECT_THAT(brief(watch.read_line()), ElementsAre("removed form B: after.0"));
}

TEST_F(BoundScript, IsComparedWithItsOldSelf) {
  commit_all();
  write_file("shared.vld", "");
  EXPECT_THAT(findings_of("--since HEAD"), ElementsAre("removed form B: after.0"));
}

TEST_F(BoundScript, CanBlockOtherRules) {
  write_file("more.txt", "@depends_on(form) rule every (n: need) { true }");
  const std::string out = shell("crosscheck run --rules more.txt --format jsonl").out;
  EXPECT_THAT(out, HasSubstr(R"("blocked_by":["form"])"));
  EXPECT_THAT(out, Not(HasSubstr(R"("rule":"every")")));
}

TEST_F(BoundScript, RefusesAnUnknownTypeAndATakenName) {
  write_file("more.txt", "rule form (n: need) { true }");
  EXPECT_THAT(shell("crosscheck lint . --rules more.txt").err, HasSubstr("already a rule named"));
  shell("sed -i s/need/ned/ crosscheck.toml");
  EXPECT_THAT(shell("crosscheck lint").err, HasSubstr("did you mean 'need'?"));
}

TEST(AnyField, IsReadFromEveryKindOfFile) {
  const Workspace workspace;
  write_file("rules.txt", R"(requirement r { extra any; }
    @message("{a.extra}") rule shown (a: r) { true })");
  write_file("data/a.yaml", "- id: A\n  extra: {n: 1, f: 1.0, on: true, s: 'true', l: [~, x]}\n");
  write_file("data/b.csv", "id,extra\nB,\"{\"\"n\"\": [1]}\"\nC,[TBD] soon\nD,\n");
  const std::string out = shell("crosscheck run --rules rules.txt --data data").out;
  EXPECT_THAT(out, HasSubstr(R"({"f":1.0,"l":[null,"x"],"n":1,"on":true,"s":"true"})"));
  EXPECT_THAT(out, HasSubstr(R"({"n":[1]})"));
  EXPECT_THAT(out, HasSubstr("[TBD] soon"));
}

TEST(Examples, ValidatorFindsWhatItsPageSays) {
  const Workspace workspace;
  EXPECT_THAT(findings_of(source_path("examples/validator")),
              ElementsAre("release_ready SYS-2: safety.hazard", "release_ready SYS-3: owner",
                          "release_ready SYS-3: text",
                          "release_ready_recommendations SYS-4: safety.level"));
}

TEST(Examples, MatcherRunsItsActions) {
  const Workspace workspace;
  EXPECT_EQ(shell("\"$(dirname " + program_path() + ")/triage\"").out,
            "REQ-7: ask the safety board\nREQ-7: split it up\nREQ-9: remind the owner\n");
}

}  // namespace
}  // namespace crosscheck::tests
