// Chooses the findings and links that a page holds, so that a browser can open the report of any
// corpus. The choice depends on the results alone.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "tools/report/common/format.h"

namespace crosscheck::tools {

constexpr std::size_t most_findings_on_page = 100'000;

/// With a diff, an open finding is either added or unchanged.
enum class FindingState : std::uint8_t { open, added, unchanged, resolved, waived };

/// The findings of one rule in one state. There is at least one.
struct FindingGroup {
  FindingState state = FindingState::open;
  const Report* report = nullptr;
  std::size_t rule = 0;  ///< Its position in that report.
  std::size_t total = 0;
  std::vector<std::size_t> chosen{};  ///< The first of them, by their positions in that report.

  const RuleSummary& summary() const { return report->summary().rules[rule]; }
};

/// The groups get equal shares of `most`, and pass on what they do not need. So a flood from one
/// rule hides neither another rule's findings nor its own few new ones.
std::vector<FindingGroup> choose_findings(const Results& results, std::size_t most);

struct RecordLink {
  std::string_view from;
  std::string_view field;
  std::string_view to;

  std::strong_ordering operator<=>(const RecordLink&) const = default;
};

struct ChosenLinks {
  std::vector<RecordLink> near;     ///< With an end in a finding. Both lists are sorted.
  std::vector<RecordLink> distant;  ///< The others: all, or else none.
  bool lacks_near = false;
  bool lacks_distant = false;
};

ChosenLinks choose_links(const Report& report,
                         const std::function<bool(std::string_view record)>& is_in_finding);

}  // namespace crosscheck::tools
