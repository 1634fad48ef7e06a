#include "storage/load/draft.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace crosscheck::storage {

template <class Assign>
void Draft::Pending::intern(Pool& pool, Assign assign) {
  std::vector<std::string_view> texts(entries_.size());
  const char* next = bytes_.data();
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    texts[i] = {next, entries_[i].size};
    next += entries_[i].size;
  }

  std::vector<ValueId> ids(texts.size());
  pool.intern(texts, ids);
  for (std::size_t i = 0; i < ids.size(); ++i) {
    assign(entries_[i].index, static_cast<std::uint32_t>(ids[i]));
  }
}

void Draft::Pending::keep_first(std::size_t count) {
  if (count == 0) {
    used_ = 0;
  } else {
    for (const Entry& entry : std::span(entries_).subspan(count)) {
      used_ -= entry.size;
    }
  }
  entries_.resize(count);
}

Draft::RowIndex Draft::add_record(const ir::RecordType& type, std::optional<std::string_view> id,
                                  std::size_t line) {
  const auto row = static_cast<RowIndex>(rows_.size());
  rows_.push_back({LabelId::none, type.index & Row::max_type, 0, 0,
                   take_cells(1 + type.fields.size()), 0, static_cast<std::uint32_t>(line)});
  if (type.has_defaults) {
    set_defaults(row, type);
  }
  if (id) {
    labels_.add(row, type.name, *id);
    if (type.id_field) {
      set_string(field(row, *type.id_field), *id);
    }
  }
  return row;
}

void Draft::set_defaults(RowIndex row, const ir::RecordType& type) {
  for (std::size_t i = 0; i < type.fields.size(); ++i) {
    const ir::Field& declared = type.fields[i];
    if (!declared.default_text.empty()) {
      set_string(field(row, i), declared.default_text);
    } else if (declared.default_word != 0 && declared.type->is_number()) {
      set_number(field(row, i), declared.default_word);
    } else if (declared.default_word != 0) {
      set_boolean(field(row, i), true);
    }
  }
}

void Draft::set_sentence(RowIndex row, std::string_view sentence) {
  const CellIndex length =
      extend(rows_[row].cells, 1 + (sentence.size() + sizeof(Cell) - 1) / sizeof(Cell));
  tape_[length] = static_cast<Cell>(sentence.size());
  std::memcpy(tape_.data() + length + 1, sentence.data(), sentence.size());
}

void Draft::set_number(CellIndex cell, Word word) {
  const CellIndex first = extend(cell, sizeof word / sizeof(Cell));
  std::memcpy(&tape_[first], &word, sizeof word);
}

void Draft::rewind(const Mark& mark) {
  rows_.resize(mark.rows);
  std::ranges::fill(std::span(tape_).first(cells_).subspan(mark.cells), 0);
  cells_ = mark.cells;
  strings_.keep_first(mark.pending[0]);
  links_.keep_first(mark.pending[1]);
  labels_.keep_first(mark.pending[2]);
}

void Draft::add_fatal_error(std::function<Diagnostic()> word) {
  add_error(std::move(word));
  has_fatal_error_ = true;
}

void Draft::intern(Corpus& corpus) {
  // A cell that was set twice, to its default and then to its value, keeps the later string.
  strings_.intern(corpus.values, [&](CellIndex cell, std::uint32_t id) { tape_[cell] = id; });
  labels_.intern(corpus.labels,
                 [&](RowIndex row, std::uint32_t id) { rows_[row].label = LabelId{id}; });
  links_.intern(corpus.labels, [&](CellIndex cell, std::uint32_t id) {
    tape_[cell] = tape::link_to(LabelId{id});
  });
}

void Draft::clear() {
  rewind({});
  errors_.clear();
  warnings_.clear();
  topics_.clear();
  has_fatal_error_ = false;
}

}  // namespace crosscheck::storage
