#include "tools/report/exchange/markdown.h"

#include <algorithm>
#include <cctype>
#include <functional>
#include <utility>

#include <fmt/format.h>

#include "ir/base/wording.h"
#include "tools/report/common/status.h"
#include "tools/report/exchange/markdown_text.h"
#include "tools/report/exchange/phrases.h"

namespace crosscheck::tools {
namespace {

using namespace exchange;
using ir::counted;
using ir::with_commas;

// GitHub takes 65,536 characters. Counting bytes errs on the safe side, and the rest is for the
// closing line and for what a script puts around the report.
constexpr std::size_t most_bytes = 64'000;

constexpr std::size_t most_rows = 40;
constexpr std::size_t most_bytes_of_operations = 16'000;
constexpr std::size_t most_messages = 3;
constexpr std::size_t most_records = 8;
constexpr std::size_t most_remarks = 4;
constexpr std::size_t longest_name = 100;
constexpr std::size_t longest_text = 400;

std::string capitalized(std::string text) {
  text.front() = static_cast<char>(std::toupper(text.front()));
  return text;
}

std::size_t count_listed(const Account& account, const Results& results) {
  std::size_t sum = 0;
  for (const State state : listed_states(results)) {
    sum += account.count(state);
  }
  return sum;
}

std::string caveat(const Account& account) {
  const RuleSummary& rule = account.rule();
  std::string text = gap_in(rule);
  if (text.empty() && account.count(State::unchecked) > 0) {
    return "not checked";
  }
  if (account.is_current() && rule.errors > 0) {
    text += fmt::format("{}{} not evaluated", text.empty() ? "" : "; ", with_commas(rule.errors));
  }
  return text;
}

std::string table_row(const Account& account, bool is_diff) {
  const auto sum = [&](auto... states) { return with_commas((account.count(states) + ...)); };
  const std::string changes =
      is_diff ? fmt::format(" {} | {} |", sum(State::added), sum(State::resolved)) : "";
  return fmt::format(
      "| {} | {} |{} {} | {} | {} |\n", in_cell(code(account.rule().name, longest_name)),
      name_of(account.rule().severity), changes, sum(State::open, State::added, State::unchanged),
      sum(State::waived, State::newly_waived), in_cell(prose(caveat(account), longest_name)));
}

/// It has the rules with something to list, or with a caveat.
std::string table(const Results& results, const std::vector<Account>& accounts) {
  const bool is_diff = results.diff != nullptr;
  std::string text = is_diff ? "\n| Rule | Severity | New | Resolved | Open | Waived | Remarks |\n"
                               "|---|---|--:|--:|--:|--:|---|\n"
                             : "\n| Rule | Severity | Open | Waived | Remarks |\n"
                               "|---|---|--:|--:|---|\n";
  std::size_t rows = 0;
  for (const Account& account : accounts) {
    if ((count_listed(account, results) > 0 || !caveat(account).empty()) && ++rows <= most_rows) {
      text += table_row(account, is_diff);
    }
  }
  if (rows > most_rows) {
    text += fmt::format("\nThe table leaves out {}.\n", counted(rows - most_rows, "more rule"));
  }
  return rows == 0 ? "" : text;
}

/// Those that need attention come first, and so are the last to be cut.
std::string table_of_operations(const Summary& summary) {
  std::vector<const RuleSummary*> operations;
  for (const RuleSummary& rule : summary.rules) {
    if (rule.status) {
      operations.push_back(&rule);
    }
  }
  std::ranges::stable_partition(operations, [](const RuleSummary* rule) {
    return rule->findings > 0 || !rule->blocked_by.empty();
  });

  std::string text = "\n| Operation | Status | Labels | Messages |\n|---|---|---|---|\n";
  std::size_t rows = 0;
  for (; rows < std::min(operations.size(), most_rows) && text.size() < most_bytes_of_operations;
       ++rows) {
    const RuleSummary& rule = *operations[rows];
    const std::string messages = fmt::to_string(fmt::join(messages_of(rule, most_messages), "; "));
    text += fmt::format("| {} | `{}` | {} | {} |\n", in_cell(code(rule.name, longest_name)),
                        name_of(rule.status.value_or(Status::not_checked)),
                        in_cell(prose(labels_of(rule), longest_name)),
                        in_cell(prose(messages, longest_text)));
  }
  if (rows < operations.size()) {
    text += fmt::format("\nThe table leaves out {}.\n",
                        counted(operations.size() - rows, "more operation"));
  }
  return rows == 0 ? "" : text;
}

std::string line_of(const Entry& entry, std::string_view record) {
  const RecordInfo info = entry.info(record);
  const std::string sentence = prose(info.sentence, longest_text);
  return fmt::format(
      "**{}**{}{}{}", code(record, longest_name),
      info.place.path.empty() ? "" : " at " + code(to_string(info.place), longest_text),
      sentence.empty() ? "" : ": ", sentence);
}

std::string item_of(const Entry& entry) {
  const Finding& finding = entry.finding;
  std::vector<std::string> lines{
      prose(finding.error.empty() ? message_of(finding) : headline(entry), longest_text)};
  const auto add = [&](const auto& all, std::size_t most, const auto& to_line) {
    for (std::size_t i = 0; i < std::min(all.size(), most); ++i) {
      lines.push_back(to_line(all[i]));
    }
    lines.push_back(all.size() > most ? fmt::format("and {} more", with_commas(all.size() - most))
                                      : "");
  };
  add(finding.records, most_records,
      [&](std::string_view record) { return line_of(entry, record); });
  lines.push_back(is_counterexample(finding) ? distinction_of(finding)
                                             : code(finding.detail, longest_text));
  add(remarks(finding), most_remarks,
      [](std::string_view remark) { return prose(remark, longest_text); });

  // A backslash at the end of a line breaks it.
  std::erase(lines, "");
  return fmt::format("- {}\n", fmt::join(lines, "\\\n  "));
}

/// The findings of one rule in one state.
struct Section {
  std::string heading;
  std::size_t findings = 0;
  std::vector<std::string> items;  // those that --show asks for, as far as they might fit
  std::size_t kept = 0;
};

Section section_of(const Account& account, State state, std::size_t shown) {
  const RuleSummary& rule = account.rule();
  const std::string description = prose(rule.description, longest_text);
  Section section;
  section.findings = account.count(state);
  section.heading =
      fmt::format("\n### {}: {} ({})\n\n{}{}", capitalized(name_of(state)),
                  code(rule.name, longest_name), counted(section.findings, name_of(rule.severity)),
                  description, description.empty() ? "" : "\n\n");

  std::size_t bytes = 0;
  account.for_some(state, [&](const Entry& entry) {
    bytes += section.items.emplace_back(item_of(entry)).size();
    return bytes < most_bytes && section.items.size() != shown;
  });
  return section;
}

/// The sections take turns, so that one long list does not crowd out the others. Returns whether
/// all their items fit.
bool share_out(std::vector<Section>& sections, std::size_t room) {
  constexpr std::size_t bytes_to_count_the_rest = 40;
  for (Section& section : sections) {
    section.kept = 0;
  }

  for (bool has_more = true; has_more;) {
    has_more = false;
    for (Section& section : sections) {
      if (section.kept == section.items.size()) {
        continue;
      }
      const std::size_t bytes =
          section.items[section.kept].size() +
          (section.kept == 0 ? section.heading.size() + bytes_to_count_the_rest : 0);
      if (bytes > room) {
        return false;
      }
      room -= bytes;
      ++section.kept;
      has_more = true;
    }
  }
  return true;
}

std::vector<Section> sections_of(const Results& results, const std::vector<Account>& accounts) {
  std::vector<Section> sections;
  std::size_t shown = results.shown;
  bool is_full = false;
  for (const State state : listed_states(results)) {
    for (const Account& account : accounts) {
      if (account.count(state) == 0) {
        continue;
      }
      if (is_full) {
        sections.emplace_back().findings = account.count(state);
        continue;
      }
      sections.push_back(section_of(account, state, shown));

      // Once the room is used up, later sections get no more turns than these, and need not be read
      // any further. After a section without a turn, the others are only counted.
      if (!share_out(sections, most_bytes)) {
        shown = std::ranges::max_element(sections, {}, &Section::kept)->kept + 1;
        is_full = sections.back().kept == 0;
      }
    }
  }
  return sections;
}

std::string lists(std::vector<Section> sections, std::size_t room) {
  const bool all_fit = share_out(sections, room);
  std::string text;
  std::size_t left_out = 0;
  for (const Section& section : sections) {
    const std::size_t rest = section.findings - section.kept;
    if (section.kept > 0) {
      text += fmt::format("{}{}{}", section.heading,
                          fmt::join(std::span(section.items).first(section.kept), ""),
                          rest == 0 ? "" : fmt::format("- ... and {} more\n", with_commas(rest)));
    }
    left_out += rest;
  }

  if (left_out > 0) {
    text += fmt::format("\n**Not listed: {}**, {}. The `csv` report has them all.\n",
                        counted(left_out, "finding"),
                        all_fit ? "past the limit of `--show`" : "to fit into a comment");
  }
  return text;
}

}  // namespace

void write_markdown(const Results& results, Output& output) {
  // What is most severe comes first, and so is the last to be cut.
  std::vector<Account> accounts = Account::all_in(results);
  std::ranges::stable_sort(accounts, std::greater(),
                           [](const Account& account) { return account.rule().severity; });

  const std::string head =
      fmt::format("## Crosscheck: {}\n{}{}", totals(results, accounts), table(results, accounts),
                  table_of_operations(results.report.summary()));
  const std::size_t room = most_bytes - std::min(head.size(), most_bytes);
  output.write(head + lists(sections_of(results, accounts), room));
}

}  // namespace crosscheck::tools
