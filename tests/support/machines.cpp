#include "tests/support/machines.h"

#include <fmt/format.h>

#include "tests/support/workspace.h"

namespace crosscheck::tests {

void write_machine(const std::string& clauses, const std::string& name) {
  write_file(name + ".rmch", fmt::format("RULES_MACHINE {}\n{}\nEND\n", name, clauses));
}

Lines outcomes(const Report& report) {
  Lines lines;
  Finding finding;
  for (std::size_t index = 0; index < report.summary().rules.size(); ++index) {
    const RuleSummary& rule = report.summary().rules[index];
    lines.push_back(rule.status ? rule.name + ' ' + name_of(*rule.status) : rule.name);
    for (std::size_t i = 0; i < rule.findings; ++i) {
      report.read(index, i, finding);
      lines.push_back(!finding.error.empty()
                          ? "! " + finding.error
                          : fmt::format("{}: {}{}{}", finding.error_type, finding.detail,
                                        finding.records.empty() ? "" : " ",
                                        fmt::join(finding.records, " ")));
    }
  }
  return lines;
}

Lines outcomes(const std::string& clauses, Project project, const Options& options) {
  write_machine(clauses);
  project.definitions.emplace_back("M.rmch");
  try {
    return outcomes(Checker(project, options).check());
  } catch (const InputError& error) {
    return {place_of(error.diagnostics()[0]) + ": " + error.diagnostics()[0].message};
  }
}

std::string only_outcome(const std::string& clauses) {
  const Lines lines = outcomes(clauses);
  return lines.back().starts_with("1: ") ? lines.back().substr(3) : lines.back();
}

}  // namespace crosscheck::tests
