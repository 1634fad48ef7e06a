#include "tools/report/text/text_operations.h"

#include <map>
#include <vector>

#include <fmt/format.h>

#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "tools/report/common/status.h"
#include "tools/report/text/text_findings.h"

namespace crosscheck::tools {
namespace {

bool went_well(Status status) {
  return status == Status::success || status == Status::executed;
}

std::string coloured(Status status, const Style& style) {
  if (went_well(status)) {
    return style.good(name_of(status));
  }
  if (status == Status::disabled || status == Status::computation_disabled) {
    return style.faint(name_of(status));
  }
  return style.by_severity(status == Status::fail ? Severity::error : Severity::warning,
                           name_of(status));
}

}  // namespace

std::string status_text(const RuleSummary& operation, const Style& style) {
  return operation.status ? coloured(*operation.status, style) : "";
}

std::string messages_text(const RuleSummary& operation, std::size_t most_shown,
                          const Style& style) {
  std::string lines;
  for (const std::string& message : messages_of(operation, most_shown)) {
    lines += wrapped(message, 2) + '\n';
  }
  return lines.empty()
             ? lines
             : fmt::format("messages: {}  {}\n\n{}\n", style.strong(ir::printable(operation.name)),
                           style.faint(to_text(operation.place.value_or(Place()))), lines);
}

std::string statuses_text(const Summary& summary, const Style& style) {
  std::map<Status, std::vector<std::string>> names;
  for (const RuleSummary& rule : summary.rules) {
    if (rule.status) {
      names[*rule.status].push_back(ir::printable(rule.name));
    }
  }

  std::string text;
  for (const auto& [status, some] : names) {
    text += fmt::format(
        "{}: {}\n", coloured(status, style),
        went_well(status)
            ? ir::counted(some.size(), status == Status::success ? "rule" : "computation")
            : fmt::to_string(fmt::join(some, ", ")));
  }
  return text;
}

}  // namespace crosscheck::tools
