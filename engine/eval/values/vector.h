// The evaluator works on a batch of tuples at a time. Each tuple has a lane, and each expression
// yields a vector with a value for every lane that it was asked about, in their order.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>

#include "ir/core/fault.h"
#include "ir/core/word.h"
#include "scheduler/run/tuples.h"
#include "storage/values/scratch.h"

namespace crosscheck::engine {

using ir::Fault;
using ir::Word;
using scheduler::Lane;
using storage::Scratch;

/// Always in rising order.
using Lanes = std::span<const Lane>;

inline Lanes first_lanes(std::size_t count) {
  static constexpr auto all = [] {
    std::array<Lane, scheduler::batch_size> lanes{};
    std::iota(lanes.begin(), lanes.end(), Lane{0});
    return lanes;
  }();
  return {all.data(), count};
}

/// A faulted position still holds some valid word, so operations need not look before they work.
struct Vector {
  const Word* words = nullptr;
  const Fault* faults = nullptr;  ///< Null if there are none.

  Fault fault(std::size_t position) const { return faults != nullptr ? faults[position] : Fault(); }
};

/// A vector being computed.
class Result {
 public:
  Result(Scratch& scratch, std::size_t count)
      : size(count), words(scratch.take<Word>(count)), faults_(scratch.take<Fault>(count)) {}

  bool has_faults() const { return has_faults_; }

  Fault& fault(std::size_t position) {
    if (!has_faults_) {
      std::fill_n(faults_, size, Fault());
      has_faults_ = true;
    }
    return faults_[position];
  }

  /// Takes over the faults of an operand of the same size.
  void absorb(const Vector& operand) {
    if (operand.faults != nullptr) {
      for (std::size_t i = 0; i < size; ++i) {
        fault(i) |= operand.faults[i];
      }
    }
  }

  /// The operation's own fault, which counts only if its operands had none.
  void raise(std::size_t position, Fault own) {
    Fault& slot = fault(position);
    slot = slot ? slot : own;
  }

  /// Sets these positions from the consecutive ones of `source`.
  void scatter(Lanes positions, const Vector& source) {
    for (std::size_t i = 0; i < positions.size(); ++i) {
      words[positions[i]] = source.words[i];
    }
    if (source.faults != nullptr) {
      for (std::size_t i = 0; i < positions.size(); ++i) {
        fault(positions[i]) = source.faults[i];
      }
    }
  }

  Vector vector() const { return {words, has_faults_ ? faults_ : nullptr}; }

  std::size_t size;
  Word* words;

 private:
  Fault* faults_;
  bool has_faults_ = false;
};

/// Some of the lanes being evaluated, each with its position among them.
struct Subset {
  /// Starts with them all.
  Subset(Scratch& scratch, Lanes all)
      : lane_at(scratch.take<Lane>(all.size())),
        position_at(scratch.take<Lane>(all.size())),
        size(all.size()) {
    std::ranges::copy(all, lane_at);
    std::ranges::copy(first_lanes(size), position_at);
  }

  /// Keeps the members for whose index `is_kept` holds; without a branch, which data would defeat.
  template <class Predicate>
  void keep_if(Predicate is_kept) {
    std::size_t kept = 0;
    for (std::size_t i = 0, count = size; i < count; ++i) {
      const bool keep = is_kept(i);
      lane_at[kept] = lane_at[i];
      position_at[kept] = position_at[i];
      kept += keep ? 1 : 0;
    }
    size = kept;
  }

  Lanes lanes() const { return {lane_at, size}; }
  Lanes positions() const { return {position_at, size}; }

  Lane* lane_at;
  Lane* position_at;
  std::size_t size;
};

/// The variables of one call, by lane.
struct Frame {
  std::size_t width = 0;
  const Vector* parameters = nullptr;
  const Word** locals = nullptr;  ///< By slot.

  /// By lane, the steps that are left; null outside any recursion or counting loop.
  std::int64_t* const* steps_left = nullptr;
  std::uint64_t depth = 0;
};

}  // namespace crosscheck::engine
