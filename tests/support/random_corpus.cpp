#include "tests/support/random_corpus.h"

#include <cctype>
#include <filesystem>
#include <utility>

#include <fmt/format.h>

#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

const std::vector<std::string>& fields_of(const std::string& type) {
  static const std::map<std::string, std::vector<std::string>> fields{
      {"part", {"name", "marks", "whole", "pieces", ":"}},
      {"need",
       {"level", "weight", "title", "active", "owner", "parts", "tags", "steps", "limits", "note",
        "keeper", "extra", ":"}},
      {"person", {"name", "boss", "part", ":"}},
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
  std::string text = fmt::format(R"({{"#":"{}{}","*":"{}")",
                                 static_cast<char>(std::toupper(type[0])), number, type);
  for (const auto& [name, value] : fields) {
    text += fmt::format(R"(,"{}":{})", name, value);
  }
  return text + '}';
}

RandomCorpus::RandomCorpus(Dice& dice, Size size) : dice_(dice), size_(size) {
  for (const auto& [type, count] : {std::pair("part", size.parts),
                                    {"need", size.needs},
                                    {"check", size.checks},
                                    {"person", size.people}}) {
    for (std::size_t number = 0; number < count; ++number) {
      std::vector<RandomRecord>& file = some_file();
      file.push_back(record(type, number));
    }
  }
}

std::vector<RandomRecord>& RandomCorpus::some_file() {
  return files_[fmt::format("data/f{}.json", dice_.below(5))];
}

std::vector<std::string> RandomCorpus::write() {
  std::map<std::string, std::string> texts;
  std::vector<std::string> changed;
  for (const auto& [path, records] : files_) {
    std::string& text = texts[path];
    for (const RandomRecord& each : records) {
      text += each.json() + '\n';
    }
    if (const auto known = written_.extract(path); known.empty() || known.mapped() != text) {
      write_file(changed.emplace_back(path), text);
    }
  }
  for (const auto& [path, text] : std::exchange(written_, texts)) {
    std::filesystem::remove(changed.emplace_back(path));
  }
  return changed;
}

void RandomCorpus::edit() {
  std::vector<RandomRecord>& file = some_file();
  const auto insert_somewhere = [&](RandomRecord added) {
    std::vector<RandomRecord>& target = some_file();
    target.insert(target.begin() + static_cast<int>(dice_.below(target.size() + 1)),
                  std::move(added));
  };

  const std::size_t kind = file.empty() ? 0 : dice_.below(40);
  if (kind < 7) {
    const auto [type, count] =
        dice_.pick<std::pair<std::string, std::size_t>>({{"part", size_.parts},
                                                         {"need", size_.needs + 3},
                                                         {"check", size_.checks + 3},
                                                         {"person", size_.people}});
    insert_somewhere(record(type, dice_.below(count)));
    return;
  }

  const auto chosen = file.begin() + static_cast<int>(dice_.below(file.size()));
  if (kind < 25) {
    const std::string field = dice_.pick(fields_of(chosen->type));
    chosen->fields[field] = value(field, chosen->number);
  } else if (kind < 27) {
    chosen->number += 1 + dice_.below(3);
  } else if (kind < 28) {
    insert_somewhere(*chosen);
  } else if (kind < 38) {
    const RandomRecord taken = *chosen;
    file.erase(chosen);
    if (kind < 32) {
      insert_somewhere(taken);
    }
  } else {
    const std::vector<RandomRecord> records = std::exchange(file, {});
    std::vector<RandomRecord>& target = some_file();
    target.insert(target.end(), records.begin(), records.end());
    std::erase_if(files_, [](const auto& entry) { return entry.second.empty(); });
  }
}

RandomRecord RandomCorpus::record(const std::string& type, std::size_t number) {
  RandomRecord result{type, number, {}};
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

/// A link, or a person written in place, whose ID others may have too.
std::string RandomCorpus::person() {
  if (dice_.chance(65)) {
    return link('P', size_.people);
  }
  const std::string id = dice_.chance(60) ? link('P', size_.people) : "null";
  return fmt::format(R"({{"#":{},{}}})", id,
                     dice_.pick<std::string>(
                         {R"("name":"arm")", R"("name":"land","boss":"P0")", R"("part":"P1")"}));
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
  if (field == "extra") {
    return dice_.pick<std::string>(
        {"1", "1.0", "2", "null", R"("arm")", "[1, 2.0]", "[]", R"({"n": 1})", R"({"n": [1]})"});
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
  if (field == "keeper" || field == "boss") {
    return person();
  }
  if (field == "owner" || field == "part" || field == "whole") {
    return part(field == "whole" ? number : size_.parts);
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
