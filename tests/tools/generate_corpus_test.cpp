// Made-up corpora: what they hold, and that they load.

#include <map>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/generated.h"
#include "tests/support/process.h"
#include "tests/support/workspace.h"
#include "tools/generate/random.h"

namespace crosscheck::tests {
namespace {

using testing::AllOf;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::MatchesRegex;
using testing::SizeIs;
using testing::StartsWith;

using Texts = std::vector<std::string>;
using Table = std::vector<std::pair<std::string, std::string>>;

constexpr const char* circles = R"(
requirement a { b b; self a; many list<a>; c set<c>; }
requirement b { a set<a>; c map<c, b>; key key; }
type c { a a; id integer; }
type key { id string; a a; keys set<key>; })";

class LoadedCorpus : public testing::Test {
 protected:
  /// Dangling links and duplicate IDs would be findings.
  static void expect_to_load(const std::string& model, const std::string& lines) {
    write_file("model.txt", model + "\nrequirement unused {} rule never (r: unused) { false }");
    write_file("data.jsonl", lines);
    const Finished run = shell("crosscheck run --model model.txt --data data.jsonl --format jsonl");
    EXPECT_EQ(run.out + run.err, "") << model;
    EXPECT_EQ(run.exit_code, 0);
  }

  Workspace workspace;
};

std::string random_type(tools::Random& random, int depth) {
  static const Texts simple{"boolean", "integer", "float", "string", "t0", "t1", "t2", "t3"};
  if (depth == 0 || random.below(2) == 0) {
    return simple[random.below(simple.size())];
  }
  const std::string member = random_type(random, depth - 1);
  if (random.below(3) == 0) {
    return fmt::format("map<{}, {}>", member, random_type(random, depth - 1));
  }
  return fmt::format("{}<{}>", random.below(2) == 0 ? "list" : "set", member);
}

TEST_F(LoadedCorpus, TheCorporaOfRandomModelsLoad) {
  for (std::uint64_t seed = 0; seed < 25; ++seed) {
    tools::Random random(seed);
    std::string model;
    Texts counts;
    std::int64_t total = 0;
    for (int type = 0; type < 4; ++type) {
      model += fmt::format("{} t{} {{", type % 2 == 0 ? "requirement" : "type", type);
      model += random.below(3) == 0 ? " id string;" : "";
      for (std::uint64_t field = random.below(7); field > 0; --field) {
        model += fmt::format(" f{} {};", field, random_type(random, 4));
      }
      model += " }\n";

      const std::int64_t count = type > 0 && random.below(6) == 0 ? 0 : random.between(1, 60);
      counts.push_back(fmt::format("t{}={}", type, count));
      total += count;
    }

    const std::string lines = made_up_corpus(model, counts, {}, seed);
    EXPECT_THAT(json_column(lines, "#"), SizeIs(total));
    expect_to_load(model, lines);
  }
}

TEST_F(LoadedCorpus, LinksFormNoForbiddenCycleWhateverThePatterns) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    const Texts counts{"a=40", "b=7", "c=90", "key=5"};
    expect_to_load(circles, made_up_corpus(circles, counts, {}, seed));

    const std::string lines =
        made_up_corpus(circles, counts,
                       {"a.b=N[1,7]", "a.self=N[1,40]", "a.many=N[1,40]{3}", "b.a=N[1,40]{9}",
                        "c.a=N[1,40]", "key.keys=N[1,5]{4}", "b.c.key=N[1,90]", "b.key=N[5,5]"},
                       seed);
    EXPECT_THAT(json_column(lines, "key"), Each(R"("key-5")"));
    EXPECT_THAT(json_column(lines, "self"), testing::Contains(StartsWith(R"("a-)")));
    expect_to_load(circles, lines);
  }
}

TEST_F(LoadedCorpus, DeepTypesGiveSmallRecords) {
  const std::string model =
      "requirement r { f " + repeated("map<integer, ", 400) + "r" + repeated(">", 400) + "; }";
  const std::string lines = made_up_corpus(model, {"200"});
  EXPECT_LT(lines.size(), 200'000U);
  expect_to_load(model, lines);
}

TEST_F(LoadedCorpus, PatternsFillFieldsOfEveryKind) {
  const std::string lines = made_up_corpus(
      every_kind_of_field, {"50"},
      {R"(need.id=S[2,2,'A"'])", R"(need.text=N[7,7] S[2,2,'\n'])", "need.on=N[1,1]",
       R"(need.level=(N[3,4]) N[\1,4])", "need.share=F[,-9223372036854775808]", "need.owner=N[2,2]",
       "need.tags=S[1,1,'t']{3}", R"(need.steps=(N[1,2]) N[5,5]{\1})", "need.grid=N[1,1]{2}",
       "need.limits.key=S[2,2,'{}']", "need.limits=N[6,6]", "part.id=S[1,1,'P']"});

  EXPECT_THAT(json_column(lines, "#"), Each(MatchesRegex(R"re("(P|(A|\\"){2})-[0-9]+")re")));
  EXPECT_THAT(json_column(lines, "text"), AllOf(SizeIs(50), Each(R"("7 \n\n")")));
  EXPECT_THAT(json_column(lines, "on"), Each("true"));
  EXPECT_THAT(json_column(lines, "level"), Each(MatchesRegex("[34]")));
  EXPECT_THAT(lines, HasSubstr(R"("share":-9223372036854776000.0,)"));
  EXPECT_THAT(json_column(lines, "owner"), Each(R"("P-2")"));
  EXPECT_THAT(json_column(lines, "tags"), Each(R"(["t"])"));
  EXPECT_THAT(json_column(lines, "steps"), Each(MatchesRegex(R"(\[5(,5)?\])")));
  EXPECT_THAT(json_column(lines, "grid"), Each(MatchesRegex(R"(\[(,?\[1\.0,1\.0\])*\])")));
  EXPECT_THAT(lines, HasSubstr(R"("limits":{"{}":[{"K":"{}","V":[6]}]})"));
  EXPECT_THAT(lines, HasSubstr(R"("limits":{"}}":[6]})"));
  expect_to_load(every_kind_of_field, lines);
}

TEST(Corpus, APatternChangesOnlyItsField) {
  const std::string usual = made_up_corpus(every_kind_of_field, {"30"});
  const std::string changed = made_up_corpus(every_kind_of_field, {"30"}, {"need.level=N"});
  EXPECT_NE(json_column(usual, "level"), json_column(changed, "level"));
  for (const char* key : {"#", "text", "share", "up", "odd"}) {
    EXPECT_EQ(json_column(usual, key), json_column(changed, key));
  }
  EXPECT_EQ(json_column(usual, ":"), json_column(usual, "text"));
  EXPECT_NE(usual, made_up_corpus(every_kind_of_field, {"30"}, {}, 2));
}

TEST(Corpus, CountsGoToRequirementsAndTheOtherTypesFollow) {
  const auto tally = [](const Texts& counts) {
    std::map<std::string, int> of_type;
    for (const std::string& type : json_column(made_up_corpus(circles, counts), "*")) {
      ++of_type[type];
    }
    return std::vector{of_type["\"a\""], of_type["\"b\""], of_type["\"c\""], of_type["\"key\""]};
  };
  EXPECT_THAT(tally({}), ElementsAre(100, 100, 14, 14));
  EXPECT_THAT(tally({"b=3", "5", "key=0"}), ElementsAre(5, 3, 8, 0));
}

TEST(Corpus, ASeedGivesTheSameCorpusEverywhere) {
  EXPECT_EQ(made_up_corpus("requirement r { status string; n list<float>; up r; }", {"2"}),
            R"({"#":"r-1","*":"r",)"
            R"(":":"The fan controller shall enable the motor within 10 ms during a test.",)"
            R"("status":"rejected","n":[],"up":null})"
            "\n"
            R"({"#":"r-2","*":"r",)"
            R"(":":"The filter controller shall halt the alarm within 10 ms after a fault.",)"
            R"("status":"reviewed","n":[2.0],"up":"r-1"})"
            "\n");
}

TEST(Corpus, APatternThatCannotFitIsRefusedBeforeAnyOutput) {
  const Table cases{
      {"need.level=S", "<need.level>:1:1: this gives a string, where the field needs an integer"},
      {"need.steps=N F", "<need.steps>:1:3: this gives a float, where the field needs an integer"},
      {"need.on=N[0,2]", "<need.on>:1:1: this may give 2, where the field needs a boolean"},
      {"need.flags.key=N[-1,1]", "<need.flags.key>:1:1: this may give -1, where"},
      {"need.parts=N[1,11]",
       "<need.parts>:1:1: this may give 11, where the field needs a link to one of 10 records"},
      {"need.share=F F", "<need.share>:1:1: the pattern may give several values"},
      {R"(need.level=(N[0,1]) N{\1})", "<need.level>:1:1: the pattern may give no value"},
      {"need.text=C{600000}", "<need.text>:1:1: the output would be longer than 1,048,576 bytes"},
      {"need.text=S[", "<need.text>:1:3: expected ','"},
      {"need.tags.key=S", "crosscheck: 'tags' has type set<string>, and so no keys"},
      {"need.lvl=N", "crosscheck: --field names 'lvl', which is no field of 'need'"},
      {"needs.level=N", "crosscheck: --field names the unknown type 'needs'"},
      {"level=N", "crosscheck: --field does not take 'level=N'"},
  };
  for (const auto& [option, expected] : cases) {
    EXPECT_THAT(made_up_corpus(every_kind_of_field, {}, {option}), StartsWith(expected));
  }
}

TEST(Corpus, ManyLinksToLongIdsAreRefused) {
  EXPECT_EQ(made_up_corpus("requirement r { id string; up list<r>; }", {"1"},
                           {"r.id=S[100000,100000,]", "r.up=N[1,1]{100000}"}),
            "crosscheck: the links in one field of 'r' would be longer than 16,777,216 bytes");
}

TEST(Corpus, BadCountsAreRefused) {
  for (const std::string count : {"-1", "need=", "1e3", "4000000001"}) {
    EXPECT_EQ(made_up_corpus(every_kind_of_field, {count}),
              "crosscheck: --count does not take '" + count + "'");
  }
  EXPECT_EQ(made_up_corpus(every_kind_of_field, {"x=1"}),
            "crosscheck: --count names the unknown type 'x'");
  EXPECT_EQ(made_up_corpus(every_kind_of_field, {"0"}),
            "crosscheck: the corpus would have no records");
}

}  // namespace
}  // namespace crosscheck::tests
