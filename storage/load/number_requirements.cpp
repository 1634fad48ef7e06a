#include "storage/load/number_requirements.h"

#include <algorithm>
#include <string_view>

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_sort.h>

#include "storage/values/ordering.h"

namespace crosscheck::storage {
namespace {

struct SortEntry {
  std::uint64_t prefix;  // the first bytes that are not common to all
  LabelId label;
};

void append_in_order(Corpus& corpus, std::span<const RowId> rows) {
  Buffer<SortEntry> entries;
  std::string_view common;
  for (const RowId row : rows) {
    const LabelId label = corpus.row(row).label;
    if (corpus.is_owner(row)) {
      const std::string_view text = corpus.text(label);
      common = entries.empty()
                   ? text
                   : common.substr(0, std::ranges::mismatch(common, text).in1 - common.begin());
      entries.push_back({0, label});
    }
  }

  tbb::parallel_for(std::size_t{0}, entries.size(), [&](std::size_t i) {
    entries[i].prefix = ordered_prefix(corpus.text(entries[i].label).substr(common.size()));
  });
  tbb::parallel_sort(entries.begin(), entries.end(), [&](const SortEntry& a, const SortEntry& b) {
    return a.prefix != b.prefix ? a.prefix < b.prefix : corpus.text(a.label) < corpus.text(b.label);
  });
  for (const SortEntry& entry : entries) {
    corpus.requirements.labels.push_back(entry.label);
  }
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
