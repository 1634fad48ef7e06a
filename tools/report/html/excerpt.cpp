#include "tools/report/html/excerpt.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace crosscheck::tools {
namespace {

constexpr std::size_t most_near_links = 200'000;
constexpr std::size_t most_distant_links = 20'000;

void add_groups(const Report& report, FindingState state, std::vector<FindingGroup>& groups) {
  const std::vector<RuleSummary>& rules = report.summary().rules;
  for (std::size_t rule = 0; rule < rules.size(); ++rule) {
    if (rules[rule].findings > 0) {
      groups.push_back({state, &report, rule, rules[rule].findings});
    }
  }
}

/// Finds the added findings that a group of unchanged ones must leave out. It refers to the groups.
class AddedGroups {
 public:
  explicit AddedGroups(const std::vector<FindingGroup>& groups) {
    for (const FindingGroup& group : groups) {
      if (group.state == FindingState::added) {
        by_rule_.emplace(group.summary().name, &group);
      }
    }
  }

  /// Null if there are none.
  const FindingGroup* beside(const FindingGroup& group) const {
    const auto found = by_rule_.find(group.summary().name);
    return group.state == FindingState::unchanged && found != by_rule_.end() ? found->second
                                                                             : nullptr;
  }

 private:
  std::map<std::string_view, const FindingGroup*> by_rule_;
};

std::vector<FindingGroup> all_groups(const Results& results) {
  std::vector<FindingGroup> groups;
  if (results.diff == nullptr) {
    add_groups(results.report, FindingState::open, groups);
  } else {
    add_groups(*results.diff->added, FindingState::added, groups);
    add_groups(results.report, FindingState::unchanged, groups);
    add_groups(*results.diff->removed, FindingState::resolved, groups);
  }
  if (const Report* waived = results.report.waived(); waived != nullptr) {
    add_groups(*waived, FindingState::waived, groups);
  }

  const AddedGroups added_groups(groups);
  for (FindingGroup& group : groups) {
    if (const FindingGroup* added = added_groups.beside(group); added != nullptr) {
      group.total -= std::min(group.total, added->total);
    }
  }
  std::erase_if(groups, [](const FindingGroup& group) { return group.total == 0; });
  return groups;
}

/// The positions of the group's first findings that are not among `added`.
std::vector<std::size_t> first_without(const FindingGroup& group, std::size_t count,
                                       const FindingGroup* added) {
  std::vector<std::size_t> chosen;
  std::size_t next_added = 0;
  Finding finding;
  Finding other;
  const auto is_added = [&](std::size_t index) {
    if (added == nullptr || next_added == added->total) {
      return false;
    }
    group.report->read(group.rule, index, finding);
    added->report->read(added->rule, next_added, other);
    return std::is_eq(compare(finding, other));
  };

  for (std::size_t index = 0; chosen.size() < count && index < group.summary().findings; ++index) {
    if (is_added(index)) {
      ++next_added;
    } else {
      chosen.push_back(index);
    }
  }
  return chosen;
}

/// Keeps the different links that sort first. Returns whether there were more.
bool keep_first(std::vector<RecordLink>& links, std::size_t most) {
  std::ranges::sort(links);
  links.erase(std::ranges::unique(links).begin(), links.end());
  const bool has_more = links.size() > most;
  links.resize(std::min(links.size(), most));
  return has_more;
}

}  // namespace

std::vector<FindingGroup> choose_findings(const Results& results, std::size_t most) {
  std::vector<FindingGroup> groups = all_groups(results);
  const AddedGroups added_groups(groups);

  std::vector<std::size_t> by_size(groups.size());
  std::iota(by_size.begin(), by_size.end(), 0);
  std::ranges::stable_sort(by_size, {}, [&](std::size_t group) { return groups[group].total; });

  for (std::size_t served = 0; served < groups.size(); ++served) {
    FindingGroup& group = groups[by_size[served]];
    const std::size_t share = std::min(group.total, most / (groups.size() - served));
    group.chosen = first_without(group, share, added_groups.beside(group));
    most -= share;
  }
  return groups;
}

ChosenLinks choose_links(const Report& report,
                         const std::function<bool(std::string_view record)>& is_in_finding) {
  ChosenLinks links;
  const auto trim_near = [&] { links.lacks_near |= keep_first(links.near, most_near_links); };
  const auto trim_distant = [&] {
    links.lacks_distant |= keep_first(links.distant, most_distant_links);
  };

  // Trimming on the way bounds the memory, and leaves the same links whatever their order.
  report.for_each_link([&](std::string_view from, std::string_view field, std::string_view to) {
    if (is_in_finding(from) || is_in_finding(to)) {
      links.near.push_back({from, field, to});
    } else if (!links.lacks_distant) {
      links.distant.push_back({from, field, to});
    }
    if (links.near.size() == 2 * most_near_links) {
      trim_near();
    }
    if (links.distant.size() == 2 * most_distant_links) {
      trim_distant();
    }
  });
  trim_near();
  trim_distant();

  if (links.lacks_distant) {
    links.distant.clear();
  }
  return links;
}

}  // namespace crosscheck::tools
