#include "engine/eval/operations/word_set.h"

#include <algorithm>
#include <array>

#include "ir/base/words.h"

namespace crosscheck::engine {
namespace {

double shared_fraction(std::span<const WordSet::Member> a, std::span<const WordSet::Member> b) {
  std::size_t shared = 0;
  for (std::size_t i = 0, j = 0; i < a.size() && j < b.size();) {
    const std::strong_ordering order = a[i] <=> b[j];
    shared += std::is_eq(order) ? 1 : 0;
    i += std::is_lteq(order) ? 1 : 0;
    j += std::is_gteq(order) ? 1 : 0;
  }
  const std::size_t all = a.size() + b.size() - shared;
  return all == 0 ? 0 : static_cast<double>(shared) / static_cast<double>(all);
}

}  // namespace

const ir::Expr* words_in_set(const ir::Expr& expr) {
  return expr.is(ir::Op::to_set) && expr[0].is(ir::Op::words) ? &expr[0] : nullptr;
}

bool WordSet::assign(const Values& values, Word string) {
  if (std::exchange(string_, string) == string) {
    return fits_;
  }

  members_.clear();
  fits_ = true;
  std::string_view rest = values.text(string);
  for (std::string_view word; fits_ && !(word = ir::take_word(rest)).empty();) {
    members_.push_back({storage::hash_bytes(word), word});
    fits_ = word.size() <= ir::max_computed_bytes && members_.size() <= max_computed_members;
  }

  members_.resize(fits_ ? members_.size() : 0);
  std::ranges::sort(members_);
  members_.erase(std::ranges::unique(members_).begin(), members_.end());
  return fits_;
}

void compare_word_sets(const ir::Expr& similarity, std::span<const Vector, 2> texts,
                       const Values& values, Result& result) {
  std::array<WordSet, 2> sets;
  for (std::size_t i = 0; i < result.size; ++i) {
    for (std::size_t side = 0; side < sets.size(); ++side) {
      if (!sets[side].assign(values, texts[side].words[i]) && !texts[side].fault(i)) {
        result.fault(i) |= Fault(past_size_limit.fault, similarity[side][0].site);
      }
    }
    result.words[i] = ir::from_float(shared_fraction(sets[0].members(), sets[1].members()));
  }
}

}  // namespace crosscheck::engine
