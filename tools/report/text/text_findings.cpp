#include "tools/report/text/text_findings.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "tools/report/common/buffer.h"
#include "tools/report/common/status.h"
#include "tools/report/text/style.h"

namespace crosscheck::tools {
namespace {

using ir::printable;

constexpr std::size_t line_width = 100;
constexpr std::size_t longest_sentence = 400;

std::string paragraph(std::string_view text, std::size_t indent) {
  const std::string lines = wrapped(text, indent);
  return lines.empty() ? lines : lines + '\n';
}

/// A counterexample keeps its line breaks, and ends with its error type.
std::string headline(const Finding& finding, std::size_t indent, const Style& style) {
  const std::string message = ir::abbreviate(message_of(finding), longest_sentence);
  if (!is_counterexample(finding)) {
    return paragraph(message, indent);
  }

  std::string text;
  for (std::size_t begin = 0, end = 0; begin < message.size(); begin = end + 1) {
    end = std::min(message.find('\n', begin), message.size());
    text += paragraph(std::string_view(message).substr(begin, end - begin), indent);
  }
  text = text.empty() ? std::string(indent, ' ') : text.substr(0, text.size() - 1) + "  ";
  return text + style.faint('(' + distinction_of(finding) + ')') + '\n';
}

std::string entry(const Report& report, std::size_t number, const Finding& finding,
                  const Style& style) {
  std::string lead = fmt::format("{:>3}. ", number);
  const std::size_t indent = lead.size();

  std::string text = headline(finding, indent, style);
  const bool names_detail =
      is_counterexample(finding) || text.find('\'' + finding.detail + '\'') != std::string::npos;
  if (!text.empty()) {
    text.replace(0, indent, std::exchange(lead, std::string(indent, ' ')));
  }
  for (const std::string_view record : finding.records) {
    const RecordInfo info = report.find(record).value_or(RecordInfo());
    const std::size_t at = record.find('@');
    text += fmt::format("{}{}  {}\n", std::exchange(lead, std::string(indent, ' ')),
                        style.strong(printable(record.substr(at + 1))),
                        style.faint(printable(record.substr(0, at)) +
                                    (info.place.path.empty() ? "" : ", " + to_text(info.place))));
    text += paragraph(ir::abbreviate(info.sentence, longest_sentence), indent + 2);
  }

  if (!finding.detail.empty() && !names_detail) {
    text += fmt::format("{}{}\n", lead, printable(finding.detail));
  }
  for (std::size_t i = 1; i < finding.places.size(); ++i) {
    text += fmt::format("{}again at {}, which is not checked\n", lead, to_text(finding.places[i]));
  }
  if (!finding.error.empty()) {
    text +=
        fmt::format("{}{} {}\n", std::exchange(lead, std::string(indent, ' ')),
                    style.by_severity(Severity::error, "not evaluated:"), printable(finding.error));
  }
  for (const Edit& edit : finding.edits) {
    text += fmt::format("{}{} {}\n", lead, style.faint("because"), printable(describe(edit)));
  }
  return text + '\n';
}

}  // namespace

std::string wrapped(std::string_view text, std::size_t indent) {
  constexpr std::string_view blanks = " \t\r\n";
  std::string lines;
  std::size_t column = 0;
  for (std::size_t end = 0, begin = 0;
       (begin = text.find_first_not_of(blanks, end)) != std::string_view::npos;) {
    end = text.find_first_of(blanks, begin);
    const std::string word = printable(text.substr(begin, end - begin));
    const std::size_t width = ir::display_width(word);
    if (column == 0 || column + 1 + width > line_width) {
      lines += fmt::format("{}{:{}}{}", column == 0 ? "" : "\n", "", indent, word);
      column = indent + width;
    } else {
      lines += ' ' + word;
      column += 1 + width;
    }
  }
  return lines;
}

void write_findings(const Report& report, std::size_t rule, const std::string& heading,
                    std::size_t most_shown, Output& output) {
  const RuleSummary& summary = report.summary().rules[rule];
  const Style style(output.takes_colour());
  Buffer buffer(output);
  buffer.write(heading + "\n\n");

  // If the list is cut, at least one of the rule's errors still shows.
  const std::size_t shown =
      most_shown == 0 ? summary.findings : std::min(summary.findings, most_shown);
  bool owes_error = summary.errors > 0;
  std::size_t hidden = summary.findings;
  Finding finding;
  for (std::size_t i = 0; i < shown || owes_error; ++i) {
    report.read(rule, i, finding);
    if (i < shown || !finding.error.empty()) {
      buffer.write(entry(report, i + 1, finding, style));
      owes_error &= finding.error.empty();
      --hidden;
    }
  }

  if (hidden > 0) {
    buffer.write(style.faint(fmt::format("  ... and {} more; --show 0 lists them all",
                                         ir::with_commas(hidden))) +
                 "\n\n");
  }
  buffer.flush();
}

std::string to_text(const Place& place) {
  return printable(to_string(place));
}

}  // namespace crosscheck::tools
