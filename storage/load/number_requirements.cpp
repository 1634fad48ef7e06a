#include "storage/load/number_requirements.h"

#include <algorithm>
#include <string_view>

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_reduce.h>
#include <oneapi/tbb/parallel_sort.h>

#include "storage/values/ordering.h"

namespace crosscheck::storage {
namespace {

struct SortEntry {
  std::uint64_t prefix;  // the first bytes that are not common to all
  LabelId label;
};

/// How many bytes all the labels start with. The first row has one.
std::size_t common_length(const Corpus& corpus, std::span<const RowId> rows) {
  const std::string_view first = corpus.text(corpus.row(rows.front()).label);
  return tbb::parallel_reduce(
      tbb::blocked_range(rows.begin(), rows.end()), first.size(),
      [&](const auto& some, std::size_t length) {
        for (const RowId row : some) {
          const std::string_view common = first.substr(0, length);
          if (const LabelId label = corpus.row(row).label; label != LabelId::none) {
            length = std::ranges::mismatch(common, corpus.text(label)).in1 - common.begin();
          }
        }
        return length;
      },
      [](std::size_t a, std::size_t b) { return std::min(a, b); });
}

void append_in_order(Corpus& corpus, std::span<const RowId> rows) {
  const auto is_owner = [&](RowId row) { return corpus.is_owner(row); };
  rows = {std::ranges::find_if(rows, is_owner), rows.end()};
  if (rows.empty()) {
    return;
  }

  const std::size_t common = common_length(corpus, rows);
  Buffer<SortEntry> all(rows.size());
  tbb::parallel_for(std::size_t{0}, rows.size(), [&](std::size_t i) {
    if (const LabelId label = corpus.row(rows[i]).label; is_owner(rows[i])) {
      all[i] = {ordered_prefix(corpus.text(label).substr(common)), label};
    }
  });
  const std::span<SortEntry> entries(
      all.begin(), std::ranges::remove(all, LabelId::none, &SortEntry::label).begin());

  tbb::parallel_sort(entries.begin(), entries.end(), [&](const SortEntry& a, const SortEntry& b) {
    return a.prefix != b.prefix ? a.prefix < b.prefix : corpus.text(a.label) < corpus.text(b.label);
  });
  Buffer<LabelId>& labels = corpus.requirements.labels;
  labels.grow_to(labels.size() + entries.size());
  std::ranges::transform(entries, labels.end() - entries.size(), &SortEntry::label);
}

}  // namespace

void number_requirements(Corpus& corpus, const RowsByType& rows) {
  std::vector<const ir::RecordType*> types = corpus.types;
  std::ranges::sort(types, {}, [](const ir::RecordType* type) { return type->name + '@'; });

  Requirements& requirements = corpus.requirements;
  for (const ir::RecordType* type : types) {
    RecordRange& range = requirements.of_type[type->index].loaded;
    range.begin = static_cast<std::uint32_t>(requirements.labels.size());
    if (type->is_requirement) {
      append_in_order(corpus, rows[type->index]);
    }
    range.end = static_cast<std::uint32_t>(requirements.labels.size());
  }
  requirements.loaded = requirements.existing = requirements.labels.size();
}

}  // namespace crosscheck::storage
