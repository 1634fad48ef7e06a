// The waivers of a file, arranged to be looked up by finding and by record.
//
// A table never changes. It is a few flat arrays, so a state maps it in place of parsing the file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/results/waivers/waiver_file.h"
#include "storage/values/hash.h"
#include "storage/values/sorted_pairs.h"

namespace crosscheck::engine {

/// A position in a table. Waivers stand in the order of their findings in a report, and those of
/// one finding in the order of the file.
using WaiverId = std::uint32_t;

struct WaiverRange {
  WaiverId begin = 0;
  WaiverId end = 0;

  std::size_t size() const { return end - begin; }
};

/// Tells the text of one file of waivers from any other. Shards hold it, so its form is fixed.
storage::Hash hash_of_waivers(std::string_view text);

class WaiverTable {
 public:
  struct OfRule {
    std::string name;
    WaiverRange waivers{};

    void persist(storage::Archive& archive) { archive(name, waivers); }
  };

  WaiverTable() = default;
  explicit WaiverTable(const Waivers& file);

  const std::string& path() const { return path_; }
  storage::Hash text_hash() const { return text_hash_; }

  /// The rules that have waivers, by name.
  const std::vector<OfRule>& rules() const { return rules_; }
  std::optional<std::size_t> find_rule(std::string_view name) const;

  /// Overwrites the records, detail and error type of `finding`. The records point into the table.
  void read_identity(WaiverId waiver, Finding& finding) const;

  std::string_view reason(WaiverId waiver) const { return field(waiver, reason_field); }
  std::string_view content(WaiverId waiver) const { return field(waiver, content_field); }
  std::size_t line(WaiverId waiver) const { return entries_[waiver].line; }

  /// Its position among Waivers::entries.
  std::size_t position_in_file(WaiverId waiver) const { return entries_[waiver].position; }

  /// The waivers of one of `rules()` for this finding. One with an error has none.
  WaiverRange find(std::size_t rule, const Finding& finding) const;

  /// All the waivers for the finding that this one is for.
  WaiverRange same_finding(WaiverId waiver) const;

  /// In order: those of any rule that name the record, and now and then another.
  std::span<const WaiverId> naming(std::string_view record) const;

  void persist(storage::Archive& archive) {
    archive(path_, text_hash_, rules_, entries_, field_starts_, bytes_, by_record_);
  }

 private:
  struct Entry {
    std::uint64_t first_field = 0;
    std::uint32_t records = 0;
    std::uint32_t error_type = 0;
    std::uint32_t position = 0;
    std::uint32_t line = 0;
    WaiverId first_for_finding = 0;
    std::uint32_t unused = 0;  // so that no byte of a state is left to chance
  };

  static constexpr std::size_t detail_field = 0;
  static constexpr std::size_t reason_field = 1;
  static constexpr std::size_t content_field = 2;
  static constexpr std::size_t first_record_field = 3;

  void add_field(std::string_view text);
  std::string_view field(WaiverId waiver, std::size_t index) const;
  std::strong_ordering compare(WaiverId waiver, const Finding& finding) const;

  std::string path_;
  storage::Hash text_hash_ = 0;
  std::vector<OfRule> rules_;
  storage::Buffer<Entry> entries_;
  storage::Buffer<std::uint64_t> field_starts_{
      1};  // in `bytes_`; a field ends where the next starts
  storage::Buffer<char> bytes_;
  storage::SortedPairs<std::uint32_t, WaiverId> by_record_;  // by a hash of the record's label
};

}  // namespace crosscheck::engine
