#include "tests/support/check.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <utility>

#include <fmt/format.h>

#include "tests/support/workspace.h"

namespace crosscheck::tests {

Project current_project() {
  return {.definitions = {"rules.txt"},
          .data = {"data"},
          .thesaurus = std::filesystem::exists("words") ? "words" : ""};
}

Checked check(Options options) {
  Checked checked;
  options.on_warning = [&](const Diagnostic& warning) { checked.messages += render(warning); };
  try {
    Checker checker(current_project(), std::move(options));
    const Report& report = checker.check();
    checked.findings = describe(report);
    checked.summary = report.summary();
    for (RuleSummary& rule : checked.summary.rules) {
      rule.place.reset();
    }
  } catch (const InputError& error) {
    checked.messages += error.what();
  }
  return checked;
}

Checked check(const std::string& rules, const std::string& data, Options options) {
  write_file("rules.txt", rules);
  write_file("data/a.json", data);
  return check(std::move(options));
}

std::string describe(const std::string& rule, const Finding& finding) {
  std::string line = fmt::format("{} {}", rule, fmt::join(finding.records, " "));
  line += finding.detail.empty() ? "" : fmt::format(" [{}]", finding.detail);
  for (const Place& place : finding.places) {
    line += fmt::format(" {}:{}", place.path, place.line);
  }
  return finding.error.empty() ? line : fmt::format("{} ! {}", line, finding.error);
}

Lines identities(const Report& report) {
  Lines lines;
  merge(report, FindingSet(), [&](const RuleSummary& rule, Finding& finding, Having /*having*/) {
    finding.places.clear();
    const bool has_error = !std::exchange(finding.error, "").empty();
    lines.push_back(describe(rule.name, finding) + (has_error ? " !" : ""));
  });
  std::ranges::sort(lines);
  return lines;
}

Lines describe(const Report& report) {
  Lines lines;
  Finding finding;
  for (std::size_t rule = 0; rule < report.summary().rules.size(); ++rule) {
    const RuleSummary& summary = report.summary().rules[rule];
    for (std::size_t i = 0; i < summary.findings; ++i) {
      report.read(rule, i, finding);
      lines.push_back(describe(summary.name, finding));
    }
    if (!summary.is_complete) {
      lines.push_back(summary.name + " is incomplete");
    }
  }
  return lines;
}

Lines everything_in(const Report& report) {
  const Summary& summary = report.summary();
  Lines lines{fmt::format("{} {} {} {}", summary.requirements, summary.waived,
                          summary.lapsed_waivers, summary.unused_waivers)};
  for (const RuleSummary& rule : summary.rules) {
    lines.push_back(fmt::format("{} {} {} {}", rule.name, rule.waived, rule.is_complete,
                                fmt::join(rule.blocked_by, " ")));
  }

  constexpr std::size_t most_explained = 20;
  std::map<std::string, std::size_t> seen;
  const FindingSet none;
  merge(report, report.waived() != nullptr ? *report.waived() : none,
        [&](const RuleSummary& rule, Finding& finding, Having /*having*/) {
          std::string line = fmt::format("{}: {} {}", describe(rule.name, finding), finding.message,
                                         finding.reason);
          for (const std::string_view record : finding.records) {
            const RecordInfo info = report.find(record).value_or(RecordInfo());
            line += fmt::format(" {} {}", to_string(info.place), info.sentence);
          }
          if (seen[rule.name]++ < most_explained && finding.error.empty()) {
            line += flattened(report.explain(rule.name, finding).value_or(Step()));
          }
          lines.push_back(std::move(line));
        });
  return lines;
}

std::string flattened(const Step& step) {
  std::string text = step.text + '=' + step.value + '(';
  for (const Step& part : step.parts) {
    text += flattened(part);
  }
  return text + ')';
}

}  // namespace crosscheck::tests
