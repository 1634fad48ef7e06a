#include "storage/corpus/transaction.h"

#include <cassert>
#include <ranges>

namespace crosscheck::storage {
namespace {

void move_places(Corpus& corpus, RowRange rows, Point from, Point to) {
  rows.for_each([&](RowId row) {
    Region& region = corpus.row(row).region;
    region = {region.start.moved(from, to), region.end.moved(from, to)};
  });
}

void set_content(Requirements& requirements, RecordId record, ContentId content) {
  requirements.existing -= requirements.exists(record) ? 1 : 0;
  requirements.contents[static_cast<std::size_t>(record)] = content;
  requirements.existing += requirements.exists(record) ? 1 : 0;
}

}  // namespace

Transaction::Transaction(Corpus& to_change)
    : corpus(to_change),
      model_(to_change.model),
      row_count_(to_change.rows.size()),
      file_count_(to_change.files.size()),
      repeats_(to_change.repeats) {
  assert(corpus.projection.is_updatable);
  corpus.labels.keep_outgrown_memory();
  corpus.values.keep_outgrown_memory();
}

Transaction::~Transaction() {
  if (!is_committed_) {
    roll_back();
  }
}

void Transaction::commit() noexcept {
  is_committed_ = true;
  corpus.labels.free_outgrown_memory();
  corpus.values.free_outgrown_memory();
  corpus.outgrown_tapes.clear();
}

Row& Transaction::change_row(RowId row) {
  if (row < first_new_row()) {
    rows_.emplace_back(row, corpus.row(row));
  }
  return corpus.row(row);
}

File& Transaction::change_file(std::size_t file) {
  // The original is put aside and the copy is changed, since views refer to the original's strings.
  if (file < file_count_ && !files_.contains(file)) {
    std::swap(files_.emplace(file, corpus.files[file]).first->second, corpus.files[file]);
  }
  return corpus.files[file];
}

void Transaction::move_rows(RowRange rows, Point from, Point to) {
  assert(rows_.empty() && "a rollback moves rows back after it has restored the changed ones");
  moves_.push_back({rows, from, to});
  move_places(corpus, rows, from, to);
}

void Transaction::reserve_cells(std::size_t count) {
  const std::size_t size = corpus.tape.size();
  if (size + count > corpus.tape.capacity()) {
    corpus.outgrown_tapes.push_back(corpus.tape.move_to_larger(size + size / 2 + count, size));
  }
}

void Transaction::set_owner(LabelId label, RowId row) {
  owners_.emplace_back(label, corpus.owner(label));
  corpus.set_owner(label, row);
}

void Transaction::set_requirement(RecordId record, ContentId content) {
  requirements_.emplace_back(record, corpus.requirements.content(record));
  set_content(corpus.requirements, record, content);
}

void Transaction::keep_content_of(RowId row) {
  if (row < first_new_row()) {
    contents_.emplace_back(row, corpus.content(row));
  }
}

void Transaction::swap_fields(std::size_t type, ContentId a, ContentId b) {
  swaps_.push_back({type, a, b});
  corpus.tables[type].swap_fields(a, b);
}

void Transaction::roll_back() noexcept {
  using std::views::reverse;
  for (const auto& [type, a, b] : swaps_ | reverse) {
    corpus.tables[type].swap_fields(a, b);
  }
  for (const auto& [row, content] : contents_ | reverse) {
    corpus.content(row) = content;
  }
  for (const auto& [record, content] : requirements_ | reverse) {
    set_content(corpus.requirements, record, content);
  }
  for (const auto& [label, owner] : owners_ | reverse) {
    corpus.set_owner(label, owner);
  }

  for (const auto& [id, row] : rows_ | reverse) {
    corpus.row(id) = row;
  }
  for (const auto& [rows, from, to] : moves_ | reverse) {
    move_places(corpus, rows, to, from);
  }
  for (std::size_t row = row_count_; row < corpus.rows.size(); ++row) {
    corpus.rows[row].is_removed = 1;
  }

  corpus.files.resize(file_count_);
  for (auto& [file, original] : files_) {
    std::swap(corpus.files[file], original);
  }
  corpus.repeats = std::move(repeats_);
  corpus.rebind(*model_);
}

}  // namespace crosscheck::storage
