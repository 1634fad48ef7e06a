// The requirements that rules see, by number.
//
// Loading numbers them in the bytewise order of their labels, so those of one type are adjacent and
// tuples of them sort as findings do. A number then stays with its label: a removed requirement
// leaves a gap that it fills again if it returns, and a new one is appended, with a rank that says
// where it belongs.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "storage/corpus/tape.h"
#include "storage/values/buffer.h"
#include "storage/values/pool.h"
#include "storage/values/table.h"

namespace crosscheck::storage {

enum class RecordId : std::uint32_t {};

struct RecordRange {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  std::size_t size() const { return end - begin; }
};

/// Sorts as the labels do. Ranks keep their order as requirements are added, but not their values.
using Rank = std::uint64_t;

struct Requirements {
  struct OfType {
    RecordRange loaded;
    std::vector<RecordId> appended;

    void persist(Archive& archive) { archive(loaded, appended); }
  };

  struct Newcomer {
    LabelId label;
    std::uint32_t type;
  };

  LabelId label(RecordId record) const { return labels[static_cast<std::size_t>(record)]; }
  ContentId content(RecordId record) const { return contents[static_cast<std::size_t>(record)]; }
  bool exists(RecordId record) const { return content(record) != ContentId::null; }

  bool has_type(RecordId record, std::size_t type) const {
    const auto& [range, appended] = of_type[type];
    return (RecordId{range.begin} <= record && record < RecordId{range.end}) ||
           std::ranges::binary_search(appended, record);
  }

  /// Whether numbers sort as labels do, and all of them exist.
  bool is_as_loaded() const { return existing == loaded && labels.size() == loaded; }
  bool is_appended(RecordId record) const { return static_cast<std::size_t>(record) >= loaded; }

  Rank rank(RecordId record) const {
    const auto number = static_cast<std::size_t>(record);
    return number < loaded ? Rank{number} << 32U | 0xFFFFFFFFU : appended_ranks[number - loaded];
  }

  /// The number that the label has or once had.
  std::optional<RecordId> find(LabelId wanted, const Pool& texts) const;

  /// Gives numbers to labels that never had one. They do not exist until they have a content.
  void append(std::span<const Newcomer> newcomers, const Pool& texts);

  void persist(Archive& archive) {
    archive(labels, contents, of_type, loaded, existing, appended_in_order, appended_ranks);
  }

  Buffer<LabelId> labels;
  Buffer<ContentId> contents;
  std::vector<OfType> of_type;
  std::size_t loaded = 0;
  std::size_t existing = 0;

  std::vector<RecordId> appended_in_order;

  /// How many loaded requirements precede it, and below that its place among the appended.
  std::vector<Rank> appended_ranks;
};

}  // namespace crosscheck::storage
