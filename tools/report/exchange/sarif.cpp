#include "tools/report/exchange/sarif.h"

#include <algorithm>
#include <cstdint>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "engine/crosscheck.h"
#include "ir/base/json.h"
#include "ir/base/wording.h"
#include "tools/report/common/buffer.h"
#include "tools/report/common/status.h"
#include "tools/report/exchange/phrases.h"

namespace crosscheck::tools {
namespace {

using namespace exchange;

constexpr std::string_view schema =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
constexpr std::size_t longest_line = 1000;

// Each of these gives JSON, or nothing where there is nothing to say.

std::string string_or_nothing(std::string_view text) {
  std::string json;
  if (!text.empty()) {
    ir::append_json_string(json, text);
  }
  return json;
}

std::string json_array(const std::vector<std::string>& items, std::string_view separator = ",") {
  return items.empty() ? "" : fmt::format("[{}]", fmt::join(items, separator));
}

template <class Texts>
std::string json_strings(const Texts& texts) {
  std::vector<std::string> items;
  for (const std::string_view text : texts) {
    ir::append_json_string(items.emplace_back(), text);
  }
  return json_array(items);
}

std::string json_object(std::initializer_list<std::pair<std::string_view, std::string>> members) {
  std::string json;
  for (const auto& [key, value] : members) {
    if (!value.empty()) {
      json.append(json.empty() ? "{\"" : ",\"").append(key).append("\":").append(value);
    }
  }
  return json.empty() ? json : json + '}';
}

/// Even in a plain message, "{0}" is a placeholder and "[a](b)" a link. Brackets are escaped only
/// where they could be misread, since not every viewer takes the backslashes off.
std::string literal(std::string_view text, bool is_in_link = false) {
  const bool escapes_brackets =
      is_in_link ||
      std::ranges::any_of(
          std::initializer_list<const char*>{"](", "\\[", "\\]", "\\\\"},
          [&](const char* pair) { return text.find(pair) != std::string_view::npos; });
  std::string escaped;
  for (const char byte : text) {
    if (byte == '{' || byte == '}') {
      escaped += byte;
    } else if (escapes_brackets && (byte == '[' || byte == ']' || byte == '\\')) {
      escaped += '\\';
    }
    escaped += byte;
  }
  return escaped;
}

std::string literal_line(std::string_view text) {
  return literal(one_line(text, longest_line));
}

std::string message(std::string_view escaped) {
  return json_object({{"text", string_or_nothing(escaped)}});
}

/// FNV-1a of the parts of the finding's identity, each as "LENGTH:BYTES". Users store it, so any
/// other recipe needs another key than "crosscheck/v1".
std::string fingerprint(const Entry& entry) {
  std::uint64_t hash = 0xcbf29ce484222325;
  const auto mix = [&](std::string_view part) {
    for (const char byte : fmt::format("{}:{}", part.size(), part)) {
      hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
    }
  };
  mix(entry.rule.name);
  mix(entry.finding.detail);
  if (is_counterexample(entry.finding)) {
    mix(std::to_string(entry.finding.error_type));
  } else {
    mix(entry.finding.error.empty() ? "" : "error");
  }
  std::ranges::for_each(entry.finding.records, mix);
  return fmt::format("{:016x}", hash);
}

std::string percent_encoded(std::string_view path) {
  std::string uri;
  for (const char byte : path) {
    if ((byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') ||
        (byte >= '0' && byte <= '9') || std::string_view("/-._~").find(byte) != std::string::npos) {
      uri += byte;
    } else {
      uri += fmt::format("%{:02X}", static_cast<unsigned char>(byte));
    }
  }
  return uri;
}

std::string physical_location(const Place& place) {
  if (place.path.empty()) {
    return "";
  }
  const std::string uri = percent_encoded(portable_path(place.path));
  const bool is_relative = !uri.starts_with('/');

  // A row of a sheet is no line of the file.
  const bool has_line = place.line > 0 && place.sheet.empty();
  return json_object(
      {{"artifactLocation",
        json_object({{"uri", string_or_nothing(is_relative ? uri : "file://" + uri)},
                     {"uriBaseId", is_relative ? R"("%SRCROOT%")" : ""}})},
       {"region", has_line ? fmt::format(R"({{"startLine":{}}})", place.line) : ""}});
}

/// The result's own location has the number 0, and related ones count from 1.
std::string location(std::size_t number, std::string_view record, const RecordInfo& info) {
  const Place& place = info.place;
  return json_object(
      {{"id", number == 0 ? "" : std::to_string(number)},
       {"physicalLocation", physical_location(place)},
       {"logicalLocations",
        '[' +
            json_object({{"fullyQualifiedName", string_or_nothing(legible(record))},
                         {"kind", R"("resource")"}}) +
            ']'},
       {"message", message(literal_line(info.sentence))},
       {"properties", place.sheet.empty()
                          ? ""
                          : json_object({{"sheet", string_or_nothing(legible(place.sheet))},
                                         {"row", std::to_string(place.line)}})}});
}

std::vector<std::string> related_locations(const Entry& entry) {
  const Finding& finding = entry.finding;
  std::vector<std::string> related;
  for (std::size_t i = 1; i < finding.records.size(); ++i) {
    related.push_back(location(i, finding.records[i], entry.info(finding.records[i])));
  }
  if (!finding.records.empty()) {
    for (std::size_t i = 1; i < finding.places.size(); ++i) {
      related.push_back(
          location(related.size() + 1, finding.records.front(), {finding.places[i], {}}));
    }
  }
  return related;
}

/// It links to the other records, since GitHub shows a related location only through a link.
std::string result_message(const Entry& entry) {
  const Finding& finding = entry.finding;
  std::string text = literal_line(headline(entry));
  for (std::size_t i = 0; i < finding.records.size(); ++i) {
    const Place place = entry.info(finding.records[i]).place;
    const std::string name =
        one_line(fmt::format("{}{}", finding.records[i],
                             place.sheet.empty() ? "" : " at " + to_string(place)),
                 longest_line);
    text += i == 0 ? "\n" : ", ";
    text += i == 0 || place.path.empty() ? literal(name)
                                         : fmt::format("[{}]({})", literal(name, true), i);
  }

  if (const std::string distinction = distinction_of(finding); !distinction.empty()) {
    text += (finding.records.empty() ? "\n" : ": ") + literal_line(distinction);
  }
  for (const std::string& remark : remarks(finding)) {
    text += '\n' + literal_line(remark);
  }
  return message(text);
}

const char* baseline_state(State state) {
  if (state == State::resolved || state == State::unchecked) {
    return "absent";
  }
  return state == State::added ? "new" : "unchanged";
}

/// SARIF wants the list on every result or on none.
std::string suppressions(const Entry& entry) {
  if (entry.state != State::waived && entry.state != State::newly_waived) {
    return "[]";
  }
  return json_array(
      {json_object({{"kind", R"("external")"},
                    {"status", R"("accepted")"},
                    {"justification", string_or_nothing(legible(entry.finding.reason))}})});
}

std::string result(const Entry& entry, std::size_t rule_index, bool is_diff) {
  const Finding& finding = entry.finding;
  const bool has_records = !finding.records.empty();
  const std::string_view first = has_records ? finding.records.front() : entry.rule.name;
  RecordInfo info = has_records ? entry.info(first) : RecordInfo();
  info.place = finding.places.empty() ? entry.place() : finding.places.front();
  const std::string error_type =
      is_counterexample(finding) ? std::to_string(finding.error_type) : "";

  // GitHub reads only the second key. Left to itself it hashes the line, which findings may share.
  const std::string hash = string_or_nothing(fingerprint(entry));
  return json_object(
      {{"ruleId", string_or_nothing(entry.rule.name)},
       {"ruleIndex", std::to_string(rule_index)},
       {"level", string_or_nothing(name_of(entry.rule.severity))},
       {"message", result_message(entry)},
       {"locations", json_array({location(0, first, info)})},
       {"relatedLocations", json_array(related_locations(entry))},
       {"partialFingerprints",
        json_object({{"crosscheck/v1", hash}, {"primaryLocationLineHash", hash}})},
       {"baselineState", is_diff ? string_or_nothing(baseline_state(entry.state)) : ""},
       {"suppressions", suppressions(entry)},
       {"properties", json_object({{"records", json_strings(finding.records)},
                                   {"detail", string_or_nothing(finding.detail)},
                                   {"errorType", error_type},
                                   {"error", string_or_nothing(finding.error)}})}});
}

std::string descriptor(const RuleSummary& rule) {
  const std::string full = one_line(rule.description, longest_line);
  const std::string description = full.empty() ? one_line(rule.name, longest_line) : full;
  const std::size_t stop = std::min(description.find(". "), description.size());

  std::set<std::string> tags;
  for (const std::string& tag : rule.tags) {
    tags.insert(legible(tag));
  }
  return json_object(
      {{"id", string_or_nothing(rule.name)},
       {"shortDescription", message(literal(description.substr(0, stop + 1)))},
       {"fullDescription", message(literal(description))},
       {"help", message(literal(rule.definition.empty() ? description : legible(rule.definition)))},
       {"defaultConfiguration",
        json_object({{"level", string_or_nothing(name_of(rule.severity))}})},
       {"properties",
        json_object({{"id", string_or_nothing(legible(rule.id))},
                     {"classification", string_or_nothing(legible(rule.classification))},
                     {"tags", json_strings(tags)},
                     {"dependsOn", json_strings(rule.depends_on)},
                     {"runsAfter", json_strings(rule.runs_after)},
                     {"status", rule.status ? string_or_nothing(name_of(*rule.status)) : ""},
                     {"successes", json_strings(rule.successes)},
                     {"unchecked", json_strings(rule.unchecked)}})}});
}

void add_notifications(const RuleSummary& rule, std::size_t rule_index,
                       std::vector<std::string>& notifications) {
  const char* kind = rule.is_computation() ? "computation" : "rule";
  const auto add = [&](Severity level, const std::string& text) {
    notifications.push_back(json_object(
        {{"level", string_or_nothing(name_of(level))},
         {"message", message(literal_line(fmt::format("The {} '{}' {}.", kind, rule.name, text)))},
         {"associatedRule", json_object({{"id", string_or_nothing(rule.name)},
                                         {"index", std::to_string(rule_index)}})},
         {"locations", rule.place ? json_array({json_object(
                                        {{"physicalLocation", physical_location(*rule.place)}})})
                                  : ""}}));
  };
  if (const std::string gap = gap_in(rule); is_disabled(rule)) {
    add(Severity::note, "is " + gap);
  } else if (!gap.empty()) {
    add(is_skipped(rule) ? Severity::warning : Severity::error, "is " + gap);
  }
  if (rule.errors > 0) {
    add(Severity::error, rule.status
                             ? "is ill-defined"
                             : "could not be evaluated for " + ir::counted(rule.errors, "tuple"));
  }
}

/// The members of the run that come before its results.
std::string tool_and_invocation(const Summary& summary, const std::vector<Account>& accounts) {
  std::vector<std::string> rules;
  std::vector<std::string> notifications;
  for (const Account& account : accounts) {
    // The errors of a rule that has gone are not this run's.
    if (account.is_current()) {
      add_notifications(account.rule(), rules.size(), notifications);
    }
    rules.push_back(descriptor(account.rule()));
  }

  const std::string driver = json_object({{"name", R"("Crosscheck")"},
                                          {"version", string_or_nothing(version())},
                                          {"rules", json_array(rules, ",\n")}});
  const std::string invocation =
      json_object({{"executionSuccessful", summary.is_complete() ? "true" : "false"},
                   {"toolExecutionNotifications", json_array(notifications, ",\n")}});
  return fmt::format("\"tool\":{{\"driver\":{}}},\n\"invocations\":[{}]", driver, invocation);
}

}  // namespace

void write_sarif(const Results& results, Output& output) {
  const std::vector<Account> accounts = Account::all_in(results);
  Buffer buffer(output);
  buffer.write(
      fmt::format("{{\"$schema\":\"{}\",\"version\":\"2.1.0\",\"runs\":[{{\n{},\n\"results\":[",
                  schema, tool_and_invocation(results.report.summary(), accounts)));

  std::string_view separator = "\n";
  for (std::size_t index = 0; index < accounts.size(); ++index) {
    for (const State state : {State::open, State::added, State::unchanged, State::newly_waived,
                              State::waived, State::resolved, State::unchecked}) {
      accounts[index].for_each(state, [&](const Entry& entry) {
        buffer.write(std::exchange(separator, ",\n"));
        buffer.write(result(entry, index, results.diff != nullptr));
      });
    }
  }
  buffer.write("\n]}]}\n");
  buffer.flush();
}

}  // namespace crosscheck::tools
