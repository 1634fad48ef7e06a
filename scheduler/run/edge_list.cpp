#include "scheduler/run/edge_list.h"

#include <numeric>

namespace crosscheck::scheduler {

Adjacency::Adjacency(std::span<const RecordPair> pairs, bool reversed, std::size_t records)
    : starts_(records + 1), others_(pairs.size()) {
  const auto start_of = [&](const RecordPair& pair) -> std::uint32_t& {
    return starts_[static_cast<std::size_t>(reversed ? pair.second : pair.first)];
  };

  starts_.touch();

  // Each start first stands at the end of its run, and moves back as the run is filled.
  for (const RecordPair& pair : pairs) {
    ++start_of(pair);
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (const RecordPair& pair : pairs) {
    others_[--start_of(pair)] = reversed ? pair.first : pair.second;
  }

  for (std::size_t record = 0; record < records; ++record) {
    if (starts_[record + 1] - starts_[record] > 1) {
      std::sort(others_.begin() + starts_[record], others_.begin() + starts_[record + 1]);
    }
  }
}

void Adjacency::patch(std::span<const RecordPair> pairs, bool reversed) {
  std::vector<storage::PackedPair> lacking;
  for (auto [from, to] : pairs) {
    if (reversed) {
      std::swap(from, to);
    }
    if (!contains(from, to)) {
      lacking.push_back(storage::pack_pair(from, to));
    }
  }
  patched_.add(lacking);
}

}  // namespace crosscheck::scheduler
