#include "engine/project/init/survey.h"

#include <algorithm>
#include <filesystem>
#include <mutex>
#include <set>
#include <unordered_map>

#include <fmt/format.h>

#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "ir/base/words.h"
#include "ir/source/source.h"
#include "storage/load/formats.h"
#include "storage/readers/headers.h"

namespace crosscheck::engine {
namespace {

namespace fs = std::filesystem;
using storage::Datum;
using storage::Document;
using storage::Sheet;

/// Tables go together if they have one header; other files if they name their IDs alike.
std::string layout_of(const Document& document, const Sheet& sheet, bool has_keys,
                      std::span<const storage::DocumentColumn> columns) {
  const bool is_table = sheet.header_line != 0;
  std::set<std::string> names;
  for (const storage::DocumentColumn& column : columns) {
    if (is_table || (!has_keys && storage::sense_of(column.name).role == storage::Role::id)) {
      names.insert(column.name);
    }
  }
  return fmt::format("{}\n{}\n{}\n{}", document.format, document.guessed_encoding,
                     document.format == "reqif" ? "" : sheet.name, fmt::join(names, "\n"));
}

/// Those of its header, and then the others that its records have. Some may come twice.
std::vector<storage::DocumentColumn> columns_of(const Sheet& sheet, storage::Records records) {
  std::vector<storage::DocumentColumn> columns;
  for (const std::string& name : sheet.header) {
    columns.push_back({name});
  }
  std::ranges::move(records.used_columns(), std::back_inserter(columns));
  return columns;
}

/// Adds the records of one sample to a group.
class ColumnCollector {
 public:
  ColumnCollector(const storage::ColumnTable& columns, Group& group)
      : columns_(columns), group_(group), by_id_(columns.size()) {
    for (std::size_t i = 0; i < group.columns.size(); ++i) {
      positions_.emplace(group.columns[i].name, i);
    }
  }

  void add_sheet(const Sample& sample, std::size_t sheet,
                 std::span<const storage::DocumentColumn> columns) {
    for (const storage::DocumentColumn& each : columns) {
      position_of(each);
    }
    for (const Datum& record : sample.records_of(sheet).all) {
      add_record(record);
    }

    if (const auto& [records, cells] = sample.left_out_of(sheet); records > 0) {
      group_.large_sheets.emplace_back(&sample, sheet);
      group_.records_left_out += records;
      for (ColumnSurvey& column : group_.columns) {
        const auto found = cells.find(column.name);
        column.cells_left_out += found != cells.end() ? found->second : 0;
      }
    }
  }

 private:
  std::size_t position_of(const storage::DocumentColumn& column) {
    const auto [entry, is_new] = positions_.try_emplace(column.name, positions_.size());
    if (is_new) {
      group_.columns.push_back({column.name});
    }
    group_.columns[entry->second].holds_links |= column.holds_links;
    return entry->second;
  }

  ColumnSurvey& column(storage::ColumnId id) {
    if (!by_id_[id]) {
      by_id_[id] = position_of(columns_[id]);
    }
    return group_.columns[*by_id_[id]];
  }

  void add_record(const Datum& record) {
    std::vector<const Datum*> lists;
    for (const Datum& cell : record.children) {
      if (ColumnSurvey& own = column(cell.column); !cell.is_empty()) {
        own.is_repeated |= !own.rows.empty() && own.rows.back() == group_.records.size();
        own.cells.push_back(&cell);
        own.rows.push_back(group_.records.size());
        if (lists_records(cell, columns_)) {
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

  const storage::ColumnTable& columns_;
  Group& group_;
  std::vector<std::optional<std::size_t>> by_id_;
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
  if (survey.samples.empty()) {
    throw InputError(ir::error_in(
        given.paths.empty() ? "" : given.paths.front(), "no files of requirements were found here",
        "those that are read end in " + ir::quoted_list(storage::data_extensions(), "or")));
  }
  const Document& first = survey.samples.front().document();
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

void Group::visit_left_out(const Sample::Visit& visit) const {
  for (const auto& [sample, sheet] : large_sheets) {
    sample->visit_left_out(sheet, visit);
  }
}

void Group::add_values(const ColumnSurvey* column, Ids& ids) const {
  ids.expect(records.size() + records_left_out);
  for (const Datum* holder : column != nullptr ? column->cells : records) {
    ids.insert(holder->shown());
  }

  std::mutex adding;
  visit_left_out([&](storage::Records others) {
    const std::optional<storage::ColumnId> id =
        column != nullptr ? others.columns.find(column->name) : std::nullopt;
    std::vector<storage::Hash> hashes;
    for (const Datum& record : others.all) {
      if (const Datum* holder = id ? record.find(*id) : &record;
          holder != nullptr && (id || column == nullptr)) {
        hashes.push_back(storage::hash_bytes(holder->shown()));
      }
    }
    const std::scoped_lock lock(adding);
    ids.insert(hashes);
  });
}

std::size_t ColumnSurvey::distinct() const {
  boost::unordered_flat_set<std::string_view, storage::TextHash> texts;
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
  const std::vector<storage::DataFile> files =
      storage::find_files(ir::disk(), given.paths, {}, {}, unsaid);
  std::vector<std::string> layouts;
  for (const storage::DataFile& file : files) {
    if (ir::first_invalid_utf8(file.path) != std::string::npos) {
      throw InputError(ir::error_in(file.path,
                                    "this name is not UTF-8, so a project file cannot hold it",
                                    "rename the file"));
    }
    const Sample& sample = result.samples.emplace_back(file.path, given);
    const Document& document = sample.document();
    for (std::size_t number = 0; number < document.sheets.size(); ++number) {
      const Sheet& sheet = document.sheets[number];
      const storage::Records records = sample.records_of(number);
      if (records.all.empty()) {
        continue;
      }
      const std::vector<storage::DocumentColumn> columns = columns_of(sheet, records);
      const std::string layout =
          layout_of(document, sheet, !records.all.front().text.empty(), columns);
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
      ColumnCollector(records.columns, group).add_sheet(sample, number, columns);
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
