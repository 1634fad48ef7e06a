#include "storage/load/load.h"

#include <limits>

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_invoke.h>

#include "ir/text/source.h"
#include "storage/load/number_requirements.h"
#include "storage/load/read_files.h"
#include "storage/load/resolve.h"

namespace crosscheck::storage {
namespace {

/// Drafts come in the order of paths and positions, so the first to claim a label owns it.
void append(Corpus& corpus, std::size_t file, const Draft& draft, RowsByType& rows_by_type) {
  const std::size_t first_cell = corpus.tape.size();
  if (first_cell + draft.tape().size() > std::numeric_limits<std::uint32_t>::max()) {
    throw InputError(
        ir::error_in(corpus.files[file], "the corpus holds more than 16 GiB of records"));
  }
  corpus.tape.append(draft.tape());

  const auto pinned = corpus.labels.pin();
  for (Row row : draft.rows()) {
    const RowId id{static_cast<std::uint32_t>(corpus.rows.size())};
    row.cells += static_cast<std::uint32_t>(first_cell);
    row.file = static_cast<std::uint32_t>(file);
    corpus.rows.push_back(row);
    rows_by_type[row.type].push_back(id);

    if (row.label == LabelId::none) {
      continue;
    }
    if (corpus.owner(row.label) == RowId::none) {
      corpus.labels.note(static_cast<ValueId>(row.label)) = static_cast<std::uint32_t>(id);
    } else {
      corpus.repeats.push_back(id);
    }
  }
}

}  // namespace

LoadedCorpus load(const ir::Model& model, std::span<const DataFile> files,
                  std::vector<Diagnostic>& warnings,
                  const std::function<void(std::size_t files)>& on_file) {
  LoadedCorpus loaded{std::make_unique<Corpus>(model), {}, {}};
  Corpus& corpus = *loaded.corpus;
  for (const DataFile& file : files) {
    corpus.files.push_back(file.path);
  }

  RowsByType rows(corpus.types.size());
  const auto consume = [&](std::size_t file, const Draft& draft) {
    append(corpus, file, draft, rows);
    if (on_file) {
      on_file(file + 1);
    }
  };
  read_files(files, corpus, consume, warnings);

  bool has_dangling_links = false;
  tbb::parallel_invoke([&] { has_dangling_links = resolve(corpus, rows); },
                       [&] { number_requirements(corpus, rows); });

  corpus.requirement_contents.grow_to(corpus.requirement_rows.size());
  tbb::parallel_for(std::size_t{0}, corpus.requirement_rows.size(), [&](std::size_t record) {
    corpus.requirement_contents[record] = corpus.content(corpus.requirement_rows[record]);
  });

  if (has_dangling_links) {
    loaded.dangling_links = find_dangling_links(corpus);
  }
  loaded.duplicate_ids = find_duplicate_ids(corpus);
  warn_of_ambiguous_links(corpus, warnings);
  return loaded;
}

}  // namespace crosscheck::storage
