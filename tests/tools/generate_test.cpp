// The command `generate`, with the real program.

#include <filesystem>
#include <set>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/generated.h"
#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::MatchesRegex;
using testing::Not;
using testing::StartsWith;

class Generate : public testing::Test {
  Workspace workspace_;
};

TEST_F(Generate, AnErrorShowsThePatternWithACaret) {
  const Finished finished = shell("crosscheck generate --seed 1 -- 'C N[9,2]'");
  EXPECT_EQ(finished.exit_code, 2);
  EXPECT_EQ(finished.out, "");
  EXPECT_EQ(finished.err, R"(<pattern>:1:3: error: the minimum, 9, is above the maximum, 2
     1 | C N[9,2]
       |   ^~~~~~
  help: write the lesser bound first
)");
  EXPECT_THAT(shell(R"(crosscheck generate --seed 1 "S[,,'\d']")").err,
              StartsWith("<pattern>:1:6: warning: this unknown escape"));
}

TEST_F(Generate, WithoutASeedItSaysWhichItChose) {
  const Finished first = shell("crosscheck generate 'N{3}'");
  ASSERT_THAT(first.err, MatchesRegex("crosscheck: note: generating with --seed [0-9]+\n"));
  const std::uint64_t seed = std::stoull(first.err.substr(first.err.rfind(' ')));
  const Finished second = shell(fmt::format("crosscheck generate 'N{{3}}' --seed {}", seed));
  EXPECT_EQ(second.out, first.out);
  EXPECT_EQ(second.err, "");
}

TEST_F(Generate, AFileAppearsWholeOrNotAtAll) {
  write_file("model.txt", every_kind_of_field);
  EXPECT_EQ(shell("crosscheck generate --seed 1 'N[5,5]' -o out").exit_code, 0);
  for (const std::string what : {"'N{20000}'", "--model model.txt --count 5000"}) {
    const Finished finished =
        shell("crosscheck generate --seed 1 --max-bytes 100000 -o out " + what);
    EXPECT_EQ(finished.exit_code, 2);
    EXPECT_THAT(finished.err, HasSubstr("would be longer than 100,000 bytes"));
    EXPECT_EQ(read_file("out"), "5\n");
  }
  EXPECT_THAT(shell("crosscheck generate --model model.txt -o model.txt").err,
              HasSubstr("both an input and an output"));
}

TEST_F(Generate, AHugeCorpusStreams) {
  write_file("model.txt", "requirement r { up r; }");
  EXPECT_THAT(
      json_column(shell("crosscheck generate --model model.txt --count 4000000000 | head -2").out,
                  "#"),
      ElementsAre(R"("r-1")", R"("r-2")"));
}

TEST_F(Generate, TheModelMayComeFromAProject) {
  write_file("p/model.txt", every_kind_of_field);
  write_file("p/crosscheck.toml", R"(definitions = ["model.txt"])");
  const std::string expected = made_up_corpus(every_kind_of_field, {"3"});
  EXPECT_EQ(shell("cd p && crosscheck generate --count 3 --seed 1").out, expected);
  EXPECT_EQ(shell("crosscheck generate --project p --count 3 --seed 1").out, expected);

  EXPECT_THAT(shell("crosscheck generate --count 3").err, HasSubstr("no definitions given"));
  EXPECT_THAT(shell("crosscheck generate p --count 3").err, HasSubstr("--project DIR"));
  EXPECT_THAT(shell("crosscheck generate").err, HasSubstr("nothing to generate"));
}

TEST_F(Generate, EachRuleOfTheExampleFindsSomething) {
  std::filesystem::copy(source_path("examples/generate"), ".");
  const Finished finished = shell(
      "crosscheck generate --model model.txt --count 1000 --seed 1 --field 'need.level=N[1,4]' "
      "--field 'need.limits=F[0,40]' -o made.jsonl && "
      "crosscheck run --model model.txt --rules rules.txt --data made.jsonl --format jsonl");
  EXPECT_EQ(finished.err, "");
  EXPECT_THAT(finished.out, Not(HasSubstr(R"("error")")));

  const std::vector<std::string> rules = json_column(finished.out, "rule");
  EXPECT_THAT(std::set(rules.begin(), rules.end()),
              ElementsAre(R"("critical_by_hand")", R"("limits_differ")", R"("mutual_refinement")",
                          R"("same_text")"));
}

}  // namespace
}  // namespace crosscheck::tests
