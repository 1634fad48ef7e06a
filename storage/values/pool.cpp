#include "storage/values/pool.h"

#include <algorithm>
#include <array>
#include <mutex>

#include "ir/source/source.h"
#include "storage/values/short_bytes.h"

namespace crosscheck::storage {
namespace {

// The tape keeps one bit of a cell beside the number.
constexpr std::size_t max_units = std::size_t{1} << 31U;

}  // namespace

/// Stores one batch's new entries, in blocks that it takes from the end of the pool.
class Pool::Writer {
 public:
  explicit Writer(Pool& pool) : pool_(pool) {}

  /// A block is left when an entry does not fit, so at most as much is wasted as is stored.
  static std::size_t most_units_taken(std::size_t stored) { return 2 * stored + block_units; }

  std::uint32_t store(std::string_view run) {
    const std::size_t units = units_for(run);
    if (next_ + units > end_) {
      const std::size_t size = std::max(units, block_units);
      next_ = pool_.used_units_.fetch_add(size, std::memory_order_relaxed);
      end_ = next_ + size;
      units_taken += size;
    }

    const std::size_t position = std::exchange(next_, next_ + units);

    // Publishing an entry waits until its bytes are written, and so for their cache lines.
    constexpr std::size_t units_ahead = 48;
    pool_.prefetch(static_cast<ValueId>(position + units_ahead),
                   1 + std::min<std::size_t>(units / 8, 3));

    pool_.units_[position].size = static_cast<std::uint32_t>(run.size());
    copy_bytes(reinterpret_cast<char*>(&pool_.units_[position + 1]), run);
    ++entries;
    return static_cast<std::uint32_t>(position);
  }

  /// Gives the rest of the block back, unless another has been taken since.
  void finish() {
    std::size_t end = end_;
    if (pool_.used_units_.compare_exchange_strong(end, next_, std::memory_order_relaxed)) {
      units_taken -= end_ - next_;
    }
  }

  std::size_t entries = 0;
  std::size_t units_taken = 0;

 private:
  static constexpr std::size_t block_units = 256;

  Pool& pool_;
  std::size_t next_ = 0;
  std::size_t end_ = 0;
};

void Pool::intern(std::span<const std::string_view> runs, std::span<ValueId> ids) {
  std::size_t units = 0;
  for (const std::string_view run : runs) {
    units += units_for(run);
  }
  const std::size_t promised = Writer::most_units_taken(units);
  const auto pinned = make_room(runs.size(), promised);

  // A look-up misses the cache twice, at its slot and at the entry that the slot names. The slots
  // of one group are fetched while the group before it is looked up.
  constexpr std::size_t group = 64;
  std::array<std::array<Hash, group>, 2> hashes;  // set as far as they are read
  const auto start_group = [&](std::size_t first) {
    const std::span some = runs.subspan(first, std::min(group, runs.size() - first));
    hash_each(some, hashes[first / group % 2]);
    for (const Hash hash : std::span(hashes[first / group % 2]).first(some.size())) {
      table_.prefetch(hash);
    }
  };

  Writer writer(*this);
  start_group(0);
  for (std::size_t first = 0; first < runs.size(); first += group) {
    const std::size_t end = std::min(first + group, runs.size());
    const std::span own = std::span(hashes[first / group % 2]).first(end - first);
    for (const Hash hash : own) {
      prefetch(ValueId{table_.guess(hash)});
    }
    if (end < runs.size()) {
      start_group(end);
    }

    for (std::size_t i = first; i < end; ++i) {
      const std::string_view run = runs[i];
      const auto is_equal = [&](std::uint32_t id) { return same_bytes(bytes(ValueId{id}), run); };
      const auto store = [&] { return writer.store(run); };
      ids[i] = ValueId{run.empty() ? 0 : table_.intern(own[i - first], is_equal, store)};
    }
  }

  writer.finish();
  promised_entries_ -= runs.size() - writer.entries;
  promised_units_ -= promised - writer.units_taken;
}

ValueId Pool::intern(std::string_view run) {
  ValueId id{};
  intern({&run, 1}, {&id, 1});
  return id;
}

void Pool::copy(std::span<const std::string_view> runs, std::span<ValueId> ids) {
  std::size_t units = 0;
  for (const std::string_view run : runs) {
    units += units_for(run);
  }
  if (units == 0) {
    return;
  }

  const auto pinned = make_room(0, units);
  std::size_t position = used_units_.fetch_add(units, std::memory_order_relaxed);
  for (std::size_t i = 0; i < runs.size(); ++i) {
    units_[position] = {static_cast<std::uint32_t>(runs[i].size()), copy_note};
    copy_bytes(reinterpret_cast<char*>(&units_[position + 1]), runs[i]);
    ids[i] = static_cast<ValueId>(position);
    position += units_for(runs[i]);
  }
}

std::optional<ValueId> Pool::find(std::string_view run, Hash hash) const {
  if (run.empty()) {
    return ValueId::empty;
  }
  const std::uint32_t id =
      table_.find(hash, [&](std::uint32_t known) { return bytes(ValueId{known}) == run; });
  return id == 0 ? std::nullopt : std::optional(ValueId{id});
}

std::shared_lock<std::shared_mutex> Pool::make_room(std::size_t entries, std::size_t units) {
  const std::size_t entries_needed = promised_entries_ += entries;
  const std::size_t units_needed = promised_units_ += units;
  if (units_needed > max_units) {
    throw InputError(ir::error_in({}, "the corpus holds more than 16 GiB of distinct values"));
  }

  std::shared_lock pinned(growth_);
  if (entries_needed > table_.capacity() || units_needed > units_.size()) {
    pinned.unlock();
    {
      const std::scoped_lock alone(growth_);
      table_.reserve(entries_needed);
      if (units_needed > units_.size()) {
        grow_to(units_needed + units_needed / 8);
      }
    }
    pinned.lock();
  }
  return pinned;
}

void Pool::grow_to(std::size_t units) {
  if (keeps_outgrown_memory_ && units > units_.capacity()) {
    outgrown_.push_back(units_.move_to_larger(units, used_units_));
  }
  units_.grow_to(units);
}

}  // namespace crosscheck::storage
