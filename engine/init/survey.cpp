#include "engine/init/survey.h"

#include <algorithm>
#include <filesystem>
#include <set>
#include <unordered_map>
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

/// Adds the records of one document to a group.
class ColumnCollector {
 public:
  ColumnCollector(const Document& document, Group& group) : document_(document), group_(group) {
    for (std::size_t i = 0; i < group.columns.size(); ++i) {
      positions_.emplace(group.columns[i].name, i);
    }
  }

  void add_sheet(const Sheet& sheet) {
    std::ranges::for_each(sheet.columns, [&](storage::ColumnId id) { column(id); });
    std::ranges::for_each(sheet.records, [&](const Datum& record) { add_record(record); });
  }

 private:
  ColumnSurvey& column(storage::ColumnId id) {
    const auto [entry, is_new] = positions_.try_emplace(document_.name_of(id), positions_.size());
    ColumnSurvey& found = is_new ? group_.columns.emplace_back(ColumnSurvey{entry->first})
                                 : group_.columns[entry->second];
    found.holds_links |= document_.columns[id].holds_links;
    return found;
  }

  bool has(const Datum& map, storage::Role role) const {
    return map.is(Datum::Kind::map) && std::ranges::any_of(map.children, [&](const Datum& value) {
             const storage::HeaderSense sense = storage::sense_of(document_.name_of(value.column));
             return sense.role == role && sense.strength > 1;
           });
  }

  /// Comments and attachments have IDs and texts too.
  bool lists_records(const Datum& cell) const {
    const auto is_described = [&](const Datum& member) {
      return has(member, storage::Role::text) || has(member, storage::Role::title);
    };
    return cell.is(Datum::Kind::list) && has(cell.children.front(), storage::Role::id) &&
           document_.name_of(cell.column).find('.') == std::string::npos &&
           has_any(storage::folded(document_.name_of(cell.column)),
                   {"child", "sub", "req", "item", "section", "chapter", "derived", "test"}) &&
           std::ranges::any_of(cell.children, is_described);
  }

  void add_record(const Datum& record) {
    std::vector<const Datum*> lists;
    for (const Datum& cell : record.children) {
      if (ColumnSurvey& own = column(cell.column); !cell.is_empty()) {
        own.is_repeated |= !own.rows.empty() && own.rows.back() == group_.records.size();
        own.cells.push_back(&cell);
        own.rows.push_back(group_.records.size());
        if (lists_records(cell)) {
          own.holds_records = true;
          lists.push_back(&cell);
        }
      }
    }
    group_.records.push_back(&record);

    for (const Datum* list : lists) {
      for (const Datum& member : list->children) {
        if (member.is(Datum::Kind::map)) {
          add_record(member);
        }
      }
    }
  }

  const Document& document_;
  Group& group_;
  std::unordered_map<std::string, std::size_t> positions_;
};

/// A glob for each folder around the file, from the outermost that was named in.
std::vector<std::string> globs_for(const std::string& path, const DataSource& given) {
  std::vector<std::string> globs;
  for (const std::string& named : given.paths) {
    if (!path.starts_with((fs::path(named) / "").native())) {
      continue;
    }
    fs::path folder = named;
    for (const fs::path& name : fs::path(path).lexically_relative(named)) {
      globs.push_back(
          (folder / "**" / ('*' + fs::path(path).extension().native())).lexically_normal());
      folder /= name;
    }
  }
  return globs;
}

/// So that files which are added to a folder later are read too. A glob takes no other group's.
void use_globs(const DataSource& given, std::span<const storage::DataFile> files, Group& group) {
  const std::set<std::string> own(group.source.paths.begin(), group.source.paths.end());
  std::set<std::string> too_wide;
  for (const storage::DataFile& file : files) {
    if (!own.contains(file.path)) {
      std::ranges::move(globs_for(file.path, given), std::inserter(too_wide, too_wide.end()));
    }
  }

  std::set<std::string> paths;
  for (const std::string& path : own) {
    std::vector<std::string> globs = globs_for(path, given);
    std::erase_if(globs, [&](const std::string& glob) { return too_wide.contains(glob); });
    paths.insert(globs.empty() ? path.substr(path.starts_with("./") ? 2 : 0) : globs.front());
  }
  group.source.paths.assign(paths.begin(), paths.end());
}

[[noreturn]] void refuse_without_records(const Survey& survey, const DataSource& given) {
  if (survey.documents.empty()) {
    throw InputError(ir::error_in(
        given.paths.empty() ? "" : given.paths.front(), "no files of requirements were found here",
        "those that are read end in " + ir::quoted_list(storage::data_extensions(), "or")));
  }
  const Document& first = survey.documents.front();
  const bool has_header = !first.sheets.empty() && first.sheets.front().header_line != 0;
  throw InputError(ir::error_in(
      first.path, has_header ? "there are no rows below the header" : "this file holds no records",
      "a project starts from a file with at least one requirement"));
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

bool has_any(std::string_view name, std::initializer_list<std::string_view> parts) {
  return std::ranges::any_of(
      parts, [&](std::string_view part) { return name.find(part) != std::string_view::npos; });
}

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
      group.is_named |= std::ranges::count(given.paths, file.path) > 0;
      ColumnCollector(document, group).add_sheet(sheet);
    }
  }

  if (result.groups.empty()) {
    refuse_without_records(result, given);
  }
  for (Group& group : result.groups) {
    use_globs(given, files, group);
  }
  name_groups(result.groups);
  return result;
}

}  // namespace crosscheck::engine
