#include "engine/results/waivers/accept.h"

#include <algorithm>
#include <utility>

#include "engine/results/waivers/choose_findings.h"
#include "engine/results/waivers/reviewer.h"
#include "engine/results/waivers/stale_waivers.h"
#include "ir/base/utf8.h"
#include "ir/base/words.h"

namespace crosscheck::engine {
namespace {

/// A table does not say on which lines the parts of a waiver stand, so the file is read again.
Waivers read_again(const WaiverTable& table) {
  ir::Source source = read_waiver_text(ir::disk(), table.path());
  if (hash_of_waivers(source.text) != table.text_hash()) {
    refuse_changed_waivers(table.path());
  }
  return parse_waivers(std::move(source));
}

}  // namespace

std::size_t accept_findings(const OpenReport& report, const Checker::Acceptance& acceptance) {
  if (ir::trim(acceptance.reason).empty()) {
    throw InputError(ir::error_in({}, "a waiver needs a reason", "give one with --reason"));
  }
  if (ir::first_invalid_utf8(acceptance.reason) != std::string::npos) {
    throw InputError(ir::error_in({}, "the reason is not valid UTF-8"));
  }
  const std::vector<std::pair<std::size_t, std::size_t>> chosen =
      choose_findings(report, acceptance);
  if (chosen.empty()) {
    return 0;
  }

  const Review& review = report.reviewed().review;
  const Waivers file = read_again(*review.table);
  WaiverEdits edits;
  Finding finding;
  for (const auto& [rule, index] : chosen) {
    const std::string& name = report.summary().rules[rule].name;
    report.all().read_identity(rule, index, finding);
    Waiver waiver{FindingKey::of(name, finding), acceptance.reason,
                  content_of(report.all().inspector(), report.all().definition(rule), finding)};
    if (const std::optional<WaiverId> lapsed = review.find(name, finding, Verdict::lapsed)) {
      edits.renewed.emplace(&file.entries[review.table->position_in_file(*lapsed)],
                            std::move(waiver));
    } else {
      edits.added.push_back(std::move(waiver));
    }
  }
  rewrite_waivers(file, edits);
  return chosen.size();
}

std::size_t prune_waivers(const OpenReport& report) {
  if (report.summary().unused_waivers == 0) {
    return 0;
  }

  const Review& review = report.reviewed().review;
  const Waivers file = read_again(*review.table);
  WaiverEdits edits;
  for (std::size_t rule = 0; rule < review.verdicts.size(); ++rule) {
    for (const Verdict verdict :
         unused_verdicts(report.summary(), review.table->rules()[rule].name)) {
      for (const WaiverId waiver : review.verdicts[rule]->all_with(verdict)) {
        edits.removed.push_back(&file.entries[review.table->position_in_file(waiver)]);
      }
    }
  }
  std::ranges::sort(edits.removed);
  rewrite_waivers(file, edits);
  return edits.removed.size();
}

}  // namespace crosscheck::engine
