// The one requirement type that all groups feed: its fields, and what the starter rules ask of it.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "engine/project/init/roles.h"

namespace crosscheck::engine {

class ModelBuilder {
 public:
  static constexpr const char* type_name = "req";

  /// Gives each column of the group a field, and notes that in its source.
  void add(Group& group, const Roles& roles);

  /// After all are added: keeps a field from taking, by its name, a column that is not its own.
  void pin_columns(Group& group) const;

  /// As definitions.
  std::string text() const;

  /// The conditions under which a record counts as a heading.
  std::set<std::string> headings() const;

  /// The columns that hold numbers in a notation that could mean two things.
  const std::vector<std::string>& ambiguous() const { return ambiguous_; }

 private:
  /// Of two, the later takes the values of both, but for a boolean and a number.
  enum class Kind : std::uint8_t { empty, boolean, integer, floating, string, strings, links };

  struct Field {
    std::string name;
    Kind kind;
    bool may_form_cycles = false;
  };

  Kind kind_of(const Group& group, const ColumnSurvey& column);
  Kind kind_of_numbers(const Group& group, const ColumnSurvey& column);
  std::string add_field(Group& group, const ColumnSurvey& column, Kind kind);
  void note_headings(const Group& group, const Roles& roles);
  bool has(const std::string& name, Kind kind) const;

  std::vector<Field> fields_;
  std::map<std::string, std::size_t> positions_;
  std::set<std::string> headings_;
  std::vector<std::string> ambiguous_;
};

}  // namespace crosscheck::engine
