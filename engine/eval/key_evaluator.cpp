#include "engine/eval/key_evaluator.h"

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "engine/eval/operations/prefix_filter.h"
#include "engine/eval/operations/word_set.h"
#include "ir/core/limits.h"
#include "storage/values/ordering.h"

namespace crosscheck::engine {
namespace {

using scheduler::Key;
using scheduler::KeyEntry;
using scheduler::KeyKind;
using storage::Hash;
using storage::hash_combine;
using Entries = std::vector<KeyEntry>;

/// A tuple matches all keys rather than have more than this from one product or one range.
constexpr std::size_t max_keys_made = 1 << 12;

/// The same for the passes of all its loops inside other loops, which multiply.
constexpr std::uint64_t max_inner_passes = 1 << 14;

/// The lanes that a part of a recipe is followed for. The arrays are by lane of the frame.
struct KeyContext {
  const Frame& frame;
  Lanes lanes;
  const Hash* hashes;  // so far
  const Lane* tuples;  // each lane's own in the batch, under which its keys are recorded

  const Key* recursion = nullptr;
  std::uint32_t depth = 0;
  bool is_in_loop = false;  // within this call

  KeyContext with(Lanes some) const {
    return {frame, some, hashes, tuples, recursion, depth, is_in_loop};
  }
  KeyContext in_pass(Lanes some) const {
    return {frame, some, hashes, tuples, recursion, depth, true};
  }
};

class KeyEvaluator {
 public:
  KeyEvaluator(Evaluator& evaluator, const scheduler::KeyCounts& counts,
               scheduler::KeyCounts* tally, scheduler::KeyColumn& column, std::size_t width)
      : evaluator_(evaluator),
        scratch_(evaluator.scratch),
        values_(evaluator.values),
        counts_(counts),
        tally_(tally),
        ranges_(column.ranges),
        matches_all_keys_(column.matches_all_keys),
        width_(width),
        weights_(scratch_.take<std::uint64_t>(width)),
        inner_passes_(scratch_.take<std::uint64_t>(width)) {
    std::fill_n(inner_passes_, width, 0);
  }

  void emit(const Key& key, const KeyContext& context, Entries& entries) {
    if (context.lanes.empty()) {
      return;
    }

    const Scratch::Scope scope(scratch_);
    const Values::Scope computed(values_);
    switch (key.kind) {
      case KeyKind::end:
      case KeyKind::mark:
        add_leaves(key, context, entries);
        return;
      case KeyKind::word:
      case KeyKind::synonyms:
      case KeyKind::antonyms:
        return words(key, context, entries);
      case KeyKind::prefix:
        return prefixes(key, context, entries);
      case KeyKind::order:
      case KeyKind::between:
        return range(key, context, add_leaves(key, context, entries));
      case KeyKind::with:
        return with(key, context, entries);
      case KeyKind::when:
        return when(key, context, entries);
      case KeyKind::each:
        return each(key, context, entries);
      case KeyKind::rarest:
        return rarest(key, context, entries);
      case KeyKind::either:
        for (const Key& part : key.parts) {
          emit(part, context, entries);
        }
        return;
      case KeyKind::both:
        return both(key, context, entries);
      case KeyKind::recursion:
      case KeyKind::again:
        return recurse(key, context, entries);
    }
  }

 private:
  void match_all_keys(const KeyContext& context, std::size_t position) {
    matches_all_keys_[context.tuples[context.lanes[position]]] = true;
  }

  Vector noting_faults(const Vector& vector, const KeyContext& context) {
    if (vector.faults != nullptr) {
      for (std::size_t i = 0; i < context.lanes.size(); ++i) {
        if (vector.faults[i]) {
          match_all_keys(context, i);
        }
      }
    }
    return vector;
  }

  const Word* evaluate(const ir::Expr& expr, const KeyContext& context) {
    return noting_faults(evaluator_.evaluate(expr, context.frame, context.lanes), context).words;
  }

  const Word* evaluate_bytes(const ir::Expr& expr, const KeyContext& context) {
    return noting_faults(evaluator_.evaluate_bytes(expr, context.frame, context.lanes), context)
        .words;
  }

  static Hash tag_of(const Key& key) { return hash_combine(~Hash{0}, key.tag); }

  /// Adds an entry for each lane, and returns them.
  static std::span<KeyEntry> add_leaves(const Key& key, const KeyContext& context,
                                        Entries& entries) {
    entries.resize(entries.size() + context.lanes.size());
    const std::span added = std::span(entries).last(context.lanes.size());
    std::ranges::transform(
        context.lanes, added.begin(),
        [hashes = context.hashes, tuples = context.tuples, tag = tag_of(key)](Lane lane) {
          return KeyEntry{hashes[lane] ^ tag, 0, tuples[lane]};
        });
    return added;
  }

  void words(const Key& key, const KeyContext& context, Entries& entries) {
    const Word* strings = evaluate(*key.operands[0], context);
    for (std::size_t i = 0; i < context.lanes.size(); ++i) {
      const Lane lane = context.lanes[i];
      const auto add = [&](std::uint64_t word) {
        entries.push_back(
            {hash_combine(context.hashes[lane] ^ tag_of(key), word), 0, context.tuples[lane]});
      };

      const storage::WordId word = values_.look_up(strings[i]);
      if (key.kind != KeyKind::antonyms) {
        add(word == storage::WordId::unknown ? storage::hash_bytes(values_.text(strings[i]))
                                             : static_cast<std::uint64_t>(word));
      }
      if (key.kind != KeyKind::word) {
        const auto relation =
            key.kind == KeyKind::synonyms ? storage::Relation::synonym : storage::Relation::antonym;
        for (const storage::WordId other : values_.world.thesaurus.related(relation, word)) {
          add(static_cast<std::uint64_t>(other));
        }
      }
    }
  }

  void prefixes(const Key& key, const KeyContext& context, Entries& entries) {
    const ir::Type& member_type = *key.operands[0]->type->member;
    const ir::Expr* words = words_in_set(*key.operands[0]);
    const Word* operands = words != nullptr ? evaluate_bytes((*words)[0], context)
                                            : evaluate(*key.operands[0], context);
    WordSet word_set;
    std::vector<RankedMember> members;
    std::vector<Hash> signatures;
    for (std::size_t i = 0; i < context.lanes.size(); ++i) {
      members.clear();
      if (words == nullptr) {
        for (const Word member : values_.words(operands[i])) {
          const Hash hash = values_.hash_of(member_type, member);
          members.push_back({count(hash), hash});
        }
      } else if (word_set.assign(values_, operands[i])) {
        for (const WordSet::Member& member : word_set.members()) {
          members.push_back({count(member.hash), member.hash});
        }
      } else {
        match_all_keys(context, i);
      }

      const Lane lane = context.lanes[i];
      prefix_signatures(members, key.threshold, signatures);
      for (const Hash signature : signatures) {
        entries.push_back(
            {hash_combine(context.hashes[lane] ^ tag_of(key), signature), 0, context.tuples[lane]});
      }
    }
  }

  std::uint64_t place_of(const ir::Type& type, Word word) const {
    if (type.is(ir::TypeKind::string)) {
      return storage::ordered_prefix(values_.text(word));
    }
    return type.is(ir::TypeKind::integer) ? storage::ordered_integer(word)
                                          : storage::ordered_float(word);
  }

  /// An end is left out only where that is exact: not of strings, which are placed by a prefix.
  void range(const Key& key, const KeyContext& context, std::span<KeyEntry> leaves) {
    for (KeyEntry& leaf : leaves) {
      leaf.range = static_cast<std::uint32_t>(ranges_.size());
      ranges_.emplace_back();
    }

    const std::span added = std::span(ranges_).last(leaves.size());
    if (const ir::Expr* low = key.operands[0]) {
      const bool excludes = key.excludes_low && low->type->is_number();
      const Word* words = evaluate(*low, context);
      for (std::size_t i = 0; i < added.size(); ++i) {
        added[i].low = place_of(*low->type, words[i]);
        added[i].low += excludes && added[i].low < added[i].high ? 1 : 0;
      }
    }
    if (const ir::Expr* high = key.kind == KeyKind::between ? key.operands[1] : nullptr) {
      const bool excludes = key.excludes_high && high->type->is_number();
      const Word* words = evaluate(*high, context);
      for (std::size_t i = 0; i < added.size(); ++i) {
        added[i].high = place_of(*high->type, words[i]);
        added[i].high -= excludes && added[i].high > 0 ? 1 : 0;
      }
    }
  }

  void with(const Key& key, KeyContext context, Entries& entries) {
    Hash* hashes = scratch_.take<Hash>(context.frame.width);
    for (const ir::Expr* operand : key.operands) {
      const Word* words =
          key.by_content ? evaluate_bytes(*operand, context) : evaluate(*operand, context);
      if (key.by_content) {
        Word* contents = scratch_.take<Word>(context.lanes.size());
        std::transform(words, words + context.lanes.size(), contents,
                       [&](Word word) { return values_.hash_of(*operand->type, word); });
        words = contents;
      }

      const Hash* before = std::exchange(context.hashes, hashes);
      for (const Lane lane : context.lanes) {
        hashes[lane] = hash_combine(before[lane], *words++);
      }
    }
    emit(key.parts[0], context, entries);
  }

  void when(const Key& key, const KeyContext& context, Entries& entries) {
    const Vector guard =
        noting_faults(evaluator_.all_of(key.operands, context.frame, context.lanes), context);
    Subset passed(scratch_, context.lanes);
    passed.keep_if([&](std::size_t i) { return guard.words[i] != 0 && !guard.fault(i); });
    emit(key.parts[0], context.with(passed.lanes()), entries);
  }

  Domain domain(const Key& key, const KeyContext& context) {
    const Domain over = evaluator_.domain(*key.operands[0], context.frame, context.lanes);
    noting_faults(over.first, context);
    noting_faults(over.second, context);
    return over;
  }

  /// Returns whether the lane's tuple is still within bounds.
  bool add_inner_passes(const KeyContext& context, Lane lane, std::uint64_t passes) {
    std::uint64_t& all = inner_passes_[context.tuples[lane]];
    all += passes;
    return all <= max_inner_passes;
  }

  /// Drops the lanes that would loop for too long. Their tuples match all keys.
  void limit(const Key& key, const KeyContext& context, Passes& passes) {
    const bool is_counted = key.calls || key.operands[0]->is(ir::Op::range);
    if (!is_counted && !context.is_in_loop) {
      return;
    }
    Subset& active = passes.active();
    active.keep_if([&](std::size_t i) {
      const Lane lane = active.lane_at[i];
      const std::uint64_t length = passes.passes_left(active.position_at[i]);
      const bool is_short = (!is_counted || length <= max_keys_made) &&
                            (!key.calls || charge(context, lane, length)) &&
                            (!context.is_in_loop || add_inner_passes(context, lane, length));
      if (!is_short) {
        match_all_keys(context, active.position_at[i]);
      }
      return is_short;
    });
  }

  void each(const Key& key, const KeyContext& context, Entries& entries) {
    Passes passes(scratch_, values_, domain(key, context), context.frame, context.lanes, key.slot);
    limit(key, context, passes);
    while (passes.next()) {
      emit(key.parts[0], context.in_pass(passes.active().lanes()), entries);
    }
  }

  void rarest(const Key& key, const KeyContext& context, Entries& entries) {
    struct Choice {
      std::uint64_t count;  // of the keys of this pass
      std::uint64_t least_count;
      std::size_t best_pass;  // from 1
    };
    auto* choices = scratch_.take<Choice>(width_);
    for (const Lane lane : context.lanes) {
      choices[context.tuples[lane]] = {0, std::numeric_limits<std::uint64_t>::max(), 0};
    }

    // All passes add their entries, and then those that lost are taken out.
    std::vector<std::size_t> starts{entries.size()};
    Passes passes(scratch_, values_, domain(key, context), context.frame, context.lanes, key.slot);
    limit(key, context, passes);
    while (passes.next()) {
      emit(key.parts[0], context.in_pass(passes.active().lanes()), entries);
      for (const KeyEntry& entry : std::span(entries).subspan(starts.back())) {
        choices[entry.lane].count += 1 + count(entry.hash);
      }
      for (const Lane lane : passes.active().lanes()) {
        Choice& choice = choices[context.tuples[lane]];
        choice.best_pass = choice.count < choice.least_count ? starts.size() : choice.best_pass;
        choice.least_count = std::min(choice.least_count, std::exchange(choice.count, 0));
      }
      starts.push_back(entries.size());
    }

    std::size_t kept = starts.front();
    for (std::size_t pass = 1; pass < starts.size(); ++pass) {
      for (std::size_t i = starts[pass - 1]; i < starts[pass]; ++i) {
        entries[kept] = entries[i];
        kept += choices[entries[i].lane].best_pass == pass ? 1 : 0;
      }
    }
    entries.resize(kept);

    Subset empty(scratch_, context.lanes);
    empty.keep_if(
        [&](std::size_t i) { return choices[context.tuples[context.lanes[i]]].best_pass == 0; });
    emit(key.parts[1], context.with(empty.lanes()), entries);
  }

  std::uint32_t count(Hash hash) const {
    if (tally_ != nullptr) {
      tally_->add(hash);
    }
    return counts_[hash];
  }

  void both(const Key& key, const KeyContext& context, Entries& entries) {
    Entries firsts;
    Entries seconds;
    emit(key.parts[0], context, firsts);
    emit(key.parts[1], context, seconds);

    const std::vector<std::uint32_t> first_starts = scheduler::group_by_lane(firsts, width_);
    const std::vector<std::uint32_t> starts = scheduler::group_by_lane(seconds, width_);
    for (const KeyEntry& first : firsts) {
      const Lane lane = first.lane;
      const std::span<const KeyEntry> partners(seconds.data() + starts[lane],
                                               seconds.data() + starts[lane + 1]);
      if (partners.size() > 1 &&
          partners.size() * (first_starts[lane + 1] - first_starts[lane]) > max_keys_made) {
        matches_all_keys_[lane] = true;
        continue;
      }
      for (const KeyEntry& second : partners) {
        entries.push_back(
            {hash_combine(first.hash, second.hash), first.range | second.range, lane});
      }
    }
  }

  /// Adds calls at the context's depth to a lane's weight, and returns whether it is within bounds.
  bool charge(const KeyContext& context, Lane lane, std::uint64_t calls) {
    const scheduler::RecursionBounds& bounds = context.recursion->bounds;
    std::uint64_t& weight = weights_[context.tuples[lane]];
    weight += bounds.weight_doubles ? calls << context.depth : calls;
    return weight <= bounds.weight && context.depth <= bounds.depth;
  }

  void recurse(const Key& key, const KeyContext& context, Entries& entries) {
    const bool is_first = key.kind == KeyKind::recursion;
    const Frame frame =
        evaluator_.frame_of(key.operands, ir::max_variables, context.frame, context.lanes);
    Hash* hashes = scratch_.take<Hash>(frame.width);
    Lane* tuples = scratch_.take<Lane>(frame.width);
    for (std::size_t i = 0; i < frame.width; ++i) {
      hashes[i] = context.hashes[context.lanes[i]];
      tuples[i] = context.tuples[context.lanes[i]];
      weights_[tuples[i]] = is_first ? 0 : weights_[tuples[i]];
    }

    const KeyContext inner{frame,
                           first_lanes(frame.width),
                           hashes,
                           tuples,
                           is_first ? &key : context.recursion,
                           is_first ? 0 : context.depth + 1};
    Subset live(scratch_, inner.lanes);
    live.keep_if([&](std::size_t i) {
      matches_all_keys_[tuples[i]] =
          matches_all_keys_[tuples[i]] || !charge(inner, inner.lanes[i], 1);
      return !matches_all_keys_[tuples[i]];
    });
    emit(inner.recursion->parts[0], inner.with(live.lanes()), entries);
  }

  Evaluator& evaluator_;
  Scratch& scratch_;
  Values& values_;
  const scheduler::KeyCounts& counts_;
  scheduler::KeyCounts* tally_;
  std::vector<scheduler::KeyRange>& ranges_;
  std::bitset<scheduler::batch_size>& matches_all_keys_;
  std::size_t width_;
  std::uint64_t* weights_;       // by tuple, of the recursion under way
  std::uint64_t* inner_passes_;  // by tuple
};

}  // namespace

void evaluate_keys(Evaluator& evaluator, const Key& key, const Frame& frame,
                   const scheduler::KeyCounts& counts, scheduler::KeyCounts* tally,
                   scheduler::KeyColumn& column) {
  column.entries.clear();
  column.ranges.resize(1);
  column.matches_all_keys.reset();

  const Scratch::Scope scope(evaluator.scratch);
  const Lanes lanes = first_lanes(frame.width);
  Hash* hashes = evaluator.scratch.take<Hash>(frame.width);
  std::fill_n(hashes, frame.width, 0);
  KeyEvaluator(evaluator, counts, tally, column, frame.width)
      .emit(key, {frame, lanes, hashes, lanes.data()}, column.entries);
}

}  // namespace crosscheck::engine
