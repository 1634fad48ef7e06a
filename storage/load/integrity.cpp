#include "storage/load/integrity.h"

#include <algorithm>
#include <atomic>
#include <map>
#include <string_view>
#include <unordered_map>
#include <utility>

#include <fmt/core.h>
#include <oneapi/tbb/concurrent_vector.h>
#include <oneapi/tbb/parallel_for.h>

#include "ir/source/source.h"

namespace crosscheck::storage {
namespace {

/// But for those that are removed.
template <class Visit>
void for_each_row(const Corpus& corpus, RowRange rows, Visit visit) {
  tbb::parallel_for(rows.begin, rows.end, [&](std::uint32_t row) {
    if (corpus.rows[row].is_removed == 0) {
      visit(RowId{row});
    }
  });
}

/// Searches `row`, and the records without an ID inside it. `path` leads to it from `owner`.
void collect_dangling_links(const Corpus& corpus, RowId owner, RowId row, const std::string& path,
                            tbb::concurrent_vector<DanglingLink>& found) {
  corpus.for_each_reference(row, [&](std::size_t field, Cell cell) {
    const RowId target = corpus.target(row, cell);
    const std::string& name = corpus.type_of(row).fields[field].name;
    if (target == RowId::none) {
      found.push_back(
          {owner, fmt::format("{}{} -> {}", path, name, corpus.text(tape::linked_label(cell)))});
    } else if (tape::is_nested(cell) && corpus.row(target).label == LabelId::none) {
      collect_dangling_links(corpus, owner, target, path + name + '.', found);
    }
  });
}

Diagnostic describe_ambiguity(const Corpus& corpus, RowId repeat) {
  const LabelId label = corpus.row(repeat).label;
  const Diagnostic first = corpus.error_at(corpus.owner(label), {}, {});
  return ir::as_warning(corpus.error_at(
      repeat,
      fmt::format("{} differs from the record with that ID at {}:{}, which links lead to",
                  corpus.text(label), first.path, first.line),
      "give one of the two another ID"));
}

}  // namespace

void add_dangling_links(const Corpus& corpus, std::span<const RowRange> rows,
                        std::vector<DanglingLink>& links) {
  tbb::concurrent_vector<DanglingLink> found;
  for (const RowRange range : rows) {
    for_each_row(corpus, range, [&](RowId row) {
      if (corpus.row(row).label != LabelId::none) {
        collect_dangling_links(corpus, row, row, "", found);
      }
    });
  }

  const auto identity = [&](const DanglingLink& link) { return identity_of(corpus, link); };
  const auto first_new =
      links.insert(links.end(), std::move_iterator(found.begin()), std::move_iterator(found.end()));
  std::ranges::sort(first_new, links.end(), {}, identity);
  std::ranges::inplace_merge(links, first_new, {}, identity);
}

std::vector<DuplicateId> find_duplicate_ids(const Corpus& corpus) {
  std::map<std::string_view, DuplicateId> by_label;
  for (const RowId repeat : corpus.repeats) {
    if (corpus.type_of(repeat).is_requirement) {
      const LabelId label = corpus.row(repeat).label;
      by_label.try_emplace(corpus.text(label), DuplicateId{{corpus.owner(label)}})
          .first->second.rows.push_back(repeat);
    }
  }

  std::vector<DuplicateId> duplicates;
  duplicates.reserve(by_label.size());
  for (auto& [label, duplicate] : by_label) {
    duplicates.push_back(std::move(duplicate));
  }
  return duplicates;
}

void keep_linked_labels(const Corpus& corpus, std::vector<LabelId>& labels) {
  std::unordered_map<LabelId, std::atomic<bool>> is_linked;
  for (const LabelId label : labels) {
    is_linked.try_emplace(label, false);
  }

  for_each_row(corpus, {1, static_cast<std::uint32_t>(corpus.rows.size())}, [&](RowId row) {
    corpus.for_each_reference(row, [&](std::size_t /*field*/, Cell cell) {
      const auto found =
          tape::is_nested(cell) ? is_linked.end() : is_linked.find(tape::linked_label(cell));
      if (found != is_linked.end()) {
        found->second.store(true, std::memory_order_relaxed);
      }
    });
  });
  std::erase_if(labels, [&](LabelId label) { return !is_linked.at(label); });
}

void warn_of_ambiguous_links(const Corpus& corpus,
                             const std::function<void(std::vector<LabelId>&)>& keep_linked,
                             std::vector<Diagnostic>& warnings) {
  std::vector<LabelId> differing;
  std::unordered_map<LabelId, RowId> first_to_differ;
  for (const RowId repeat : corpus.repeats) {
    const LabelId label = corpus.row(repeat).label;
    if (!corpus.type_of(repeat).is_requirement &&
        corpus.content(repeat) != corpus.content(corpus.owner(label)) &&
        first_to_differ.emplace(label, repeat).second) {
      differing.push_back(label);
    }
  }
  if (!differing.empty()) {
    keep_linked(differing);
  }

  constexpr std::size_t most_shown = 20;
  for (std::size_t i = 0; i < std::min(differing.size(), most_shown); ++i) {
    warnings.push_back(describe_ambiguity(corpus, first_to_differ.at(differing[i])));
  }
  if (differing.size() > most_shown) {
    warnings.push_back(ir::as_warning(
        ir::error_in({}, fmt::format("{} more linked IDs are shared by records that differ",
                                     differing.size() - most_shown))));
  }
}

}  // namespace crosscheck::storage
