#include "tools/report/text/explanation.h"

#include <algorithm>

#include <fmt/format.h>

#include "ir/base/utf8.h"
#include "tools/report/text/style.h"
#include "tools/report/text/text_findings.h"

namespace crosscheck::tools {
namespace {

using ir::printable;

constexpr std::string_view error_lead = "error: ";

std::string indented(std::string source) {
  std::erase(source, '\r');
  std::string text;
  for (std::size_t begin = 0, end = 0; begin < source.size(); begin = end + 1) {
    end = std::min(source.find('\n', begin), source.size());
    std::string line = source.substr(begin, end - begin);
    for (std::size_t at = 0; (at = line.find('\t', at)) != std::string::npos;) {
      line.replace(at, 1, "    ");
    }
    text += fmt::format("  {}\n", printable(line));
  }
  return text;
}

bool holds_error(const Step& step) {
  return step.value.starts_with(error_lead) || std::ranges::any_of(step.parts, holds_error);
}

/// The truth of each condition stands in the margin.
void add_step(const Step& step, std::size_t depth, const Style& style, std::string& text) {
  const bool is_truth = step.value == "true" || step.value == "false";
  const bool is_error = step.value.starts_with(error_lead);
  std::string margin = fmt::format("{:<5}", is_truth ? step.value : "");
  margin = is_error ? style.by_severity(Severity::error, "error") : margin;
  margin = step.value == "true" ? style.good(margin) : margin;

  std::string line = step.value.empty() ? style.faint(printable(step.text)) : printable(step.text);
  if (is_error) {
    // Each step above the one that failed has its error too.
    line += std::ranges::none_of(step.parts, holds_error)
                ? ": " + style.strong(printable(step.value.substr(error_lead.size())))
                : "";
  } else if (!is_truth && !step.value.empty()) {
    line += style.faint(" = ") + style.strong(printable(step.value));
  }
  text += fmt::format("  {}  {:{}}{}\n", margin, "", 2 * depth, line);
  for (const Step& part : step.parts) {
    add_step(part, depth + 1, style, text);
  }
}

std::string verdict(const std::string& rule, const Explanation& explanation, const Style& style) {
  if (explanation.verdict == Explanation::Verdict::fails) {
    return fmt::format("{} {} does not hold for these records.\n", style.good("No finding:"),
                       printable(rule));
  }
  if (explanation.verdict == Explanation::Verdict::error) {
    return fmt::format("{} {}.\n", style.by_severity(Severity::error, "Not evaluated:"),
                       printable(explanation.body.value.substr(error_lead.size())));
  }
  if (!explanation.remark.empty()) {
    return fmt::format("{} {} holds for these records, but {}{}\n", style.strong("Not reported:"),
                       printable(rule), printable(explanation.remark),
                       explanation.remark.ends_with('.') ? "" : ".");
  }
  return fmt::format("{} {}\n", style.strong("A finding:"),
                     printable(explanation.message.empty() ? rule + " holds for these records."
                                                           : explanation.message));
}

}  // namespace

void write_explanation(const std::string& rule, const Explanation& explanation,
                       const Report& report, Output& output) {
  const Style style(output.takes_colour());
  std::string text = fmt::format("{}\n{}\n", style.faint(to_text(explanation.place)),
                                 indented(explanation.definition));
  for (std::size_t i = 0; i < explanation.records.size(); ++i) {
    const std::string& record = explanation.records[i];
    const RecordInfo info = report.find(record).value_or(RecordInfo());
    const std::size_t at = record.find('@');
    text += fmt::format("{} = {}  {}\n", printable(explanation.parameters[i]),
                        style.strong(printable(record.substr(at + 1))),
                        style.faint(printable(record.substr(0, at)) + ", " + to_text(info.place)));
    text += info.sentence.empty() ? "" : wrapped(info.sentence, 2) + '\n';
  }
  text += '\n';
  add_step(explanation.body, 0, style, text);
  output.write(text + '\n' + verdict(rule, explanation, style));
}

}  // namespace crosscheck::tools
