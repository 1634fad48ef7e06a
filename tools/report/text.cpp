#include "tools/report/text.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "ir/text/utf8.h"
#include "ir/text/wording.h"
#include "tools/report/style.h"

namespace crosscheck::tools {
namespace {

using ir::counted;
using ir::printable;
using ir::with_commas;

constexpr std::size_t line_width = 100;
constexpr std::size_t longest_sentence = 400;

std::string to_text(const Place& place) {
  return fmt::format("{}:{}", printable(place.path), place.line);
}

/// Breaks the text at spaces; its own line breaks and tabs count as spaces.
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
  return lines.empty() ? lines : lines + '\n';
}

class TextWriter {
 public:
  TextWriter(const Report& report, const WriterOptions& options, Output& output)
      : report_(report),
        summary_(report.summary()),
        options_(options),
        output_(output),
        style_(output.takes_colour()) {}

  void write() {
    for (std::size_t rule = 0; rule < summary_.rules.size(); ++rule) {
      if (summary_.rules[rule].findings > 0) {
        write_rule(rule);
      }
    }
    output_.write(table() + totals());
  }

 private:
  void write_rule(std::size_t index) {
    const RuleSummary& rule = summary_.rules[index];
    std::string text =
        fmt::format("{}: {} ({}){}\n\n", style_.by_severity(rule.severity, name_of(rule.severity)),
                    style_.strong(rule.name), counted(rule.findings, "finding"),
                    rule.place ? "  " + style_.faint(to_text(*rule.place)) : "");

    // If the list is cut, at least one of the rule's errors still shows.
    const std::size_t shown =
        options_.shown == 0 ? rule.findings : std::min(rule.findings, options_.shown);
    bool owes_error = rule.errors > 0;
    std::size_t hidden = rule.findings;
    Finding finding;
    for (std::size_t i = 0; i < shown || owes_error; ++i) {
      report_.read(index, i, finding);
      if (i < shown || !finding.error.empty()) {
        text += entry(i + 1, finding);
        owes_error &= finding.error.empty();
        --hidden;
      }
      if (text.size() > 1 << 16) {
        output_.write(std::exchange(text, {}));
      }
    }

    if (hidden > 0) {
      text += style_.faint(
                  fmt::format("  ... and {} more; --show 0 lists them all", with_commas(hidden))) +
              "\n\n";
    }
    output_.write(text);
  }

  std::string entry(std::size_t number, const Finding& finding) const {
    std::string lead = fmt::format("{:>3}. ", number);
    const std::size_t indent = lead.size();

    std::string text;
    for (const std::string_view record : finding.records) {
      const RecordInfo info = report_.find(record).value_or(RecordInfo());
      const std::size_t at = record.find('@');
      text += fmt::format(
          "{}{}  {}\n", std::exchange(lead, std::string(indent, ' ')),
          style_.strong(printable(record.substr(at + 1))),
          style_.faint(fmt::format("{}, {}", record.substr(0, at), to_text(info.place))));
      text += wrapped(ir::abbreviate(info.sentence, longest_sentence), indent + 2);
    }

    if (!finding.detail.empty()) {
      text += fmt::format("{}{}\n", lead, printable(finding.detail));
    }
    for (std::size_t i = 1; i < finding.places.size(); ++i) {
      text +=
          fmt::format("{}again at {}, which is not checked\n", lead, to_text(finding.places[i]));
    }
    if (!finding.error.empty()) {
      text += fmt::format("{}{} {}\n", lead, style_.by_severity(Severity::error, "not evaluated:"),
                          printable(finding.error));
    }
    return text + '\n';
  }

  std::string table() const {
    std::size_t name_width = 0;
    std::size_t count_width = 0;
    for (const RuleSummary& rule : summary_.rules) {
      name_width = std::max(name_width, ir::display_width(rule.name));
      count_width = std::max(count_width, with_commas(rule.findings).size());
    }

    std::string text = style_.strong("Summary") + '\n';
    for (const RuleSummary& rule : summary_.rules) {
      const std::string row =
          fmt::format("  {}{:{}}  {:>{}}", rule.name, "", name_width - ir::display_width(rule.name),
                      with_commas(rule.findings), count_width);
      text += rule.findings == 0 ? style_.faint(row) : row + "  " + remarks(rule);
      text += '\n';
    }
    return summary_.rules.empty() ? "" : text + '\n';
  }

  std::string remarks(const RuleSummary& rule) const {
    std::string text = style_.by_severity(rule.severity, name_of(rule.severity));
    if (rule.errors > 0) {
      text += fmt::format(", {} not evaluated", with_commas(rule.errors));
    }
    return rule.is_complete ? text : text + ", incomplete: stopped at --max-findings";
  }

  std::string totals() const {
    const auto rules = static_cast<std::size_t>(std::ranges::count_if(
        summary_.rules, [](const RuleSummary& rule) { return rule.place.has_value(); }));
    const std::string verdict = summary_.findings == 0
                                    ? style_.good("No findings")
                                    : style_.strong(counted(summary_.findings, "finding"));
    return fmt::format("{} in {}{} ({}, {}, lists up to length {}).\n", verdict,
                       counted(summary_.requirements, "requirement"),
                       summary_.is_complete() ? "" : ", checked in part",
                       counted(summary_.files, "file"), counted(rules, "rule"),
                       summary_.max_length);
  }

  const Report& report_;
  const Summary& summary_;
  const WriterOptions& options_;
  Output& output_;
  Style style_;
};

}  // namespace

void write_text(const Report& report, const WriterOptions& options, Output& output) {
  TextWriter(report, options, output).write();
}

}  // namespace crosscheck::tools
