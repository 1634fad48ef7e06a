#include "storage/load/load.h"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_invoke.h>

#include "storage/load/claim_rows.h"
#include "storage/load/number_requirements.h"
#include "storage/load/read_files.h"
#include "storage/load/resolve.h"
#include "storage/values/first_failure.h"

namespace crosscheck::storage {
namespace {

void copy_contents(Corpus& corpus) {
  Requirements& requirements = corpus.requirements;
  requirements.contents.grow_to(requirements.loaded);
  tbb::parallel_for(std::size_t{0}, requirements.loaded, [&](std::size_t record) {
    requirements.contents[record] = corpus.content(corpus.owner(requirements.labels[record]));
  });
}

}  // namespace

Integrity load(Corpus& corpus, std::span<const DataFile> files, std::vector<Diagnostic>& warnings,
               const ReadControl& control) {
  RowAppender appender(corpus.rows, corpus.tape);
  for (ReadFile& read :
       read_files({.files = files, .control = control}, corpus, appender, warnings)) {
    corpus.files.push_back(std::move(read.file));
  }
  const RowsByType rows = claim_rows(corpus);

  Resolved resolved;
  FirstFailure failure;
  tbb::parallel_invoke([&] { failure.attempt([&] { resolved = resolve(corpus, rows); }); },
                       [&] { failure.attempt([&] { number_requirements(corpus, rows); }); });
  failure.rethrow();
  copy_contents(corpus);

  Integrity integrity{{}, find_duplicate_ids(corpus)};
  if (resolved.has_dangling_links) {
    const RowRange all{1, static_cast<std::uint32_t>(corpus.rows.size())};
    add_dangling_links(corpus, {&all, 1}, integrity.dangling_links);
  }
  warn_of_ambiguous_links(
      corpus, [&](std::vector<LabelId>& labels) { keep_linked_labels(corpus, labels); }, warnings);
  if (!corpus.projection.keeps_records_as_written) {
    corpus.tape = {};
  }
  return integrity;
}

}  // namespace crosscheck::storage
