#include "tests/support/loaded_file.h"

#include <fmt/format.h>

#include "storage/corpus/written.h"
#include "storage/load/load.h"
#include "storage/update/propagate.h"

namespace crosscheck::tests {

LoadedFile::LoadedFile(const ir::Model& model, std::string path, std::vector<DataSource> sources,
                       storage::Cutting cutting, std::size_t threads)
    : model_(model),
      path_(std::move(path)),
      sources_(std::move(sources)),
      cutting_(cutting),
      threads_(threads) {}

std::string LoadedFile::read(const std::string& bytes) {
  files_.write(path_, bytes);
  std::vector<Diagnostic> said;
  try {
    threads_.run([&] { load_or_update(said); });
  } catch (const InputError& error) {
    has_failed = true;
    warnings.clear();
    return error.what();
  }

  has_failed = false;
  warnings.clear();
  for (const Diagnostic& warning : said) {
    warnings += render(warning);
  }
  return describe();
}

void LoadedFile::load_or_update(std::vector<Diagnostic>& said) {
  std::vector<storage::DataFile> files =
      storage::find_files(files_, {&path_, 1}, sources_, {}, said);
  files.front().cutting = cutting_;
  if (!corpus_) {
    auto corpus = std::make_unique<storage::Corpus>(model_);
    integrity_ = storage::load(*corpus, files, said);
    rows_parsed = corpus->rows.size() - 1;
    corpus_ = std::move(corpus);
    return;
  }

  const storage::FileChanges changes = storage::find_changes(*corpus_, files);
  storage::ParsedFiles parsed = storage::parse_files(*corpus_, changes, said);
  rows_parsed = parsed.rows.size();
  storage::Transaction transaction(*corpus_);
  const storage::Rewritten rewritten = storage::rewrite(transaction, changes, std::move(parsed));
  entries_added = rewritten.added.size();
  storage::propagate(transaction, rewritten, referrers_, integrity_, said);
  transaction.commit();
}

std::string LoadedFile::describe() const {
  const storage::Corpus& corpus = *corpus_;
  std::string text;
  const auto add_row = [&](storage::RowId row) {
    const auto [start, end] = corpus.row(row).region;
    text += fmt::format("{}{} [{}] {}:{}-{}:{} '{}'", corpus.is_owner(row) ? "" : "(no owner) ",
                        corpus.text(corpus.row(row).label), corpus.section_of(row), start.line,
                        start.column, end.line, end.column, corpus.sentence(row));
    for (std::size_t field = 0; field < corpus.type_of(row).fields.size(); ++field) {
      text += ' ' + storage::field_as_json(corpus, row, field);
    }
    text += corpus.row(row).is_removed != 0 ? " removed\n" : "\n";
  };
  for (const storage::Piece& piece : corpus.files.front().pieces) {
    for (const storage::RowRange rows : piece.rows) {
      rows.for_each(add_row);
    }
  }

  for (const storage::DanglingLink& link : integrity_.dangling_links) {
    text += fmt::format("dangling {} {}\n", corpus.text(corpus.row(link.row).label), link.detail);
  }
  for (const storage::DuplicateId& duplicate : integrity_.duplicate_ids) {
    text += "repeated:\n";
    std::ranges::for_each(duplicate.rows, add_row);
  }
  return text + fmt::format("{} requirements\n", corpus.requirements.existing);
}

}  // namespace crosscheck::tests
