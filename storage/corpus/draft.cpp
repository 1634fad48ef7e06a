#include "storage/corpus/draft.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace crosscheck::storage {

template <class Assign>
void Draft::Pending::intern(Pool& pool, Assign assign) {
  ids_.resize(texts_.size());
  pool.intern(texts_, ids_);
  for (std::size_t i = 0; i < ids_.size(); ++i) {
    assign(indexes_[i], static_cast<std::uint32_t>(ids_[i]));
  }
}

void Draft::Pending::keep_first(std::size_t count) {
  indexes_.resize(count);
  texts_.resize(count);
}

Draft::RowIndex Draft::add_record(const ir::RecordType& type, std::optional<std::string_view> id,
                                  Range range) {
  const auto row = static_cast<RowIndex>(rows_.size());
  rows_.push_back({LabelId::none,
                   type.index & Row::max_type,
                   0,
                   0,
                   take_cells(1 + type.fields.size()),
                   0,
                   0,
                   {}});
  ranges_.push_back(range);
  if (type.has_defaults) {
    set_defaults(row, type);
  }

  if (id) {
    const std::string_view label = label_of(type, *id);
    labels_.add(row, label);
    if (type.id_field) {
      set_string_view(field(row, *type.id_field), label.substr(type.name.size() + 1));
    }
  }
  return row;
}

void Draft::set_defaults(RowIndex row, const ir::RecordType& type) {
  for (std::size_t i = 0; i < type.fields.size(); ++i) {
    const ir::Field& declared = type.fields[i];
    if (!declared.default_text.empty()) {
      set_string_view(field(row, i), declared.default_text);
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
  ranges_.resize(mark.rows);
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
  texts_.rewind({});
  errors_.clear();
  warnings_.clear();
  topics_.clear();
  has_fatal_error_ = false;
}

}  // namespace crosscheck::storage
