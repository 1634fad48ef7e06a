#include "engine/diff.h"

#include <algorithm>
#include <map>
#include <string>
#include <tuple>
#include <unordered_set>
#include <utility>
#include <vector>

namespace crosscheck {
namespace {

/// Reads a report from its start to its end.
class Cursor {
 public:
  explicit Cursor(const Report& report) : report_(report), rules_(report.summary().rules) {
    read_current();
  }

  bool is_done() const { return rule_ == rules_.size(); }
  const RuleSummary& rule() const { return rules_[rule_]; }

  void advance() {
    ++index_;
    read_current();
  }

  Finding finding;

 private:
  void read_current() {
    while (!is_done() && index_ == rule().findings) {
      ++rule_;
      index_ = 0;
    }
    if (!is_done()) {
      report_.read(rule_, index_, finding);
    }
  }

  const Report& report_;
  const std::vector<RuleSummary>& rules_;
  std::size_t rule_ = 0;
  std::size_t index_ = 0;
};

std::strong_ordering compare(const Cursor& a, const Cursor& b) {
  if (a.is_done() || b.is_done()) {
    return static_cast<int>(a.is_done()) <=> static_cast<int>(b.is_done());
  }
  const std::strong_ordering by_rule = a.rule().name <=> b.rule().name;
  return std::is_eq(by_rule) ? compare(a.finding, b.finding) : by_rule;
}

}  // namespace

std::strong_ordering compare(const Finding& a, const Finding& b) {
  return std::forward_as_tuple(a.records, a.detail, a.error_type, !a.error.empty()) <=>
         std::forward_as_tuple(b.records, b.detail, b.error_type, !b.error.empty());
}

void merge(const Report& first, const Report& second,
           const std::function<void(const RuleSummary&, Finding&, Having)>& visit) {
  Cursor a(first);
  Cursor b(second);
  while (!a.is_done() || !b.is_done()) {
    const std::strong_ordering order = compare(a, b);
    if (std::is_lt(order)) {
      visit(a.rule(), a.finding, Having::first);
    } else {
      visit(b.rule(), b.finding, std::is_eq(order) ? Having::both : Having::second);
      b.advance();
    }
    if (std::is_lteq(order)) {
      a.advance();
    }
  }
}

Diff diff_between(const Report& before, const Report& after) {
  const auto added = std::make_shared<FindingSet>();
  const auto removed = std::make_shared<FindingSet>();
  merge(before, after, [&](const RuleSummary& rule, const Finding& finding, Having having) {
    if (having == Having::both) {
      return;
    }
    FindingSet& set = having == Having::second ? *added : *removed;
    set.add(rule.name, rule.severity, finding);
    for (const std::string_view record : finding.records) {
      const std::optional<RecordInfo> current = after.find(record);
      if (const std::optional<RecordInfo> info = current ? current : before.find(record)) {
        set.remember(record, *info);
      }
    }
  });
  added->finish();
  removed->finish();
  return {added, removed};
}

struct FindingSet::Contents {
  struct OfRule {
    Severity severity = Severity::note;
    std::vector<Finding> findings;
  };

  std::string_view keep(std::string_view text) { return *texts.emplace(text).first; }

  Place keep(Place place) {
    place.path = keep(place.path);
    place.sheet = keep(place.sheet);
    return place;
  }

  Lookup lookup;
  std::unordered_set<std::string> texts;
  std::map<std::string_view, RecordInfo> records;
  std::map<std::string_view, OfRule> by_name;

  Summary summary;
  std::vector<const OfRule*> rules;
};

FindingSet::FindingSet(Lookup lookup) : contents_(std::make_unique<Contents>()) {
  contents_->lookup = std::move(lookup);
}

FindingSet::~FindingSet() = default;

void FindingSet::add(std::string_view rule, Severity severity, const Finding& finding) {
  const auto known = contents_->by_name.find(rule);
  Contents::OfRule& of_rule =
      known != contents_->by_name.end() ? known->second : contents_->by_name[contents_->keep(rule)];
  of_rule.severity = std::max(of_rule.severity, severity);

  Finding& copy = of_rule.findings.emplace_back(finding);
  for (std::string_view& record : copy.records) {
    record = contents_->keep(record);
  }
  for (Place& place : copy.places) {
    place = contents_->keep(place);
  }
}

void FindingSet::remember(std::string_view record, const RecordInfo& info) {
  contents_->records[contents_->keep(record)] = {contents_->keep(info.place),
                                                 contents_->keep(info.sentence)};
}

void FindingSet::finish() {
  for (auto& [name, of_rule] : contents_->by_name) {
    std::vector<Finding>& findings = of_rule.findings;
    const auto precedes = [](const Finding& a, const Finding& b) {
      return std::is_lt(compare(a, b));
    };
    if (!std::ranges::is_sorted(findings, precedes)) {
      std::ranges::stable_sort(findings, precedes);
    }
    findings.erase(std::ranges::unique(findings, std::not_fn(precedes)).begin(), findings.end());

    const auto errors = std::ranges::count_if(
        findings, [](const Finding& finding) { return !finding.error.empty(); });
    contents_->summary.rules.push_back({std::string(name),
                                        of_rule.severity,
                                        {},
                                        findings.size(),
                                        static_cast<std::size_t>(errors)});
    contents_->summary.findings += findings.size();
    contents_->rules.push_back(&of_rule);
  }
}

const Summary& FindingSet::summary() const {
  return contents_->summary;
}

void FindingSet::read(std::size_t rule, std::size_t index, Finding& finding) const {
  finding = contents_->rules.at(rule)->findings.at(index);
}

std::optional<RecordInfo> FindingSet::find(std::string_view record) const {
  if (const auto known = contents_->records.find(record); known != contents_->records.end()) {
    return known->second;
  }
  return contents_->lookup ? contents_->lookup(record) : std::nullopt;
}

}  // namespace crosscheck
