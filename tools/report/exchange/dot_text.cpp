#include "tools/report/exchange/dot_text.h"

#include <algorithm>

#include <fmt/format.h>

#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "tools/report/common/status.h"
#include "tools/report/exchange/phrases.h"

namespace crosscheck::tools::exchange {
namespace {

constexpr std::size_t longest_paragraph = 200;

/// Graphviz reads both backslash escapes and HTML's entities in a label.
std::string escaped(std::string_view word) {
  std::string text;
  for (const char byte : word) {
    text += byte == '"' || byte == '\\' ? "\\" : "";
    text += byte;
    text += byte == '&' ? "amp;" : "";
  }
  return text;
}

std::string centred(std::string_view text) {
  return text.empty() ? "" : escaped(one_line(text, longest_paragraph)) + "\\n";
}

std::string outcome_of(const RuleSummary& rule) {
  const std::string findings = ir::counted(rule.findings, "finding");
  if (rule.status) {
    return name_of(*rule.status) + (rule.status == Status::fail ? ", " + findings : "");
  }
  if (is_skipped(rule)) {
    return "not checked";
  }
  if (rule.errors > 0 || !rule.is_complete) {
    return findings + ", checked in part";
  }
  return rule.findings == 0 ? "no findings" : findings;
}

const char* fill_of(const RuleSummary& rule) {
  if (is_disabled(rule)) {
    return "#e4e6e9";
  }
  if (is_skipped(rule) || rule.errors > 0) {
    return "#fff0b3";
  }
  return rule.findings > 0 || !rule.is_complete ? "#ffcdd2" : "#c8ecd0";
}

}  // namespace

std::string paragraph(std::string_view text, std::size_t width) {
  const std::string line = one_line(text, longest_paragraph);
  std::string label;
  std::size_t column = 0;
  for (std::size_t begin = 0, end = 0; begin < line.size(); begin = end + 1) {
    end = std::min(line.find(' ', begin), line.size());
    const std::string_view word = std::string_view(line).substr(begin, end - begin);
    const std::size_t length = ir::display_width(word);
    const bool fits = column + 1 + length <= width;
    if (begin > 0) {
      label += fits ? " " : "\\l";
    }
    label += escaped(word);
    column = begin > 0 && fits ? column + 1 + length : length;
  }
  return label.empty() ? label : label + "\\l";
}

std::string rule_node(const RuleSummary& rule, std::string_view more) {
  return fmt::format(R"(shape={}, style=filled, fillcolor="{}", label="{}{}{}{}")",
                     rule.is_computation() ? "box" : "ellipse", fill_of(rule), centred(rule.name),
                     centred(outcome_of(rule)), centred(labels_of(rule)), more);
}

}  // namespace crosscheck::tools::exchange
