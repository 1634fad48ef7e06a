// Routes changed requirements, by conditions that could come from a file or a database.

#include <algorithm>
#include <iostream>

#include "engine/matcher.h"

namespace {

using crosscheck::Matcher;
using crosscheck::Value;

Matcher::Action say(const std::string& advice) {
  return [advice](const Value& id) { return Value(std::string(id.string()) + ": " + advice); };
}

Value commas(std::span<const Value> arguments) {
  const std::string_view text = arguments.empty() ? "" : arguments[0].string();
  return std::int64_t{std::ranges::count(text, ',')};
}

void triage() {
  Matcher matcher({.skip_bad_rules = true});
  matcher.add_function("commas", commas);
  matcher.add("critical", "safety.level >= 3", say("ask the safety board"));
  matcher.add("long", "commas(text) > 1", say("split it up"));
  matcher.add("stale", R"(status == "draft" && age > 90)", say("remind the owner"));
  matcher.add("everything", "true", say("log it"));
  matcher.remove("everything");

  // The second fact has no "safety", so that rule fails for it, and is skipped.
  for (const char* json : {
           R"({"id": "REQ-7", "text": "Stop, hold, and report.", "safety": {"level": 4}})",
           R"({"id": "REQ-9", "text": "Be quiet.", "status": "draft", "age": 200})",
       }) {
    const Value fact = Value::parse(json);
    for (const Matcher::Rule* rule : matcher.match(fact)) {
      std::cout << rule->execute(fact.find("id").value_or("?")).string() << '\n';
    }
  }
}

}  // namespace

int main() {
  try {
    triage();
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
