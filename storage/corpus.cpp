#include "storage/corpus.h"

#include <algorithm>
#include <limits>
#include <utility>

#include <fmt/core.h>

#include "ir/text/source.h"

namespace crosscheck::storage {

void File::add_rows(RowRange more) {
  if (!rows.empty() && rows.back().end == more.begin) {
    rows.back().end = more.end;
  } else if (more.begin < more.end) {
    rows.push_back(more);
  }
}

Corpus::Corpus(const ir::Model& of_model) : rows(1) {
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

std::pair<std::string_view, std::uint32_t> Corpus::line_of(RowId id) const {
  const std::vector<Section>& sections = files[row(id).file].facts.sections;
  const auto after = std::ranges::lower_bound(sections, row(id).line, {}, &Section::lines_before);
  if (after == sections.begin()) {
    return {{}, row(id).line};
  }
  return {after[-1].name, row(id).line - after[-1].lines_before};
}

Diagnostic Corpus::error_at(RowId id, std::string message, std::string help) const {
  const auto [section, line] = line_of(id);
  Diagnostic error =
      ir::error_in(section.empty() ? path_of(id) : fmt::format("{}[{}]", path_of(id), section),
                   std::move(message), std::move(help));
  error.line = line;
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

bool Corpus::precedes(RowId a, RowId b) const {
  if (row(a).file != row(b).file) {
    return path_of(a) < path_of(b);
  }
  const std::vector<RowRange>& ranges = files[row(a).file].rows;
  const auto place = [&](RowId id) {
    return std::pair(
        std::ranges::find_if(
            ranges,
            [=](RowRange range) { return RowId{range.begin} <= id && id < RowId{range.end}; }),
        id);
  };
  return place(a) < place(b);
}

LabelId Corpus::find_label(std::string_view text) const {
  return static_cast<LabelId>(labels.find(text, hash_bytes(text)).value_or(ValueId::empty));
}

RowRange Corpus::append(std::size_t file, std::span<const Row> more, std::span<const Cell> cells) {
  const std::size_t first_cell = tape.size();
  if (first_cell + cells.size() > std::numeric_limits<std::uint32_t>::max()) {
    throw InputError(
        ir::error_in(files[file].path, "the corpus holds more than 16 GiB of records"));
  }

  const RowRange range{static_cast<std::uint32_t>(rows.size()),
                       static_cast<std::uint32_t>(rows.size() + more.size())};
  tape.append(cells);
  rows.append(more);
  range.for_each([&](RowId id) {
    row(id).cells += static_cast<std::uint32_t>(first_cell) - more.front().cells;
    row(id).file = static_cast<std::uint32_t>(file);
  });
  files[file].add_rows(range);
  return range;
}

void Corpus::persist(Archive& archive) {
  archive(files, rows, tape, labels, repeats, values, contents, requirements);
  for (Table& table : tables) {
    archive(table);
  }
}

}  // namespace crosscheck::storage
