#include "engine/init/survey.h"

#include <algorithm>
#include <filesystem>
#include <set>
#include <unordered_set>

#include <fmt/format.h>

#include "ir/text/source.h"
#include "ir/text/utf8.h"
#include "ir/text/wording.h"
#include "ir/text/words.h"
#include "storage/formats/headers.h"
#include "storage/load/reader.h"

namespace crosscheck::engine {
namespace {

namespace fs = std::filesystem;
using storage::Datum;
using storage::Document;
using storage::Sheet;

/// Tables go together if they have one header; other files if they name their IDs alike.
std::string layout_of(const Document& document, const Sheet& sheet) {
  const bool is_table = sheet.header_line != 0;
  std::set<std::string> names;
  for (const storage::ColumnId column : sheet.columns) {
    if (is_table || (sheet.records.front().text.empty() &&
                     storage::sense_of(document.name_of(column)).role == storage::Role::id)) {
      names.insert(document.name_of(column));
    }
  }
  return fmt::format("{}\n{}\n{}\n{}", document.format, document.guessed_encoding,
                     document.format == "reqif" ? "" : sheet.name, fmt::join(names, "\n"));
}

void add_sheet(const Document& document, const Sheet& sheet, Group& group) {
  std::vector<std::size_t> positions(document.columns.size());
  for (const storage::ColumnId column : sheet.columns) {
    const auto known =
        std::ranges::find(group.columns, document.name_of(column), &ColumnSurvey::name);
    positions[column] = static_cast<std::size_t>(known - group.columns.begin());
    if (known == group.columns.end()) {
      group.columns.push_back({document.name_of(column)});
    }
    group.columns[positions[column]].holds_links |= document.columns[column].holds_links;
  }

  for (const Datum& record : sheet.records) {
    for (const Datum& cell : record.children) {
      if (ColumnSurvey& column = group.columns[positions[cell.column]]; !cell.is_empty()) {
        column.is_repeated |= !column.rows.empty() && column.rows.back() == group.records.size();
        column.cells.push_back(&cell);
        column.rows.push_back(group.records.size());
      }
    }
    group.records.push_back(&record);
  }
}

/// So that files which are added to a folder later are read too.
void use_globs(const DataSource& given, std::span<const storage::DataFile> files, Group& group) {
  std::vector<std::string>& paths = group.source.paths;
  const std::set<std::string> own(paths.begin(), paths.end());
  for (const std::string& folder : given.paths) {
    for (const std::string& extension : storage::data_extensions()) {
      const auto is_matched = [&](const std::string& path) {
        return path.starts_with((fs::path(folder) / "").native()) && path.ends_with(extension);
      };
      const bool covers_folder = std::ranges::all_of(files, [&](const storage::DataFile& file) {
        return !is_matched(file.path) || own.contains(file.path);
      });
      if (covers_folder && std::erase_if(paths, is_matched) > 0) {
        paths.push_back((fs::path(folder) / "**" / ('*' + extension)).lexically_normal());
      }
    }
  }
}

void name_groups(std::vector<Group>& groups) {
  for (Group& group : groups) {
    const std::vector<std::string>& paths = group.source.paths;
    group.title = paths.size() == 1
                      ? paths.front()
                      : fmt::format("{} and {} more", paths.front(), paths.size() - 1);
    group.title +=
        group.source.sheets.empty() ? "" : fmt::format("[{}]", group.source.sheets.front());
  }
}

}  // namespace

std::size_t ColumnSurvey::distinct() const {
  std::unordered_set<std::string_view> texts;
  for (const Datum* cell : cells) {
    texts.insert(cell->shown());
  }
  return texts.size();
}

double ColumnSurvey::words_per_cell() const {
  constexpr std::size_t most_counted = 2000;
  double words = 0;
  for (const Datum* cell : std::span(cells).first(std::min(cells.size(), most_counted))) {
    // Scripts without blanks take about three bytes for a word.
    const auto blanks =
        std::ranges::count_if(cell->text, [](char c) { return c == ' ' || c == '\n'; });
    const auto wide = std::ranges::count_if(
        cell->text, [](char c) { return static_cast<unsigned char>(c) >= 0xE3; });
    words += static_cast<double>(cell->is_scalar() ? 1 + blanks + wide : 0);
  }
  return words / static_cast<double>(std::clamp<std::size_t>(cells.size(), 1, most_counted));
}

Survey survey(const DataSource& given) {
  Survey result;
  std::vector<Diagnostic> unsaid;
  const std::vector<storage::DataFile> files = storage::find_files(given.paths, {}, {}, unsaid);
  std::vector<std::string> layouts;
  for (const storage::DataFile& file : files) {
    if (ir::first_invalid_utf8(file.path) != std::string::npos) {
      throw InputError(ir::error_in(file.path,
                                    "this name is not UTF-8, so a project file cannot hold it",
                                    "rename the file"));
    }
    const Document& document =
        result.documents.emplace_back(storage::read_document(file.path, given));
    for (const Sheet& sheet : document.sheets) {
      if (sheet.records.empty()) {
        continue;
      }
      const std::string layout = layout_of(document, sheet);
      const auto index =
          static_cast<std::size_t>(std::ranges::find(layouts, layout) - layouts.begin());
      if (index == layouts.size()) {
        layouts.push_back(layout);
        DataSource source{.format = given.format,
                          .encoding = given.encoding + document.guessed_encoding,
                          .separator = given.separator,
                          .header_row = given.header_row};
        source.sheets.resize(sheet.name.empty() || document.format == "reqif" ? 0 : 1, sheet.name);
        result.groups.push_back({std::move(source), {}, &document, &sheet});
      }

      Group& group = result.groups[index];
      if (group.source.paths.empty() || group.source.paths.back() != file.path) {
        group.source.paths.push_back(file.path);
      }
      add_sheet(document, sheet, group);
    }
  }

  if (result.groups.empty()) {
    throw InputError(ir::error_in(given.paths.front(), "no records were found here",
                                  "name a file that has some; those that are read end in " +
                                      ir::quoted_list(storage::data_extensions(), "or")));
  }
  for (Group& group : result.groups) {
    use_globs(given, files, group);
  }
  name_groups(result.groups);
  return result;
}

}  // namespace crosscheck::engine
