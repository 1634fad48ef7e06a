// Pairs the tuples of one batch with their candidates for one more variable, and sends the longer
// tuples on a batch at a time. It drops those that no rule sees, and those that nobody wants.
// One task uses it.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "scheduler/run/sink.h"
#include "scheduler/run/tuples.h"
#include "storage/corpus/requirements.h"

namespace crosscheck::scheduler {

/// What a record must meet to extend a tuple, apart from the rule's conditions.
struct Admission {
  const storage::Requirements* requirements = nullptr;
  const Sink* sink = nullptr;  ///< For its cutoff.
  std::uint32_t variable = 0;

  /// The bound variables of its type: it must be none of their records.
  ir::VariableMask rivals = 0;
  bool least_first = false;
  Records excluded{};  ///< In order.
};

class Pairing {
 public:
  Pairing(const Admission& admission, const Tuples& tuples, std::function<void(Tuples&)> send);

  /// `in_order` says that the records' numbers rise.
  void add(Lane lane, Records records, bool in_order);
  void flush();

  /// Of records whose numbers rise, the part that the tuple can take, and how many of them it
  /// would; nothing if telling that needs a look at each.
  std::optional<std::pair<Records, std::size_t>> admit_whole(Lane lane, Records records) const;

 private:
  /// The ranks from `begin` up to but not including `end`.
  struct Window {
    storage::Rank begin = 0;
    storage::Rank end = ~storage::Rank{0};
  };

  storage::Rank rank_at(std::size_t variable, Lane lane) const {
    return requirements_.rank(tuples_.column(variable)[lane]);
  }
  Window window_of(Lane lane) const;
  storage::Rank end_by_cutoff(Lane lane) const;
  Records clip(Records records, Window window) const;

  template <class IsWanted>
  void append(Lane lane, Records records, IsWanted is_wanted);

  const Admission& admission_;
  const storage::Requirements& requirements_;
  const Tuples& tuples_;
  std::function<void(Tuples&)> send_;

  Cutoff cutoff_;
  Tuples longer_;
  std::array<Lane, batch_size> lanes_;  // of the shorter tuple that each longer one extends
  std::size_t size_ = 0;
};

}  // namespace crosscheck::scheduler
