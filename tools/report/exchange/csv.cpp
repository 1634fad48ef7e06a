#include "tools/report/exchange/csv.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "ir/base/utf8.h"
#include "tools/report/common/buffer.h"
#include "tools/report/common/status.h"
#include "tools/report/exchange/phrases.h"

namespace crosscheck::tools {
namespace {

using namespace exchange;

// Without the mark, Excel reads the bytes in the machine's code page.
constexpr std::string_view header =
    "\xEF\xBB\xBFrule,severity,state,message,record_1,place_1,text_1,record_2,place_2,text_2,"
    "more_records,detail,error,remarks,rule_id,classification";
constexpr std::string_view header_for_machines = ",error_type,status,tags";
constexpr std::size_t records_with_columns = 2;

bool starts_like_formula(std::string_view text) {
  // Some locales take the full-width signs as well, and '#' starts an error value.
  static constexpr std::array<std::string_view, 10> signs{
      "=", "+", "-", "@", "#", "\t", "\uFF1D", "\uFF0B", "\uFF0D", "\uFF20"};
  text.remove_prefix(std::min(text.find_first_not_of(" \n"), text.size()));
  return std::ranges::any_of(signs, [&](std::string_view sign) { return text.starts_with(sign); });
}

/// Whether a word may be part of a number, a date or a time.
bool goes_with_digits(std::string_view word) {
  static constexpr std::array<std::string_view, 16> words{
      "january",   "february", "march",    "april",    "may", "june", "july", "august",
      "september", "october",  "november", "december", "am",  "pm",   "e",    "t"};
  return std::ranges::any_of(words, [&](std::string_view known) {
    return word == known || (word.size() >= 3 && known.starts_with(word));
  });
}

/// Such as 003, 3.10, 1E5, 1-2, MAR-1 or TRUE.
bool looks_like_value(std::string_view text) {
  constexpr std::size_t longest_value = 400;
  if (text.size() > longest_value) {
    return false;
  }

  const std::string lower = ir::to_lower(text) + ' ';
  bool has_digits = false;
  for (std::size_t word = 0, next = 0; next < lower.size();) {
    const std::size_t at = next;
    const char32_t code_point = ir::next_code_point(lower, next);
    if (ir::is_letter(code_point)) {
      continue;
    }
    if (at > word && !goes_with_digits(std::string_view(lower).substr(word, at - word))) {
      return lower == "true " || lower == "false ";
    }
    has_digits |= ir::is_digit_or_mark(code_point);
    word = next;
  }
  return has_digits;
}

/// Excel counts in the units of UTF-16, and spills a longer cell into the next row.
void cut_to_fit(std::string& text) {
  constexpr std::size_t longest_cell = 32'767;
  constexpr std::string_view ellipsis = "...";
  std::size_t units = 0;
  std::size_t kept = 0;
  if (text.size() > longest_cell) {
    for (std::size_t at = 0; at < text.size();) {
      units += ir::next_code_point(text, at) > 0xFFFF ? 2 : 1;
      if (units > longest_cell) {
        text.replace(kept, std::string::npos, ellipsis);
        return;
      }
      kept = units + ellipsis.size() <= longest_cell ? at : kept;
    }
  }
}

void append_cell(std::string& row, std::string_view value) {
  std::string text = legible(value);

  // An apostrophe of the text's own gets one too, so that a program can always take one off.
  if (starts_like_formula(text) || looks_like_value(text) || text.starts_with('\'')) {
    text.insert(0, 1, '\'');
  }
  cut_to_fit(text);

  // A spreadsheet that guesses the separator may split at semicolons and tabs as well.
  if (text.find_first_of(",;\t\"\n") == std::string::npos) {
    row += text;
    return;
  }
  row += '"';
  for (const char byte : text) {
    row.append(byte == '"' ? 2 : 1, byte);
  }
  row += '"';
}

std::string row_of(const Entry& entry, std::string_view state, bool has_machines) {
  const Finding& finding = entry.finding;
  std::string row;
  const auto cells = [&](std::initializer_list<std::string_view> values) {
    for (const std::string_view value : values) {
      append_cell(row, value);
      row += ',';
    }
  };
  cells({entry.rule.name, name_of(entry.rule.severity), state, message_of(finding)});

  // With its type before it, an ID such as 003 is no number, and needs no apostrophe.
  std::vector<std::string_view> records = finding.records;
  records.resize(std::max(records.size(), records_with_columns));
  for (std::size_t i = 0; i < records_with_columns; ++i) {
    const std::string_view record = records[i];
    RecordInfo info = record.empty() ? RecordInfo() : entry.info(record);
    info.place = i == 0 && entry.rule.status ? entry.place() : info.place;
    cells({record, place_text(info.place), info.sentence});
  }

  cells({fmt::to_string(fmt::join(std::span(records).subspan(records_with_columns), "\n")),
         finding.detail, finding.error, fmt::to_string(fmt::join(remarks(finding), "\n")),
         entry.rule.id, entry.rule.classification});
  if (has_machines) {
    // This one is a number, and is to be taken for one.
    row += is_counterexample(finding) ? fmt::format("{},", finding.error_type) : ",";
    cells({entry.rule.status ? name_of(*entry.rule.status) : "",
           fmt::to_string(fmt::join(entry.rule.tags, ", "))});
  }
  row.pop_back();
  return row + "\r\n";
}

/// Saved reports have no statuses, so there only a finding can tell.
bool is_of_machine(const Account& account, const Results& results) {
  bool is_operation = account.rule().status.has_value();
  for (const State state : listed_states(results)) {
    account.for_some(state, [&](const Entry& entry) {
      is_operation |= is_counterexample(entry.finding);
      return false;
    });
  }
  return is_operation;
}

}  // namespace

void write_csv(const Results& results, Output& output) {
  const std::vector<Account> accounts = Account::all_in(results);
  const bool has_machines = std::ranges::any_of(
      accounts, [&](const Account& account) { return is_of_machine(account, results); });

  Buffer buffer(output);
  buffer.write(fmt::format("{}{}\r\n", header, has_machines ? header_for_machines : ""));
  for (const Account& account : accounts) {
    for (const State state : listed_states(results)) {
      account.for_each(state, [&](const Entry& entry) {
        buffer.write(row_of(entry, name_of(state), has_machines));
      });
    }

    const RuleSummary& rule = account.rule();
    const auto write_about_rule = [&](std::string_view state, const std::string& message) {
      Finding about;
      about.message = message;
      buffer.write(row_of({rule, about, State::unchecked, results.report}, state, has_machines));
    };

    // Without a row of its own, a rule that was not checked would pass for one that found nothing.
    if (const std::string gap = gap_in(rule); rule.status) {
      write_about_rule("operation", gap);
    } else if (!gap.empty()) {
      write_about_rule(is_skipped(rule) ? "blocked" : "incomplete", gap);
    }
    for (const std::string& message : messages_of(rule)) {
      write_about_rule("message", message);
    }
  }
  buffer.flush();
}

}  // namespace crosscheck::tools
