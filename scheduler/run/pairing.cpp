#include "scheduler/run/pairing.h"

#include <algorithm>
#include <utility>

namespace crosscheck::scheduler {

using storage::Rank;

Pairing::Pairing(const Admission& admission, const Tuples& tuples,
                 std::function<void(Tuples&)> send)
    : admission_(admission),
      requirements_(*admission.requirements),
      tuples_(tuples),
      send_(std::move(send)),
      cutoff_(admission.sink->cutoff()),
      longer_(tuples.bound() | ir::mask_of(admission.variable)) {}

template <class IsWanted>
void Pairing::append(Lane lane, Records records, IsWanted is_wanted) {
  RecordId* column = longer_.column(admission_.variable);
  const std::size_t first = size_;
  std::size_t size = first;

  // The first rival, which mostly is the only one, is left out on the way.
  const ir::VariableMask rivals = admission_.rivals;
  const RecordId rival =
      rivals != 0 ? tuples_.column(std::countr_zero(rivals))[lane] : RecordId{~0U};
  for (const RecordId record : records) {
    column[size] = record;
    lanes_[size] = lane;
    size += record != rival && is_wanted(record) ? 1 : 0;
  }
  for_each_variable(rivals & (rivals - 1), [&](std::uint32_t other) {
    size = static_cast<std::size_t>(
        std::remove(column + first, column + size, tuples_.column(other)[lane]) - column);
  });
  size_ = size;
}

void Pairing::add(Lane lane, Records records, bool in_order) {
  const bool is_by_rank =
      in_order && !records.empty() && !requirements_.is_appended(records.back());
  const bool takes_all = is_by_rank && requirements_.is_as_loaded() && admission_.excluded.empty();

  while (true) {
    const Window window = window_of(lane);
    records = is_by_rank ? clip(records, window) : records;
    if (records.empty() || window.begin >= window.end) {
      return;
    }

    const Records next = records.first(std::min(records.size(), batch_size - size_));
    if (takes_all) {
      append(lane, next, [](RecordId /*record*/) { return true; });
    } else {
      append(lane, next, [&](RecordId record) {
        const Rank rank = requirements_.rank(record);
        return rank >= window.begin && rank < window.end &&
               (requirements_.is_as_loaded() || requirements_.exists(record)) &&
               !std::ranges::binary_search(admission_.excluded, record);
      });
    }
    if (size_ == batch_size) {
      flush();
    }
    if (next.size() == records.size()) {
      return;
    }
    records = records.subspan(next.size());
  }
}

std::optional<std::pair<Records, std::size_t>> Pairing::admit_whole(Lane lane,
                                                                    Records records) const {
  if (!requirements_.is_as_loaded() || !admission_.excluded.empty()) {
    return std::nullopt;
  }
  records = clip(records, window_of(lane));
  std::size_t count = records.size();
  for_each_variable(admission_.rivals, [&](std::uint32_t rival) {
    count -= std::ranges::binary_search(records, tuples_.column(rival)[lane]) ? 1 : 0;
  });
  return std::pair(records, count);
}

void Pairing::flush() {
  if (size_ == 0) {
    return;
  }
  for_each_variable(tuples_.bound(), [&](std::uint32_t variable) {
    std::transform(lanes_.begin(), lanes_.begin() + size_, longer_.column(variable),
                   [records = tuples_.column(variable)](Lane lane) { return records[lane]; });
  });
  longer_.size = std::exchange(size_, 0);
  longer_.needs_recheck = tuples_.needs_recheck;
  send_(longer_);
  cutoff_ = admission_.sink->cutoff();
}

/// What the order of a revrule and the cutoff leave to this tuple.
Pairing::Window Pairing::window_of(Lane lane) const {
  Window window;
  if (admission_.least_first && admission_.variable == 0) {
    for_each_variable(tuples_.bound(), [&](std::uint32_t other) {
      window.end = std::min(window.end, rank_at(other, lane));
    });
  } else if (admission_.least_first && tuples_.is_bound(0)) {
    window.begin = rank_at(0, lane) + 1;
  }
  if (cutoff_) {
    window.end = std::min(window.end, end_by_cutoff(lane));
  }
  return window;
}

Rank Pairing::end_by_cutoff(Lane lane) const {
  for (std::size_t i = 0; i < cutoff_->size(); ++i) {
    const Rank last = requirements_.rank((*cutoff_)[i]);
    if (i == admission_.variable) {
      return last + 1;
    }
    if (!tuples_.is_bound(i) || rank_at(i, lane) < last) {
      return Window().end;
    }
    if (rank_at(i, lane) > last) {
      break;
    }
  }
  return 0;
}

Records Pairing::clip(Records records, Window window) const {
  const auto rank = [&](RecordId record) { return requirements_.rank(record); };
  if (rank(records.front()) >= window.begin && rank(records.back()) < window.end) {
    return records;
  }
  const auto first = std::ranges::lower_bound(records, window.begin, {}, rank);
  return {first, std::ranges::lower_bound(first, records.end(), window.end, {}, rank)};
}

}  // namespace crosscheck::scheduler
