#include "storage/corpus/corpus.h"

#include <utility>

#include <fmt/core.h>

#include "ir/source/source.h"

namespace crosscheck::storage {

void Piece::add_rows(RowRange more) {
  if (!rows.empty() && rows.back().end == more.begin) {
    rows.back().end = more.end;
  } else if (more.begin < more.end) {
    rows.push_back(more);
  }
}

Corpus::Corpus(const ir::Model& of_model, Projection to_keep)
    : projection(std::move(to_keep)), rows(1) {
  rebind(of_model);
  for (const ir::RecordType* type : types) {
    tables.emplace_back(*type, values);
  }
  requirements.of_type.resize(types.size());
}

void Corpus::rebind(const ir::Model& same_model) {
  model = &same_model;
  types.clear();
  for (const ir::RecordType& type : same_model.records()) {
    types.push_back(&type);
  }
}

std::string_view Corpus::section_of(RowId id) const {
  const std::vector<std::string>& sections = files[row(id).file].sections;
  return row(id).section < sections.size() ? sections[row(id).section] : std::string_view();
}

Diagnostic Corpus::error_at(RowId id, std::string message, std::string help) const {
  const std::string_view section = section_of(id);
  Diagnostic error =
      ir::error_in(section.empty() ? path_of(id) : fmt::format("{}[{}]", path_of(id), section),
                   std::move(message), std::move(help));
  error.line = row(id).region.start.line;
  return error;
}

RowRange Corpus::entry_of(RowId id) const {
  RowRange entry{static_cast<std::uint32_t>(id), static_cast<std::uint32_t>(id) + 1};
  while (rows[entry.begin].is_nested != 0) {
    --entry.begin;
  }
  while (entry.end < rows.size() && rows[entry.end].is_nested != 0) {
    ++entry.end;
  }
  return entry;
}

LabelId Corpus::find_label(std::string_view text) const {
  return static_cast<LabelId>(labels.find(text, hash_bytes(text)).value_or(ValueId::empty));
}

void Corpus::persist(Archive& archive) {
  archive(files, rows, tape, labels, repeats, values, contents, requirements);
  for (Table& table : tables) {
    archive(table);
  }
}

}  // namespace crosscheck::storage
