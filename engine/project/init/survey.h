// Reads the files that a project is started from, and gathers those that one source can describe.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include <boost/unordered/unordered_flat_set.hpp>

#include "engine/project/init/cell_traits.h"
#include "engine/project/init/sample.h"

namespace crosscheck::engine {

/// Texts, known by their hashes.
class Ids {
 public:
  void insert(std::string_view text) { hashes_.insert(storage::hash_bytes(text)); }
  bool contains(std::string_view text) const { return hashes_.contains(storage::hash_bytes(text)); }

  void insert(std::span<const storage::Hash> hashes) {
    hashes_.insert(hashes.begin(), hashes.end());
  }
  void expect(std::size_t more) { hashes_.reserve(hashes_.size() + more); }

 private:
  boost::unordered_flat_set<storage::Hash> hashes_;
};

/// What stands in one column of a group's sample. Each cell is a datum that is not empty.
struct ColumnSurvey {
  std::string name;
  bool holds_links = false;
  bool is_repeated = false;    ///< Some record has several cells in it.
  bool holds_records = false;  ///< They are written inside others, and the group has them too.
  std::vector<const storage::Datum*> cells{};
  std::vector<std::size_t> rows{};  ///< The record of each cell.
  std::size_t cells_left_out = 0;   ///< Of the sample.

  std::size_t distinct() const;
  double words_per_cell() const;
};

/// Sheets that are laid out alike.
struct Group {
  DataSource source;
  std::string title;  ///< For people.
  const storage::Document* first_document = nullptr;
  const storage::Sheet* first_sheet = nullptr;
  std::vector<const storage::Datum*> records{};  ///< Those of the sample.
  std::vector<ColumnSurvey> columns{};

  bool is_named = false;  ///< Rather than found in a folder.

  std::size_t records_left_out = 0;
  std::vector<std::pair<const Sample*, std::size_t>> large_sheets{};  ///< Which have those.

  bool has_keys() const { return !records.front()->text.empty(); }

  /// As Sample::visit_left_out, for all its sheets.
  void visit_left_out(const Sample::Visit& visit) const;

  /// Adds a column's values in all records, or without a column the records' keys.
  void add_values(const ColumnSurvey* column, Ids& ids) const;
};

struct Survey {
  std::deque<Sample> samples;  ///< One for each file.
  std::vector<Group> groups;   ///< Each has records.
};

/// Throws InputError, also if there are no records.
Survey survey(const DataSource& given);

}  // namespace crosscheck::engine
