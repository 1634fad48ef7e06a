// Finds the one number that stands for some content. The owner keeps the contents.
//
// Open addressing, with half of the hash beside each number, so that contents are compared only
// when they are all but certain to be equal. Any threads may find and intern at the same time,
// without locks; reserve needs the table to itself.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "storage/values/buffer.h"
#include "storage/values/hash.h"

namespace crosscheck::storage {

class InternTable {
 public:
  /// How many entries ahead of its work a batch should prefetch.
  static constexpr std::size_t prefetch_distance = 16;

  InternTable() : slots_(least_slots) {}

  /// How many numbers it can hold.
  std::size_t capacity() const { return slots_.size() / 8 * 5; }

  void reserve(std::size_t count);

  /// The two halves of `reserve`. The first takes most of its time, and needs no table.
  using Slots = Buffer<std::uint64_t>;
  static Slots slots_for(std::size_t count);
  void move_to(Slots slots);

  /// A search may run on into the next cache line.
  void prefetch(Hash hash) const {
    constexpr std::size_t slots_ahead = 3;
    __builtin_prefetch(slots_.data() + home(hash), 1);
    __builtin_prefetch(slots_.data() + home(hash) + slots_ahead, 1);
  }

  /// The number that `intern` will most likely compare with, or 0.
  std::uint32_t guess(Hash hash) {
    constexpr std::size_t slots_tried = 3;
    std::uint32_t number = 0;
    for (std::size_t i = 0, at = home(hash); i < slots_tried; ++i, at = next(at)) {
      const std::uint64_t slot = std::atomic_ref(slots_[at]).load(std::memory_order_relaxed);
      number = same_half(slot, hash) ? static_cast<std::uint32_t>(slot) : number;
    }
    return number;
  }

  /// The number whose content is `equal`, or 0.
  template <class Equal>
  std::uint32_t find(Hash hash, Equal equal) const {
    for (std::size_t at = home(hash);; at = next(at)) {
      const std::uint64_t slot = slots_[at];
      if (slot == 0 || (same_half(slot, hash) && equal(static_cast<std::uint32_t>(slot)))) {
        return static_cast<std::uint32_t>(slot);
      }
    }
  }

  /// The number whose content is `equal`, or else the one that `store` gives, which is not 0.
  /// A thread that loses a race has stored in vain.
  template <class Equal, class Store>
  std::uint32_t intern(Hash hash, Equal equal, Store store) {
    std::uint32_t stored = 0;
    for (std::size_t at = home(hash);; at = next(at)) {
      const std::atomic_ref<std::uint64_t> shared(slots_[at]);
      std::uint64_t slot = shared.load(std::memory_order_acquire);
      if (slot == 0) {
        stored = stored != 0 ? stored : store();
        if (shared.compare_exchange_strong(slot, (hash >> 32U << 32U) | stored,
                                           std::memory_order_acq_rel)) {
          return stored;
        }
      }
      if (same_half(slot, hash) && equal(static_cast<std::uint32_t>(slot))) {
        return static_cast<std::uint32_t>(slot);
      }
    }
  }

  void persist(Archive& archive) { archive(slots_); }

 private:
  static constexpr std::size_t least_slots = 64;

  static bool same_half(std::uint64_t slot, Hash hash) { return (slot ^ hash) >> 32U == 0; }

  // Slots lie in the order of their hashes, so growing reads and writes in sequence.
  std::size_t home(Hash hash) const { return (hash >> 32U) * slots_.size() >> 32U; }
  std::size_t next(std::size_t at) const { return at + 1 == slots_.size() ? 0 : at + 1; }

  Slots slots_;
};

}  // namespace crosscheck::storage
