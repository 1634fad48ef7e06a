#include "engine/results/waivers/review.h"

#include <cassert>

namespace crosscheck::engine {

std::vector<WaiverId> RuleVerdicts::all_with(Verdict verdict) const {
  std::vector<WaiverId> found;
  found.reserve(count(verdict));
  for (WaiverId i = 0; found.size() < count(verdict); ++i) {
    if (verdicts_[i] == verdict) {
      found.push_back(first_ + i);
    }
  }
  return found;
}

std::vector<WaiverId> RuleVerdicts::applied_but_not_in(const RuleVerdicts& other) const {
  assert(first_ == other.first_ && verdicts_.size() == other.verdicts_.size());
  std::vector<WaiverId> found;
  if (this == &other) {
    return found;
  }
  for (WaiverId i = 0; i < verdicts_.size(); ++i) {
    if (verdicts_[i] != other.verdicts_[i] && verdicts_[i] == Verdict::applied) {
      found.push_back(first_ + i);
    }
  }
  return found;
}

void RuleVerdicts::set(WaiverId waiver, Verdict verdict) {
  Verdict& own = verdicts_[waiver - first_];
  --counts_[static_cast<std::size_t>(own)];
  own = verdict;
  ++counts_[static_cast<std::size_t>(own)];
}

const RuleVerdicts* Review::verdicts_of(std::string_view rule) const {
  const std::optional<std::size_t> index = table->find_rule(rule);
  return index ? verdicts[*index].get() : nullptr;
}

std::optional<WaiverId> Review::find(std::string_view rule, const Finding& finding,
                                     Verdict verdict) const {
  const std::optional<std::size_t> index = table->find_rule(rule);
  if (!index) {
    return std::nullopt;
  }
  const WaiverRange waivers = table->find(*index, finding);
  for (WaiverId waiver = waivers.begin; waiver < waivers.end; ++waiver) {
    if ((*verdicts[*index])[waiver] == verdict) {
      return waiver;
    }
  }
  return std::nullopt;
}

void Review::for_each_waived_but_not_in(
    const Review& other,
    const std::function<void(const std::string&, const Finding&)>& visit) const {
  Finding finding;
  for (std::size_t rule = 0; rule < verdicts.size(); ++rule) {
    const std::string& name = table->rules()[rule].name;
    const std::vector<WaiverId> candidates =
        table == other.table ? verdicts[rule]->applied_but_not_in(*other.verdicts[rule])
                             : verdicts[rule]->all_with(Verdict::applied);
    for (const WaiverId waiver : candidates) {
      table->read_identity(waiver, finding);
      if (!other.waives(name, finding)) {
        visit(name, finding);
      }
    }
  }
}

}  // namespace crosscheck::engine
