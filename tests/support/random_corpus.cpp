#include "tests/support/random_corpus.h"

#include <cctype>

#include <fmt/format.h>

#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

const std::vector<std::string>& fields_of(const std::string& type) {
  static const std::map<std::string, std::vector<std::string>> fields{
      {"part", {"name", "marks", "whole", "pieces"}},
      {"need",
       {"level", "weight", "title", "active", "owner", "parts", "tags", "steps", "limits", "note",
        ":"}},
      {"check", {"target", "level", "title", "tags", "owner", "after"}},
  };
  return fields.at(type);
}

std::string word(Dice& dice) {
  return dice.pick<std::string>({R"("arm")", R"("arm")", R"("disarm")", R"("arm fast")", R"("Arm")",
                                 R"("land")", R"("größe")", R"("")", R"("arm fast and loose")"});
}

}  // namespace

std::string RandomRecord::json() const {
  std::string text = fmt::format(R"({{"#":"{}","*":"{}")", id, type);
  for (const auto& [name, value] : fields) {
    text += fmt::format(R"(,"{}":{})", name, value);
  }
  return text + '}';
}

RandomCorpus::RandomCorpus(Dice& dice, Size size) : dice_(dice), size_(size) {
  for (const auto& [type, count] :
       {std::pair("part", size.parts), {"need", size.needs}, {"check", size.checks}}) {
    for (std::size_t number = 0; number < count; ++number) {
      std::vector<RandomRecord>& file = files[fmt::format("f{}.json", dice.below(4))];
      file.push_back(record(type, number));
    }
  }
}

void RandomCorpus::write() const {
  for (const auto& [name, records] : files) {
    std::string text;
    for (const RandomRecord& each : records) {
      text += each.json() + '\n';
    }
    write_file("data/" + name, text);
  }
}

RandomRecord RandomCorpus::record(const std::string& type, std::size_t number) {
  RandomRecord result{
      type, fmt::format("{}{}", static_cast<char>(std::toupper(type[0])), number), {}};
  for (const std::string& field : fields_of(type)) {
    if (dice_.chance(85)) {
      result.fields[field] = value(field, number);
    }
  }
  return result;
}

template <class Make>
std::string RandomCorpus::array(Make make) {
  std::vector<std::string> members(dice_.pick<std::size_t>({0, 1, 1, 2, 2, 3}));
  for (std::string& member : members) {
    member = make();
  }
  return fmt::format("[{}]", fmt::join(members, ","));
}

std::string RandomCorpus::link(char letter, std::size_t count) {
  return count == 0
             ? "null"
             : fmt::format("\"{}{}\"", letter, dice_.chance(2) ? 999'999 : dice_.below(count));
}

/// One of the first parts, or a part written in place.
std::string RandomCorpus::part(std::size_t count) {
  if (dice_.chance(85)) {
    return link('P', count);
  }
  const std::string name = word(dice_);
  return fmt::format(R"({{"name":{},"whole":{}}})", name, link('P', count));
}

/// A part refers only to those before it, so that parts form no cycle.
std::string RandomCorpus::value(const std::string& field, std::size_t number) {
  if (field == "level") {
    return dice_.chance(4)
               ? dice_.pick<std::string>({"9223372036854775807", "-9223372036854775808"})
               : dice_.pick<std::string>({"-1", "0", "1", "1", "2", "3"});
  }
  if (field == "weight") {
    return dice_.pick<std::string>({"0", "-0.0", "0.5", "1", "2.0", "-1.25", "1e308"});
  }
  if (field == "active") {
    return dice_.chance(50) ? "true" : "false";
  }
  if (field == "tags" || field == "marks") {
    return array([&] { return word(dice_); });
  }
  if (field == "steps") {
    return array([&] { return std::to_string(dice_.below(3)); });
  }
  if (field == "limits") {
    return dice_.pick<std::string>(
        {"{}", R"({"arm":1})", R"({"arm":2})", R"({"land":0,"arm":1})", R"({"disarm":1})"});
  }
  if (field == "owner" || field == "whole") {
    return part(field == "owner" ? size_.parts : number);
  }
  if (field == "parts" || field == "pieces") {
    return array([&] { return part(field == "parts" ? size_.parts : number); });
  }
  if (field == "after") {
    return array([&] { return link('C', size_.checks); });
  }
  return field == "target" ? link('N', size_.needs) : word(dice_);
}

}  // namespace crosscheck::tests
