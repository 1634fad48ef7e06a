// What is wrong with a corpus before any rule looks at it: links to nothing, and repeated IDs.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "ir/diagnostic.h"
#include "storage/corpus/corpus.h"

namespace crosscheck::storage {

struct DanglingLink {
  RowId row = RowId::none;  ///< The nearest enclosing record with an ID.
  std::string detail;       ///< "event.agent -> entity@GONE"

  bool operator==(const DanglingLink&) const = default;
  void persist(Archive& archive) { archive(row, detail); }
};

/// Two or more requirements with one label; the first is the one that is checked.
struct DuplicateId {
  std::vector<RowId> rows;

  bool operator==(const DuplicateId&) const = default;
  void persist(Archive& archive) { archive(rows); }
};

struct Integrity {
  /// By label and then detail. Records that share a label may repeat one.
  std::vector<DanglingLink> dangling_links;
  std::vector<DuplicateId> duplicate_ids;  ///< By label.

  bool operator==(const Integrity&) const = default;
  void persist(Archive& archive) { archive(dangling_links, duplicate_ids); }
};

/// Orders dangling links, and tells which are the same finding.
inline auto identity_of(const Corpus& corpus, const DanglingLink& link) {
  return std::pair(corpus.text(corpus.row(link.row).label), std::string_view(link.detail));
}

/// Adds those of the rows, keeping the order.
void add_dangling_links(const Corpus& corpus, std::span<const RowRange> rows,
                        std::vector<DanglingLink>& links);

std::vector<DuplicateId> find_duplicate_ids(const Corpus& corpus);

/// Other records may repeat an ID. That earns a warning if they differ and a link names them.
/// `keep_linked` drops the labels that no link names.
void warn_of_ambiguous_links(const Corpus& corpus,
                             const std::function<void(std::vector<LabelId>&)>& keep_linked,
                             std::vector<Diagnostic>& warnings);

/// Drops the labels that no link names, by a search of all records.
void keep_linked_labels(const Corpus& corpus, std::vector<LabelId>& labels);

}  // namespace crosscheck::storage
