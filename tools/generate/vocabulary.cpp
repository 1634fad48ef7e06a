#include "tools/generate/vocabulary.h"

#include <array>
#include <map>

#include <fmt/core.h>

#include "ir/base/utf8.h"

namespace crosscheck::tools {
namespace {

constexpr std::array things{"pump",    "valve", "sensor", "motor", "door",   "brake",
                            "display", "alarm", "heater", "fan",   "filter", "battery"};

// Opposites and near synonyms, for the rules that ask the thesaurus.
constexpr std::array verbs{"open", "close", "start", "stop", "halt", "enable", "disable", "check"};

constexpr std::array statuses{"draft", "reviewed", "approved", "rejected"};
constexpr std::array priorities{"low", "medium", "high"};
constexpr std::array occasions{"at start-up", "on request", "after a fault", "during a test",
                               "on loss of power"};

/// Takes the word that the last digit of `number` names, in the base of the list's size.
template <std::size_t Size>
const char* take(const std::array<const char*, Size>& words, std::uint64_t& number) {
  const char* word = words[number % Size];
  number /= Size;
  return word;
}

std::string thing(std::uint64_t number) {
  const char* word = take(things, number);
  return number == 0 ? word : fmt::format("{} {}", word, number + 1);
}

/// The number gives the deadline and seeds the rest, so that few choices still use all the words.
std::string sentence(std::uint64_t number) {
  std::uint64_t digits = Random(number).next();
  const char* subject = take(things, digits);
  const char* modal = digits % 5 == 0 ? "shall not" : "shall";
  digits /= 5;
  const char* verb = take(verbs, digits);
  const char* object = take(things, digits);
  const char* occasion = take(occasions, digits);
  return fmt::format("The {} controller {} {} the {} within {} ms {}.", subject, modal, verb,
                     object, (number / 100 + 1) * 10, occasion);
}

}  // namespace

Topic topic_of(std::string_view field_name) {
  static const std::map<std::string, Topic> topics{
      {"action", Topic::verb},        {"operation", Topic::verb},
      {"verb", Topic::verb},          {"state", Topic::status},
      {"status", Topic::status},      {"priority", Topic::priority},
      {"risk", Topic::priority},      {"severity", Topic::priority},
      {"content", Topic::sentence},   {"description", Topic::sentence},
      {"rationale", Topic::sentence}, {"sentence", Topic::sentence},
      {"statement", Topic::sentence}, {"summary", Topic::sentence},
      {"text", Topic::sentence},      {"title", Topic::sentence},
  };
  const auto known = topics.find(ir::to_lower(field_name.substr(field_name.rfind('_') + 1)));
  return known == topics.end() ? Topic::thing : known->second;
}

std::string made_up(Topic topic, std::uint64_t choices, Random& random) {
  switch (topic) {
    case Topic::verb:
      return verbs[random.below(verbs.size())];
    case Topic::status:
      return statuses[random.below(statuses.size())];
    case Topic::priority:
      return priorities[random.below(priorities.size())];
    case Topic::sentence:
      return sentence(random.below(choices));
    case Topic::thing:
      break;
  }
  return thing(random.below(choices));
}

}  // namespace crosscheck::tools
