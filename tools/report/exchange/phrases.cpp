#include "tools/report/exchange/phrases.h"

#include <filesystem>

#include <fmt/format.h>

#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "tools/report/common/status.h"

namespace crosscheck::tools::exchange {

std::string legible(std::string_view text) {
  std::string shown;
  shown.reserve(text.size());
  for (std::size_t end = 0; end < text.size();) {
    if (const char byte = text[end]; (byte >= ' ' && byte <= '~') || byte == '\t' || byte == '\n') {
      shown += text[end++];
      continue;
    }

    const std::size_t begin = end;
    const char32_t code_point = ir::next_code_point(text, end);
    if (code_point == '\r') {
      shown += text.substr(end).starts_with('\n') ? "" : "\n";
    } else if (code_point == 0xFFFE || code_point == 0xFFFF) {
      shown += fmt::format("\\u{:x}", static_cast<unsigned>(code_point));
    } else {
      shown += ir::printable(text.substr(begin, end - begin));
    }
  }
  return shown;
}

std::string one_line(std::string_view text, std::size_t limit) {
  std::string line;
  for (const char byte : legible(text)) {
    if (byte != ' ' && byte != '\t' && byte != '\n') {
      line += byte;
    } else if (!line.empty() && line.back() != ' ') {
      line += ' ';
    }
  }
  if (line.ends_with(' ')) {
    line.pop_back();
  }
  return ir::abbreviate(line, limit);
}

std::string portable_path(std::string_view path) {
  namespace fs = std::filesystem;
  const fs::path normal = fs::path(path).lexically_normal();
  if (normal.is_relative()) {
    return normal;
  }

  std::error_code ignored;
  const fs::path relative = normal.lexically_relative(fs::current_path(ignored));
  return relative.empty() || *relative.begin() == ".." ? normal : relative;
}

std::string place_text(const Place& place) {
  return place.path.empty() ? "" : to_string(place);
}

std::string headline(const Entry& entry) {
  if (!entry.finding.error.empty()) {
    return "Not evaluated: " + entry.finding.error;
  }
  if (std::string message = message_of(entry.finding); !message.empty()) {
    return message;
  }
  return entry.rule.description.empty() ? entry.rule.name : entry.rule.description;
}

std::vector<std::string> remarks(const Finding& finding) {
  std::vector<std::string> lines;
  for (std::size_t i = 1; i < finding.places.size(); ++i) {
    lines.push_back("Again at " + to_string(finding.places[i]));
  }
  for (const Edit& edit : finding.edits) {
    lines.push_back("Because " + describe(edit));
  }
  if (!finding.reason.empty()) {
    lines.push_back("Waived: " + finding.reason);
  }
  return lines;
}

std::string gap_in(const RuleSummary& rule) {
  if (is_disabled(rule)) {
    return "disabled: " + why_skipped(rule);
  }
  if (is_skipped(rule)) {
    return (rule.is_computation() ? "not executed: " : "not checked: ") + why_skipped(rule);
  }
  return rule.is_complete ? ""
                          : "incomplete: stopped after its first " +
                                ir::counted(rule.findings + rule.waived, "finding");
}

std::string totals(const Results& results, const std::vector<Account>& accounts) {
  const Summary& now = results.report.summary();
  std::string text = ir::counted(now.findings, "finding");
  if (results.diff != nullptr) {
    text = fmt::format("{} new, {} resolved; {} in all",
                       ir::with_commas(count(accounts, State::added)),
                       ir::with_commas(count(accounts, State::resolved)), text);
  }
  return text + qualifications(now);
}

}  // namespace crosscheck::tools::exchange
