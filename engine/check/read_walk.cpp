#include "engine/check/read_walk.h"

#include <cassert>

#include "storage/values/collections.h"

namespace crosscheck::engine {
namespace {

std::span<const ir::Word> words_of_collection(const storage::Corpus& corpus, ir::Word word) {
  return storage::words_of(corpus.values.bytes(static_cast<storage::ValueId>(word)));
}

}  // namespace

std::size_t ReadWalk::count_members(const ir::Type& collection, ir::Word word) const {
  return storage::members_of(collection, words_of_collection(corpus_, word)).size();
}

std::size_t ReadWalk::count_members(const ir::Type& /*collection*/, TapeValue value) {
  return *value.cell == 0 ? 0 : storage::tape::count(*value.cell);
}

ir::Word ReadWalk::stored_part(const ir::Type& type, ir::Word word, std::size_t index) const {
  if (type.record == nullptr) {
    return words_of_collection(corpus_, word)[index];
  }
  return corpus_.tables[type.record->index].column(index)[static_cast<storage::ContentId>(word)];
}

TapeValue ReadWalk::stored_part(const ir::Type& type, TapeValue value, std::size_t index) const {
  if (type.record == nullptr) {
    return {value.row, &storage::tape::parts(type, *value.cell)[index]};
  }
  assert(value.cell == nullptr || storage::tape::is_nested(*value.cell));
  const storage::RowId row =
      value.cell == nullptr ? value.row : storage::tape::nested_row(value.row, *value.cell);
  return {row, &corpus_.field_cell(row, index)};
}

}  // namespace crosscheck::engine
