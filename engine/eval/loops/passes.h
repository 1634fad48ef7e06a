// Runs one loop for many lanes in step: pass n binds the n-th value of each lane that has one and
// has not been stopped. It lives within a scope of the scratch memory.
#pragma once

#include <cstdint>
#include <utility>

#include "engine/eval/values/values.h"
#include "engine/eval/values/vector.h"

namespace crosscheck::engine {

/// What a loop runs over, for each position: a collection, two bounds, or some requirements.
struct Domain {
  const ir::Expr& expr;
  Vector first;
  Vector second;
  const scheduler::Records* records = nullptr;     ///< They may include some that no longer exist.
  const std::span<const Word>* members = nullptr;  ///< Just these, of the set `first`.

  Fault fault(std::size_t position) const {
    return first.fault(position) |= second.fault(position);
  }
};

class Passes {
 public:
  /// A lane whose domain faulted has no pass.
  Passes(Scratch& scratch, const Values& values, const Domain& domain, const Frame& frame,
         Lanes lanes, ir::Word slot);
  ~Passes() { local_ = shadowed_; }

  Passes(const Passes&) = delete;
  Passes& operator=(const Passes&) = delete;

  /// A set's members lie in an order that depends on the timing of threads. Where steps are
  /// counted, stopping early would let that order show. This makes the passes, and the place where
  /// a lane stops, depend on content alone.
  void order_by_content();

  /// Starts the next pass, if any lane has one.
  bool next();

  /// The lanes of this pass. Dropping some skips their part of this pass and of all later ones.
  Subset& active() { return active_; }

  std::uint64_t passes_left(std::size_t position) const { return cursors_[position].left; }

  /// Before the first pass over collections: takes all the members of a position away.
  std::span<const Word> take_members(std::size_t position) {
    return {cursors_[position].member, std::exchange(cursors_[position].left, 0)};
  }

  /// The lane at this position needs no more passes.
  void stop(std::size_t position);

 private:
  struct Cursor {
    const Word* member;  // the next, in a collection
    std::uint64_t left;
  };

  void start_values(const Domain& domain);
  bool next_record();
  storage::Hash fingerprint(Word member) const;

  Scratch& scratch_;
  const Values& values_;
  const ir::Type* member_type_;        // null for a range
  const Word* range_starts_;           // by position
  const scheduler::Records* records_;  // by position; null once they are turned into members
  Cursor* cursors_;                    // by position
  Subset active_;
  Word* variable_;  // by lane
  const Word*& local_;
  const Word* shadowed_;
  std::uint64_t passes_ = 0;
  bool is_ordered_ = false;
};

}  // namespace crosscheck::engine
