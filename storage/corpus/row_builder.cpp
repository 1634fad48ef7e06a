#include "storage/corpus/row_builder.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace crosscheck::storage {

template <class IsChosen>
void RowBuilder::Pending::move_to(Pending& others, IsChosen is_chosen) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < texts_.size(); ++i) {
    if (is_chosen(indexes_[i], texts_[i])) {
      others.add(indexes_[i], texts_[i]);
    } else {
      indexes_[kept] = indexes_[i];
      texts_[kept++] = texts_[i];
    }
  }
  keep_first(kept);
}

template <class Assign>
void RowBuilder::Pending::copy(Pool& pool, Assign assign) {
  ids_.resize(texts_.size());
  pool.copy(texts_, ids_);
  for (std::size_t i = 0; i < ids_.size(); ++i) {
    assign(indexes_[i], static_cast<std::uint32_t>(ids_[i]));
  }
}

template <class Assign>
void RowBuilder::Pending::intern(Pool& pool, Assign assign) {
  ids_.resize(texts_.size());
  pool.intern(texts_, ids_);
  for (std::size_t i = 0; i < ids_.size(); ++i) {
    assign(indexes_[i], static_cast<std::uint32_t>(ids_[i]));
  }
}

void RowBuilder::Pending::keep_first(std::size_t count) {
  indexes_.resize(count);
  texts_.resize(count);
}

RowBuilder::RowIndex RowBuilder::add_record(const ir::RecordType& type,
                                            std::optional<std::string_view> id, Range range) {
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

void RowBuilder::set_defaults(RowIndex row, const ir::RecordType& type) {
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

void RowBuilder::set_sentence(RowIndex row, std::string_view sentence) {
  if (!keeps_sentences_) {
    return;
  }
  const CellIndex length =
      extend(rows_[row].cells, 1 + (sentence.size() + sizeof(Cell) - 1) / sizeof(Cell));
  tape_[length] = static_cast<Cell>(sentence.size());
  std::memcpy(tape_.data() + length + 1, sentence.data(), sentence.size());
}

void RowBuilder::set_number(CellIndex cell, Word word) {
  const CellIndex first = extend(cell, sizeof word / sizeof(Cell));
  std::memcpy(&tape_[first], &word, sizeof word);
}

void RowBuilder::rewind(const Mark& mark) {
  rows_.resize(mark.rows);
  ranges_.resize(mark.rows);
  std::ranges::fill(std::span(tape_).first(cells_).subspan(mark.cells), 0);
  cells_ = mark.cells;
  strings_.keep_first(mark.pending[0]);
  links_.keep_first(mark.pending[1]);
  labels_.keep_first(mark.pending[2]);
}

void RowBuilder::add_fatal_error(std::function<Diagnostic()> word) {
  add_error(std::move(word));
  has_fatal_error_ = true;
}

/// An ID is unique, and so is nearly every long text: interning those would save no room. A short
/// text is likely to be one of a few, as a status is.
void RowBuilder::set_plain_texts_aside(const Corpus& corpus) {
  constexpr std::uint8_t never = 0;
  constexpr std::uint8_t always = 1;
  constexpr std::uint8_t long_text = 32;

  copied_from_length_.assign(cells_, never);
  for (RowIndex row = 0; row < rows_.size(); ++row) {
    const ir::RecordType& type = *corpus.types[rows_[row].type];
    for (const std::uint32_t index : corpus.projection.plain_text_fields_of(type.index)) {
      copied_from_length_[field(row, index)] = index == type.id_field ? always : long_text;
    }
  }
  strings_.move_to(plain_texts_, [&](CellIndex cell, std::string_view text) {
    std::uint8_t& least = copied_from_length_[cell];
    least = text.size() < least ? never : least;  // so a cell's copies precede its other strings
    return least != never;
  });
}

void RowBuilder::intern(Corpus& corpus) {
  const auto set_cell = [&](CellIndex cell, std::uint32_t id) { tape_[cell] = id; };
  if (std::ranges::any_of(corpus.projection.plain_text_fields,
                          [](const auto& fields) { return !fields.empty(); })) {
    set_plain_texts_aside(corpus);
  }

  // A cell that was set twice, to its default and then to its value, keeps the later string.
  plain_texts_.copy(corpus.values, set_cell);
  strings_.intern(corpus.values, set_cell);
  labels_.intern(corpus.labels,
                 [&](RowIndex row, std::uint32_t id) { rows_[row].label = LabelId{id}; });
  links_.intern(corpus.labels, [&](CellIndex cell, std::uint32_t id) {
    tape_[cell] = tape::link_to(LabelId{id});
  });
}

void RowBuilder::clear() {
  rewind({});
  plain_texts_.keep_first(0);
  texts_.rewind({});
  errors_.clear();
  warnings_.clear();
  topics_.clear();
  has_fatal_error_ = false;
}

}  // namespace crosscheck::storage
