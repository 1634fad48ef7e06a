#include "tools/cli/git/since.h"

#include <algorithm>
#include <deque>
#include <memory>
#include <utility>

#include "tools/cli/git/revision.h"

namespace crosscheck::tools {
namespace {

/// Returns the caveats.
std::vector<Diagnostic> check_as_it_was(const Revision& revision, bool borrows_definitions,
                                        Checker& checker) {
  checker.set_project(revision.project(borrows_definitions));
  checker.update();
  return revision.caveats(borrows_definitions);
}

InputError with_own_paths(const InputError& error, const Revision& revision) {
  std::vector<Diagnostic> diagnostics = error.diagnostics();
  for (Diagnostic& diagnostic : diagnostics) {
    diagnostic.path = revision.with_own_paths(diagnostic.path);
    diagnostic.message = revision.with_own_paths(diagnostic.message);
  }
  return InputError(std::move(diagnostics));
}

/// Definitions that the revision lacks are new, unless its data cannot be read without them.
std::vector<Diagnostic> check_revision(const Revision& revision, Checker& checker) {
  try {
    return check_as_it_was(revision, /*borrows_definitions=*/false, checker);
  } catch (const InputError&) {
    try {
      return check_as_it_was(revision, /*borrows_definitions=*/true, checker);
    } catch (const InputError& error) {
      throw with_own_paths(error, revision);
    }
  }
}

std::shared_ptr<const Report> with_own_paths(const std::shared_ptr<const Report>& report,
                                             const Revision& revision, const Summary& now) {
  auto renamed = std::make_shared<FindingSet>(
      [report](std::string_view record) { return report->find(record); });
  merge(*report, FindingSet(), [&](const RuleSummary& rule, Finding& finding, Having /*having*/) {
    // The revision was checked by all its rules, as it may not know those that are selected today.
    if (!finding.edits.empty() && finding.edits.front().kind == Edit::Kind::rule_not_checked &&
        std::ranges::count(now.rules, rule.name, &RuleSummary::name) == 0) {
      return;
    }
    finding.error = revision.with_own_paths(finding.error);
    std::deque<std::string> paths;
    for (Place& place : finding.places) {
      place.path = paths.emplace_back(revision.with_own_paths(std::string(place.path)));
    }
    renamed->add(rule.name, rule.severity, finding);
  });
  renamed->finish();
  return renamed;
}

}  // namespace

Diff check_since(const std::string& revision, const Project& project, const Options& options,
                 Checker& checker) {
  const Revision old(project, revision);

  // Warnings about files that have changed since are of no use, and the others are not new.
  const auto is_past = std::make_shared<bool>(true);
  Options quiet = options;
  quiet.on_warning = [is_past, warn = options.on_warning](const Diagnostic& warning) {
    if (!*is_past) {
      warn(warning);
    }
  };
  checker = Checker(project, std::move(quiet));
  for (const Diagnostic& caveat : check_revision(old, checker)) {
    options.on_warning(caveat);
  }

  *is_past = false;
  checker.set_project(project);
  Diff diff = checker.update();
  diff.removed = with_own_paths(diff.removed, old, checker.report().summary());
  return diff;
}

}  // namespace crosscheck::tools
