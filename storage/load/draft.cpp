#include "storage/load/draft.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace crosscheck::storage {

void Draft::Pending::add(std::uint32_t index, std::string_view type, std::string_view text) {
  const std::size_t size = type.size() + (type.empty() ? 0 : 1) + text.size();
  if (used_ + size > bytes_.size()) {
    bytes_.resize(2 * (used_ + size));
  }

  auto target = bytes_.begin() + static_cast<std::ptrdiff_t>(used_);
  if (!type.empty()) {
    target = std::copy(type.begin(), type.end(), target);
    *target++ = '@';
  }
  std::copy(text.begin(), text.end(), target);
  used_ += size;
  entries_.push_back({index, static_cast<std::uint32_t>(size)});
}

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

void Draft::Pending::clear() {
  entries_.clear();
  used_ = 0;
}

Draft::RowIndex Draft::add_record(const ir::RecordType& type, std::optional<std::string_view> id,
                                  std::size_t line) {
  const auto row = static_cast<RowIndex>(rows_.size());
  rows_.push_back({LabelId::none, type.index & Row::max_type, 0, 0,
                   static_cast<std::uint32_t>(tape_.size()), 0, static_cast<std::uint32_t>(line)});
  tape_.resize(tape_.size() + 1 + type.fields.size());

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

  if (id) {
    labels_.add(row, type.name, *id);
    if (type.id_field) {
      set_string(field(row, *type.id_field), *id);
    }
  }
  return row;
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

Draft::CellIndex Draft::set_collection(CellIndex cell, const ir::Type& type, std::size_t count) {
  if (count == 0) {
    return cell;
  }
  const CellIndex first = extend(cell, 1 + count * (type.mapped != nullptr ? 2 : 1));
  tape_[first] = static_cast<Cell>(count);
  return first + 1;
}

Draft::CellIndex Draft::extend(CellIndex cell, std::size_t count) {
  const auto first = static_cast<CellIndex>(tape_.size());
  tape_.resize(tape_.size() + count);
  tape_[cell] = first - cell;
  return first;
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
  rows_.clear();
  tape_.clear();
  strings_.clear();
  links_.clear();
  labels_.clear();
  errors_.clear();
  warnings_.clear();
  topics_.clear();
  has_fatal_error_ = false;
}

}  // namespace crosscheck::storage
