#include "engine/results/waivers/waiver_table.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "ir/base/search.h"

namespace crosscheck::engine {
namespace {

std::uint32_t short_hash(std::string_view record) {
  return static_cast<std::uint32_t>(storage::hash_bytes(record));
}

}  // namespace

storage::Hash hash_of_waivers(std::string_view text) {
  storage::Hasher hasher;
  hasher.add(std::to_string(text.size()) + ' ');
  hasher.add(text);
  return hasher.hash();
}

WaiverTable::WaiverTable(const Waivers& file)
    : path_(file.source.path), text_hash_(hash_of_waivers(file.source.text)) {
  std::vector<std::uint32_t> positions(file.entries.size());
  std::iota(positions.begin(), positions.end(), 0U);
  const auto key_at = [&](std::uint32_t position) -> const FindingKey& {
    return file.entries[position].key;
  };
  if (!std::ranges::is_sorted(positions, {}, key_at)) {
    std::ranges::stable_sort(positions, {}, key_at);
  }

  storage::Buffer<storage::PackedPair> by_record;
  for (WaiverId id = 0; id < positions.size(); ++id) {
    const Waiver& waiver = file.entries[positions[id]];
    if (rules_.empty() || rules_.back().name != waiver.key.rule) {
      rules_.push_back({waiver.key.rule, {id, id}});
    }
    ++rules_.back().waivers.end;

    const bool repeats_finding = id > 0 && key_at(positions[id - 1]) == waiver.key;
    entries_.push_back(
        {.first_field = field_starts_.size() - 1,
         .records = static_cast<std::uint32_t>(waiver.key.records.size()),
         .error_type = static_cast<std::uint32_t>(waiver.key.error_type),
         .position = positions[id],
         .line = static_cast<std::uint32_t>(waiver.lines.first),
         .first_for_finding = repeats_finding ? entries_.back().first_for_finding : id});
    add_field(waiver.key.detail);
    add_field(waiver.reason);
    add_field(waiver.content);
    for (const std::string& record : waiver.key.records) {
      add_field(record);
      by_record.push_back(storage::pack_pair(short_hash(record), id));
    }
  }
  by_record_.add(by_record);
}

void WaiverTable::add_field(std::string_view text) {
  bytes_.append(text);
  field_starts_.push_back(bytes_.size());
}

std::string_view WaiverTable::field(WaiverId waiver, std::size_t index) const {
  const std::size_t at = entries_[waiver].first_field + index;
  return {bytes_.data() + field_starts_[at], field_starts_[at + 1] - field_starts_[at]};
}

std::optional<std::size_t> WaiverTable::find_rule(std::string_view name) const {
  const auto found = std::ranges::lower_bound(rules_, name, {}, &OfRule::name);
  if (found == rules_.end() || found->name != name) {
    return std::nullopt;
  }
  return found - rules_.begin();
}

void WaiverTable::read_identity(WaiverId waiver, Finding& finding) const {
  finding.records.clear();
  for (std::size_t i = 0; i < entries_[waiver].records; ++i) {
    finding.records.push_back(field(waiver, first_record_field + i));
  }
  finding.detail = field(waiver, detail_field);
  finding.error_type = entries_[waiver].error_type;
}

std::strong_ordering WaiverTable::compare(WaiverId waiver, const Finding& finding) const {
  const Entry& entry = entries_[waiver];
  for (std::size_t i = 0; i < std::min<std::size_t>(entry.records, finding.records.size()); ++i) {
    if (const auto order = field(waiver, first_record_field + i) <=> finding.records[i];
        std::is_neq(order)) {
      return order;
    }
  }
  using Rest = std::tuple<std::size_t, std::string_view, std::size_t>;
  return Rest(entry.records, field(waiver, detail_field), entry.error_type) <=>
         Rest(finding.records.size(), finding.detail, finding.error_type);
}

WaiverRange WaiverTable::find(std::size_t rule, const Finding& finding) const {
  if (!finding.error.empty()) {
    return {};
  }
  const WaiverRange all = rules_[rule].waivers;
  const std::optional<std::size_t> found = ir::search_positions(
      all.begin, all.end,
      [&](std::size_t waiver) { return compare(static_cast<WaiverId>(waiver), finding); });
  return found ? same_finding(static_cast<WaiverId>(*found)) : WaiverRange();
}

WaiverRange WaiverTable::same_finding(WaiverId waiver) const {
  WaiverRange range{entries_[waiver].first_for_finding, waiver + 1};
  while (range.end < entries_.size() && entries_[range.end].first_for_finding == range.begin) {
    ++range.end;
  }
  return range;
}

std::span<const WaiverId> WaiverTable::naming(std::string_view record) const {
  return by_record_[short_hash(record)];
}

}  // namespace crosscheck::engine
