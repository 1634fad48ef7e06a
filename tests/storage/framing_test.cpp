// However a file is cut into pieces, the same records come out, at the same places.

#include "storage/readers/json/framing.h"

#include <utility>

#include <gtest/gtest.h>
#include <simdjson.h>

#include "storage/readers/text/file_text.h"
#include "tests/support/random_rules.h"

namespace crosscheck::storage::json {
namespace {

using tests::Dice;
using Places = std::vector<std::pair<std::size_t, std::size_t>>;

std::string blank(Dice& dice) {
  return dice.pick<std::string>({"", "", "", " ", "\n", "\r\n", "\r", "\t"});
}

std::string random_string(Dice& dice) {
  std::string text = "\"";
  for (std::size_t count = dice.below(dice.chance(5) ? 200 : 8); count > 0; --count) {
    text += dice.pick<std::string>(
        {"a", "ö", "{", "}", "[", "]", ",", R"(\")", R"(\\)", R"(\\\\)", R"(\u00e4)"});
  }
  return text + '"';
}

std::string random_container(Dice& dice, bool is_object, int depth) {
  std::string text = is_object ? "{" : "[";
  for (std::size_t i = 0, count = dice.below(4); i < count; ++i) {
    text += (i > 0 ? "," : "") + blank(dice);
    text += is_object ? random_string(dice) + ':' : "";
    text += depth > 0 && dice.chance(40)
                ? random_container(dice, dice.chance(50), depth - 1)
                : dice.pick<std::string>({random_string(dice), "-1.5e3", "0", "null"});
  }
  return text + blank(dice) + (is_object ? '}' : ']');
}

std::string random_file(Dice& dice, Places& places) {
  const bool is_array = dice.chance(50);
  std::string text = blank(dice) + (is_array ? "[" : "");
  for (std::size_t count = dice.below(30); count > 0; --count) {
    text += (is_array && !places.empty() ? "," : "") + blank(dice);
    const std::size_t begin = text.size();
    text += random_container(dice, true, 3);
    places.emplace_back(begin, text.size());
  }
  return text + (is_array ? "]" : "") + blank(dice);
}

struct Frames final : FrameSink {
  bool read_unframed(std::size_t& /*offset*/) override { return false; }
  void add(const Frame& frame) override { frames.push_back(frame); }

  std::vector<Frame> frames;
};

/// The records up to the first problem, and that problem's offset.
std::pair<Places, std::optional<std::size_t>> frame_all(const std::string& text,
                                                        std::size_t piece_size) {
  const std::string padded = text + std::string(PaddedText::padding, '\0');
  const std::string_view view(padded.data(), text.size());
  const Framing framing(view, {piece_size, 0});

  simdjson::dom::parser parser;
  Places places;
  for (std::size_t piece = 0; piece < framing.pieces().size(); ++piece) {
    Frames framed;
    const std::optional<SyntaxProblem> problem = framing.frame(piece, framed);
    for (const Frame& frame : framed.frames) {
      const Outline outline(view, frame.begin);
      EXPECT_EQ(outline.problem().has_value(),
                parser.parse(text.substr(frame.begin, frame.end - frame.begin)).error() !=
                    simdjson::SUCCESS);
      if (outline.problem()) {
        return {places, outline.problem()->offset};
      }
      places.emplace_back(frame.begin, frame.end);
    }
    if (problem) {
      return {places, problem->offset};
    }
  }
  return {places, std::nullopt};
}

TEST(Framing, FindsEveryRecordAtAnyPieceSize) {
  Dice dice(1);
  for (int trial = 0; trial < 300; ++trial) {
    Places places;
    const std::string text = random_file(dice, places);
    for (const std::size_t piece_size : {64U, 192U, 1U << 20U}) {
      ASSERT_EQ(frame_all(text, piece_size), std::pair(places, std::optional<std::size_t>()))
          << text;
    }
  }
}

TEST(Framing, DamageIsFoundAtOnePlaceAtAnyPieceSize) {
  Dice dice(2);
  int refused = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    Places places;
    std::string text = random_file(dice, places);
    text.replace(dice.below(text.size() + 1), dice.chance(20) ? text.size() : 1,
                 dice.pick<std::string>({"", "\"", "\\", "{", "}", "[", "]", ",", "\n", "\xff"}));

    const auto whole = frame_all(text, 1U << 20U);
    ASSERT_EQ(frame_all(text, 64), whole) << text;
    refused += whole.second ? 1 : 0;
  }
  EXPECT_GT(refused, 750);
}

}  // namespace
}  // namespace crosscheck::storage::json
