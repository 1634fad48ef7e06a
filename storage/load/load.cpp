#include "storage/load/load.h"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_invoke.h>

#include "storage/load/number_requirements.h"
#include "storage/load/read_files.h"
#include "storage/load/resolve.h"

namespace crosscheck::storage {
namespace {

/// Drafts come in the order of paths and positions, so the first to claim a label owns it.
void claim_labels(Corpus& corpus, RowRange rows, RowsByType& rows_by_type) {
  const auto pinned = corpus.labels.pin();
  rows.for_each([&](RowId id) {
    const Row& row = corpus.row(id);
    rows_by_type[row.type].push_back(id);
    if (row.label == LabelId::none) {
      return;
    }
    if (corpus.owner(row.label) == RowId::none) {
      corpus.set_owner(row.label, id);
    } else {
      corpus.repeats.push_back(id);
    }
  });
}

void copy_contents(Corpus& corpus) {
  Requirements& requirements = corpus.requirements;
  requirements.contents.grow_to(requirements.loaded);
  tbb::parallel_for(std::size_t{0}, requirements.loaded, [&](std::size_t record) {
    requirements.contents[record] = corpus.content(corpus.owner(requirements.labels[record]));
  });
}

}  // namespace

Integrity load(Corpus& corpus, std::span<const DataFile> files, std::vector<Diagnostic>& warnings,
               const std::function<void(std::size_t files)>& on_file) {
  std::size_t bytes = 0;
  for (const DataFile& file : files) {
    corpus.files.push_back({file.path, file.stamp, file.settings});
    bytes += file.stamp.size;
  }

  // About what compact JSON holds. A wrong guess costs a quarter of the files' size, or some
  // growing.
  constexpr std::size_t bytes_per_label = 110;
  constexpr std::size_t bytes_per_value = 160;
  tbb::parallel_invoke([&] { corpus.labels.expect(bytes / bytes_per_label); },
                       [&] { corpus.values.expect(bytes / bytes_per_value); });

  RowsByType rows(corpus.types.size());
  const auto consume = [&](std::size_t file, const FileFacts& facts, const Draft& draft) {
    corpus.files[file].facts = facts;
    claim_labels(corpus, corpus.append(file, draft.rows(), draft.tape()), rows);
    if (on_file) {
      on_file(file + 1);
    }
  };
  read_files(files, corpus, consume, warnings);

  Resolved resolved;
  tbb::parallel_invoke([&] { resolved = resolve(corpus, rows); },
                       [&] { number_requirements(corpus, rows); });
  copy_contents(corpus);

  Integrity integrity{{}, find_duplicate_ids(corpus)};
  if (resolved.has_dangling_links) {
    const RowRange all{1, static_cast<std::uint32_t>(corpus.rows.size())};
    add_dangling_links(corpus, {&all, 1}, integrity.dangling_links);
  }
  warn_of_ambiguous_links(
      corpus, [&](std::vector<LabelId>& labels) { keep_linked_labels(corpus, labels); }, warnings);
  return integrity;
}

}  // namespace crosscheck::storage
