#include "scheduler/plan/statistics.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace crosscheck::scheduler {
namespace {

constexpr double assumed_records = 100'000;
constexpr double assumed_members = 2;
constexpr double share_of_a_value = 0.03;
constexpr double share_of_a_range = 0.3;

struct Guess {
  double keys = 1;
  double share = 1;  // of the other side that they meet
};

Guess scaled(Guess guess, double keys, double share) {
  return {guess.keys * keys, guess.share * share};
}

Guess guess(const Key& key) {
  switch (key.kind) {
    case KeyKind::end:
      return {};
    case KeyKind::mark:
    case KeyKind::word:
      return {1, share_of_a_value};
    case KeyKind::synonyms:
    case KeyKind::antonyms:
    case KeyKind::prefix:
    case KeyKind::again:
      return {assumed_members, assumed_members * share_of_a_value};
    case KeyKind::order:
    case KeyKind::between:
      return {1, std::pow(share_of_a_range, 2 - std::ranges::count(key.operands, nullptr))};
    case KeyKind::with:
      return scaled(guess(key.parts[0]), 1, std::pow(share_of_a_value, key.operands.size()));
    case KeyKind::each:
      return scaled(guess(key.parts[0]), assumed_members, assumed_members);
    case KeyKind::both: {
      const Guess second = guess(key.parts[1]);
      return scaled(guess(key.parts[0]), second.keys, second.share);
    }
    case KeyKind::when:
    case KeyKind::rarest:
    case KeyKind::recursion:
      return guess(key.parts[0]);
    case KeyKind::either:
      break;
  }

  Guess sum{0, 0};
  for (const Key& part : key.parts) {
    const Guess next = guess(part);
    sum = {sum.keys + next.keys, sum.share + next.share};
  }
  return sum;
}

}  // namespace

double RecordedStatistics::records(const Source& source) {
  if (next_ == answers_.size()) {
    answers_.push_back(live_.records(source));
  }
  return answers_[next_++];
}

JoinEstimate RecordedStatistics::join(const Query& query, ir::VariableMask bound,
                                      std::uint32_t variable, const KeyPair& keys) {
  const std::size_t first = std::exchange(next_, next_ + 3);
  if (next_ > answers_.size()) {
    const JoinEstimate estimate = live_.join(query, bound, variable, keys);
    answers_.resize(first);
    answers_.insert(answers_.end(), {estimate.probe_keys, estimate.build_keys, estimate.matches});
  }
  return {answers_[first], answers_[first + 1], answers_[first + 2]};
}

double Guesswork::records(const Source& source) {
  return assumed_records / static_cast<double>(1 + source.filters.size());
}

JoinEstimate Guesswork::join(const Query& query, ir::VariableMask /*bound*/, std::uint32_t variable,
                             const KeyPair& keys) {
  const Guess probe = guess(keys.probe);
  const Guess build = guess(keys.build);

  // Keys that compare nothing are still taken, if they are all there is.
  const double share = std::min({probe.share, build.share, 0.5});
  return {probe.keys, build.keys, share * records(query.sources[variable])};
}

}  // namespace crosscheck::scheduler
