// Reads the files that a project is started from, and gathers those that one source can describe.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "storage/formats/document.h"

namespace crosscheck::engine {

/// Whether one of the parts occurs in the name.
bool has_any(std::string_view name, std::initializer_list<std::string_view> parts);

/// What stands in one column of a group. Each cell is a datum that is not empty.
struct ColumnSurvey {
  std::string name;
  bool holds_links = false;
  bool is_repeated = false;    ///< Some record has several cells in it.
  bool holds_records = false;  ///< They are written inside others, and the group has them too.
  std::vector<const storage::Datum*> cells{};
  std::vector<std::size_t> rows{};  ///< The record of each cell.

  std::size_t distinct() const;
  double words_per_cell() const;
};

/// Sheets that are laid out alike.
struct Group {
  DataSource source;
  std::string title;  ///< For people.
  const storage::Document* first_document = nullptr;
  const storage::Sheet* first_sheet = nullptr;
  std::vector<const storage::Datum*> records{};
  std::vector<ColumnSurvey> columns{};

  bool is_named = false;  ///< Rather than found in a folder.

  bool has_keys() const { return !records.front()->text.empty(); }
};

struct Survey {
  std::deque<storage::Document> documents;
  std::vector<Group> groups;  ///< Each has records.
};

/// Throws InputError, also if there are no records.
Survey survey(const DataSource& given);

}  // namespace crosscheck::engine
