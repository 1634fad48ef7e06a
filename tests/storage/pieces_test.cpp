// However a file is cut into pieces, and whatever edits lead to it, it gives the records, places
// and errors of a cold read of the whole on one thread.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "ir/languages/compile.h"
#include "tests/support/loaded_file.h"
#include "tests/support/random_exports.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

class Pieces : public testing::TestWithParam<std::string> {
 protected:
  LoadedFile file_of(const RandomExport& exported, storage::Cutting cutting, std::size_t threads) {
    return {program->model, exported.path(), exported.sources(), cutting, threads};
  }

  static storage::Cutting random_cutting(Dice& dice) {
    return {dice.pick<std::size_t>({1, 50, 200, 700}), dice.pick<std::size_t>({0, 100, 600}),
            dice.chance(75)};
  }

  Workspace workspace;
  std::unique_ptr<const ir::Program> program = ir::compile({{"model.txt", export_model}});
};

TEST_P(Pieces, AnyCuttingGivesWhatTheWholeDoes) {
  int sound_and_cut = 0;
  const int seeds = seed_count(100);
  for (int seed = 0; seed < seeds; ++seed) {
    Dice dice(seed);
    const RandomExport exported(GetParam(), dice);
    const std::string text = seed % 2 == 0 ? exported.text() : exported.damaged(exported.text());
    const std::string bytes = exported.bytes_of(text);
    SCOPED_TRACE(fmt::format("seed {}\n{}", seed, text));

    LoadedFile whole = file_of(exported, storage::Cutting::none(), 1);
    LoadedFile cut = file_of(exported, random_cutting(dice), 2);
    ASSERT_EQ(cut.read(bytes), whole.read(bytes));
    ASSERT_EQ(cut.warnings, whole.warnings);
    sound_and_cut += !cut.has_failed && cut.pieces() > 3 ? 1 : 0;
  }
  EXPECT_GE(sound_and_cut, seeds / 5);
}

TEST_P(Pieces, AnyEditsGiveWhatAColdReadDoes) {
  for (int seed = 0; seed < seed_count(12); ++seed) {
    Dice dice(seed);
    RandomExport exported(GetParam(), dice);
    LoadedFile updated = file_of(exported, random_cutting(dice), 2);

    std::string text = exported.text();
    for (int step = 0; step < 15; ++step) {
      const std::string bytes = exported.bytes_of(text);
      SCOPED_TRACE(fmt::format("seed {}, step {}\n{}", seed, step, text));
      LoadedFile cold = file_of(exported, storage::Cutting::none(), 1);
      ASSERT_EQ(updated.read(bytes), cold.read(bytes));

      if (!cold.has_failed && dice.chance(50)) {
        text = exported.damaged(text);
      } else {
        exported.edit();
        text = exported.text();
      }
    }
  }
}

TEST_P(Pieces, AnEditParsesLittleOfTheFile) {
  std::size_t parsed_at_first = 0;
  std::size_t parsed_again = 0;
  for (int seed = 0; seed < 10; ++seed) {
    Dice dice(seed);
    const RandomExport exported(GetParam(), dice);
    LoadedFile file = file_of(exported, {200, 400}, 2);
    std::string text = exported.text();
    file.read(exported.bytes_of(text));
    const bool is_never_cut = GetParam().ends_with("yaml") && text.find('\n') == std::string::npos;
    if (file.has_failed || is_never_cut) {
      continue;
    }
    parsed_at_first += file.rows_parsed;

    // It is the last that the chosen version of needs has too.
    text.insert(text.rfind("pump"), "new ");
    file.read(exported.bytes_of(text));
    EXPECT_GT(file.entries_added, 0) << text;
    parsed_again += file.rows_parsed;
  }
  EXPECT_LT(3 * parsed_again, parsed_at_first);
}

INSTANTIATE_TEST_SUITE_P(, Pieces, testing::ValuesIn(export_layouts()), [](const auto& each) {
  std::string name = each.param;
  name[name.find('.')] = '_';
  return name;
});

}  // namespace
}  // namespace crosscheck::tests
