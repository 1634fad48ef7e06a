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
  RowId row;
};

void append_in_order(Corpus& corpus, std::span<const RowId> rows) {
  Buffer<SortEntry> entries;
  std::string_view common;
  for (const RowId row : rows) {
    const LabelId label = corpus.row(row).label;
    if (label != LabelId::none && corpus.owner(label) == row) {
      const std::string_view text = corpus.text(label);
      common = entries.empty()
                   ? text
                   : common.substr(0, std::ranges::mismatch(common, text).in1 - common.begin());
      entries.push_back({0, label, row});
    }
  }

  tbb::parallel_for(std::size_t{0}, entries.size(), [&](std::size_t i) {
    entries[i].prefix = ordered_prefix(corpus.text(entries[i].label).substr(common.size()));
  });
  tbb::parallel_sort(entries.begin(), entries.end(), [&](const SortEntry& a, const SortEntry& b) {
    return a.prefix != b.prefix ? a.prefix < b.prefix : corpus.text(a.label) < corpus.text(b.label);
  });
  for (const SortEntry& entry : entries) {
    corpus.requirement_rows.push_back(entry.row);
  }
}

}  // namespace

void number_requirements(Corpus& corpus, const RowsByType& rows) {
  std::vector<const ir::RecordType*> types = corpus.types;
  std::ranges::sort(types, {}, [](const ir::RecordType* type) { return type->name + '@'; });

  for (const ir::RecordType* type : types) {
    RecordRange& range = corpus.requirements_of_type[type->index];
    range.begin = static_cast<std::uint32_t>(corpus.requirement_rows.size());
    if (type->is_requirement) {
      append_in_order(corpus, rows[type->index]);
    }
    range.end = static_cast<std::uint32_t>(corpus.requirement_rows.size());
  }
}

}  // namespace crosscheck::storage
