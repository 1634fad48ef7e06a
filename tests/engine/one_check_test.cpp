// A checker for one check keeps less of its records, and reports just the same.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "engine/check/choose_projection.h"
#include "engine/session/read_program.h"
#include "tests/support/check.h"
#include "tests/support/dice.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::ElementsAre;
using Use = Options::Use;

const std::string note_model = R"(
    requirement note { id string; text string = "a default that is as long as a sentence";
                       title string; next note; }
    requirement plain { text string; }
    function same (s: string) -> string { s }
    function is_long (s: string) -> boolean { size_of s > 40 }
    function are_equal (s: string, t: string) -> boolean { s == t }
)";

/// The fields of `note` that are not interned under the rule.
Lines plain_fields(const std::string& rule) {
  write_file("rules.txt", note_model + rule);
  const auto program = engine::read_program_alone(current_project());
  const storage::Projection projection = engine::choose_projection(*program, Use::one_report);
  EXPECT_TRUE(projection.plain_text_fields_of(program->model.find_record("plain")->index).empty());

  const ir::RecordType& note = *program->model.find_record("note");
  Lines names;
  for (const std::uint32_t field : projection.plain_text_fields_of(note.index)) {
    names.push_back(note.fields[field].name);
  }
  return names;
}

TEST(OneCheck, InternsOnlyTheFieldsThatAreComparedAsTheyAre) {
  const Workspace workspace;
  EXPECT_THAT(plain_fields("rule r (a: note, b: note) { lower(a.text) == lower(b.text) }"),
              ElementsAre("id", "text", "title"));
  EXPECT_THAT(plain_fields(R"(@message("{a.title}") rule r (a: note) { is_long(a.text) })"),
              ElementsAre("id", "text", "title"));
  EXPECT_THAT(plain_fields("rule r (a: note) { a.text == a.next.title }"), ElementsAre("id"));
  EXPECT_THAT(plain_fields("rule r (a: note) { are_equal(a.id, lower(a.text)) }"),
              ElementsAre("text", "title"));
  EXPECT_THAT(plain_fields("rule r (a: note) { is_long(same(a.title)) }"),
              ElementsAre("id", "text"));
}

TEST(OneCheck, KeepsSentencesAndLinksOnlyForAWholeReport) {
  const Workspace workspace;
  write_file("rules.txt", note_model);
  write_file("data/a.json", R"({"#":"A","*":"note",":":"It shall stop.","next":"A"})");

  for (const Use use : {Use::one_report, Use::findings_only}) {
    Checker checker(current_project(), {.use = use});
    const Report& report = checker.check();
    const RecordInfo record = report.find("note@A").value_or(RecordInfo{});
    std::size_t links = 0;
    report.for_each_link([&](auto... /*names*/) { ++links; });

    EXPECT_EQ(record.place.line, 1);
    EXPECT_EQ(record.sentence, use == Use::one_report ? "It shall stop." : "");
    EXPECT_EQ(links, use == Use::one_report ? 1 : 0);
    EXPECT_THROW(checker.update(), std::logic_error);
  }
}

TEST(OneCheck, TakesNoState) {
  const Workspace workspace;
  Checker checker({.state = "state"}, {.use = Use::one_report});
  EXPECT_THROW(checker.update(), std::logic_error);
}

class RandomTexts : public testing::TestWithParam<int> {
 protected:
  std::string sentence() {
    return dice.pick<std::string>({"", "stop", "N1", "the pump shall stop within a second or two",
                                   "The pump shall stop within a second or two",
                                   " the pump shall stop within a second or two",
                                   "the größe of a pump shall be more than nothing"});
  }

  std::string fields() {
    return fmt::format(R"("title":"{}"{})", sentence(),
                       dice.chance(80) ? fmt::format(R"(,"text":"{}")", sentence()) : "");
  }

  /// Some IDs are repeated, also by a record that is written in place.
  std::string record() {
    const std::string own = fields();
    const std::size_t number = dice.below(14);
    return fmt::format(R"({{"#":"N{}","*":"note",{},"next":{}}})", number, own,
                       dice.chance(70) ? fmt::format(R"("N{}")", dice.below(14))
                                       : fmt::format(R"({{"#":"N{}",{}}})", number + 14, own));
  }

  std::string text(const std::string& variable) {
    const std::string field =
        variable + dice.pick<std::string>({".text", ".text", ".title", ".id", ".next.text"});
    return fmt::format(fmt::runtime(dice.pick<std::string>(
                           {"{}", "lower({})", "lower({})", "trim({})", "trim(lower({}))",
                            "replace({}, `xyz`, \"\")", "same({})", "same(lower({}))"})),
                       field);
  }

  std::string condition() {
    const std::string left = text("a");
    const std::string right = text("b");
    return fmt::format(fmt::runtime(dice.pick<std::string>(
                           {"{} == {}", "{} != {}", "{} < {}", "{} include {}", "are_equal({}, {})",
                            "similarity({}, {}) > 0.8", "{} in words({})", "synonym({}, {})"})),
                       left, right);
  }

  static Lines with_messages(const Options& options) {
    Checker checker(current_project(), options);
    const Report& report = checker.check();
    Lines lines;
    merge(report, FindingSet(), [&](const RuleSummary& rule, Finding& finding, Having /*having*/) {
      lines.push_back(describe(rule.name, finding) + ": " + finding.message);
    });
    return lines;
  }

  Workspace workspace;
  Dice dice{static_cast<std::uint64_t>(GetParam())};
};

TEST_P(RandomTexts, GiveTheSameFindingsForEveryUse) {
  write_file("words/synonym", "stop: halt\n");
  write_file("words/antonym", "");
  std::string records;
  for (int i = 0; i < 20; ++i) {
    records += record() + '\n';
  }
  write_file("data/a.json", records);

  for (int i = 0; i < 25; ++i) {
    const std::string rule =
        R"(@message("{a.text}") rule r (a: note, b: note) {)" + condition() + '}';
    write_file("rules.txt", note_model + rule);
    const Lines wanted = with_messages({.naive = true});
    for (const Use use : {Use::one_report, Use::findings_only}) {
      ASSERT_EQ(with_messages({.naive = dice.chance(30), .use = use}), wanted) << rule;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomTexts, testing::Range(1, 1 + seed_count(12)));

}  // namespace
}  // namespace crosscheck::tests
