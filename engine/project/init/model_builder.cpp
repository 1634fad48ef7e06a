#include "engine/project/init/model_builder.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "engine/project/toml.h"
#include "ir/base/utf8.h"
#include "storage/readers/bind/cell_text.h"
#include "storage/readers/headers.h"

namespace crosscheck::engine {
namespace {

using storage::Datum;

/// A name that the language takes.
std::string identifier_for(const std::string& header) {
  const std::string words = storage::field_name_for(header);
  std::string name;
  for (std::size_t at = 0; at < words.size();) {
    const char32_t character = ir::next_code_point(words, at);
    if (character == '_' || ir::is_letter(character) || ir::is_digit_or_mark(character)) {
      name += name.empty() && !ir::is_letter(character) ? "column_" : "";
      ir::append_code_point(name, character);
    }
  }
  return name.empty() ? "column" : name;
}

/// In `reaches (a, a, field)` these would start an expression.
bool is_keyword(const std::string& name) {
  static const std::set<std::string> words{"for",   "not", "true",   "false",   "null",   "let",
                                           "count", "map", "filter", "size_of", "is_null"};
  return words.contains(name);
}

/// Links that go both ways by nature, or whose cells mix several kinds.
bool may_form_cycles(const ColumnSurvey& column) {
  return column.name == "OUTLINE-PARENT" ||
         has_any(storage::folded(column.name),
                 {"related", "relates", "see_also", "conflict", "duplicat"}) ||
         std::ranges::any_of(column.cells, [](const Datum* cell) {
           return cell->text.find(": ") != std::string::npos;
         });
}

bool names_headings(const std::string& kind) {
  static const std::set<std::string> words{"section", "subsection", "chapter",     "folder",
                                           "title",   "kapitel",    "überschrift", "subheading"};
  const std::string name = storage::folded(kind);
  return name.starts_with("heading") || name.ends_with("_heading") || name == "header" ||
         name == "head" || name == "headline" || words.contains(name);
}

}  // namespace

ModelBuilder::Kind ModelBuilder::kind_of(const Group& group, const ColumnSurvey& column) {
  const auto all = [&](auto holds) { return std::ranges::all_of(column.cells, holds); };
  const std::string name = storage::field_name_for(column.name);
  if (column.is_repeated || !all(&Datum::is_scalar) || name == "tags" || name == "labels") {
    return Kind::strings;
  }
  if (column.cells.empty()) {
    return Kind::empty;
  }
  if (all(is_spelt_boolean)) {
    return Kind::boolean;
  }
  if (storage::sense_of(column.name).role != storage::Role::none ||
      std::ranges::any_of(column.cells,
                          [](const Datum* cell) { return has_telling_zeros(*cell); })) {
    return Kind::string;
  }
  return kind_of_numbers(group, column);
}

/// Reads them just as loading will; a string if some cell is no number.
ModelBuilder::Kind ModelBuilder::kind_of_numbers(const Group& group, const ColumnSurvey& column) {
  const std::string name = storage::field_name_for(column.name);
  char mark = 0;
  for (const Datum* cell : column.cells) {
    mark = mark == 0 && cell->is(Datum::Kind::cell) ? storage::decimal_mark_of(cell->text) : mark;
  }
  bool is_whole = true;
  bool is_ambiguous = false;
  for (const Datum* cell : column.cells) {
    const bool is_typed = cell->is(Datum::Kind::cell);
    const std::optional<std::string> plain =
        storage::plain_number(cell->text, is_typed && mark != 0 ? mark : '.');
    if (!plain || cell->is(Datum::Kind::text)) {
      return Kind::string;
    }
    is_whole &= plain->find_first_of(".e") == std::string::npos;
    is_ambiguous |= is_typed && mark == 0 && storage::is_ambiguous_number(cell->text);
    if (is_whole && !storage::parse_integer(*plain)) {
      return Kind::string;
    }
  }
  if (is_ambiguous) {
    ambiguous_.push_back(fmt::format("{} of {}", toml_string(column.name), group.title));
  }
  if (is_ambiguous || (!is_whole && has_any(name, {"version", "section", "chapter", "level",
                                                   "release", "revision", "kapitel"}))) {
    return Kind::string;
  }
  return is_whole ? Kind::integer : Kind::floating;
}

std::string ModelBuilder::add_field(Group& group, const ColumnSurvey& column, Kind kind) {
  std::string stem = identifier_for(column.name);
  stem += kind == Kind::links && is_keyword(stem) ? "_links" : "";
  std::string name = stem;
  for (int number = 2; name == "id" || name == "text" || group.source.columns.contains(name);
       ++number) {
    name = fmt::format("{}_{}", stem, number);
  }
  group.source.columns[name] = {column.name};

  const auto [entry, is_new] = positions_.try_emplace(name, fields_.size());
  Field& field = is_new ? fields_.emplace_back(Field{name, kind}) : fields_[entry->second];
  const auto [low, high] = std::minmax({field.kind, kind});
  field.kind = low == Kind::boolean && high != low ? std::max(high, Kind::string) : high;
  field.may_form_cycles |= kind == Kind::links && may_form_cycles(column);
  return name;
}

void ModelBuilder::add(Group& group, const Roles& roles) {
  DataSource& source = group.source;
  source.type = type_name;
  source.numbered = roles.id == nullptr && !group.has_keys();
  if (roles.id != nullptr) {
    source.columns["id"] = {roles.id->name};
  }
  for (const ColumnSurvey* other : roles.other_ids) {
    source.columns["id"].push_back(other->name);
  }
  for (const ColumnSurvey* text : roles.texts) {
    source.columns["text"].push_back(text->name);
  }

  for (const ColumnSurvey& column : group.columns) {
    if (&column == roles.id || std::ranges::count(roles.texts, &column) > 0) {
      continue;
    }
    if (column.holds_records) {
      headings_.insert(fmt::format(R"((size_of a.{} > 0 && trim(a.text) == ""))",
                                   add_field(group, column, Kind::links)));
    } else if (!std::ranges::any_of(column.cells, nests)) {
      add_field(
          group, column,
          std::ranges::count(roles.links, &column) > 0 ? Kind::links : kind_of(group, column));
    }
  }
  note_headings(group, roles);
}

void ModelBuilder::pin_columns(Group& group) const {
  for (const ColumnSurvey& column : group.columns) {
    const std::string name = storage::field_name_for(column.name);
    if (positions_.contains(name) || storage::sense_of(column.name).role == storage::Role::text) {
      group.source.columns.try_emplace(positions_.contains(name) ? name : "text");
    }
  }
}

bool ModelBuilder::has(const std::string& name, Kind kind) const {
  const auto found = positions_.find(name);
  return found != positions_.end() && fields_[found->second].kind == kind;
}

std::set<std::string> ModelBuilder::headings() const {
  std::set<std::string> conditions = headings_;
  for (const auto& [flag, condition] :
       {std::pair("is_heading", "a.is_heading"),
        {"heading", "a.heading"},
        {"normative", "!a.normative"},
        {"is_external", R"((a.is_external && trim(a.text) == ""))"}}) {
    if (has(flag, Kind::boolean)) {
      conditions.insert(condition);
    }
  }
  if (has("normative", Kind::boolean) && has("active", Kind::boolean)) {
    conditions.insert("!a.active");
  }
  return conditions;
}

void ModelBuilder::note_headings(const Group& group, const Roles& roles) {
  std::vector<bool> has_text(group.records.size(), roles.texts.empty());
  for (const ColumnSurvey* text : roles.texts) {
    std::ranges::for_each(text->rows, [&](std::size_t row) { has_text[row] = true; });
  }

  std::set<std::string> by_kind;
  std::set<std::string> by_title;
  for (const auto& [field, names] : group.source.columns) {
    const storage::Role role =
        has(field, Kind::string) ? storage::sense_of(names.front()).role : storage::Role::none;
    if (role == storage::Role::none) {
      continue;
    }
    const ColumnSurvey& column =
        *std::ranges::find(group.columns, names.front(), &ColumnSurvey::name);
    if (role == storage::Role::heading) {
      by_title.insert(fmt::format(R"((a.{} != "" && trim(a.text) == ""))", field));
    }

    // For each kind of record, how many there are, and how many of them have a text.
    std::map<std::string, std::pair<std::size_t, std::size_t>> kinds;
    if (role == storage::Role::kind) {
      for (std::size_t i = 0; i < column.cells.size(); ++i) {
        auto& [all, with_text] = kinds[std::string(column.cells[i]->shown())];
        ++all;
        with_text += has_text[column.rows[i]] ? 1 : 0;
      }
    }
    for (const auto& [kind, counts] : kinds) {
      if (names_headings(kind)) {
        by_kind.insert(fmt::format("a.{} == {}", field, toml_string(kind)));
      } else if (counts.first >= 3 && 2 * counts.second < counts.first && kinds.size() > 1 &&
                 !has_any(storage::folded(kind), {"req", "anforderung", "functional"})) {
        by_kind.insert(
            fmt::format(R"((a.{} == {} && trim(a.text) == ""))", field, toml_string(kind)));
      }
    }
  }
  headings_.merge(by_kind.empty() ? by_title : by_kind);
}

std::string ModelBuilder::text() const {
  static const std::map<Kind, std::string> types{{Kind::empty, "string"},
                                                 {Kind::boolean, "boolean"},
                                                 {Kind::integer, "integer"},
                                                 {Kind::floating, "float"},
                                                 {Kind::string, "string"},
                                                 {Kind::strings, "set<string>"},
                                                 {Kind::links, fmt::format("set<{}>", type_name)}};

  std::string fields;
  std::string cycles;
  const std::set<std::string> conditions = headings();
  for (const auto& [name, kind, allows_cycles] : fields_) {
    // Doorstop's flags.
    const bool is_flag = kind == Kind::boolean && (name == "normative" || name == "active");
    fields += fmt::format("    {} {}{};\n", name, types.at(kind), is_flag ? " = true" : "");
    if (kind == Kind::links && !allows_cycles) {
      cycles += fmt::format("    reaches(a, a, {0}) ? \"{0}\" :\n", name);
    }
  }

  return fmt::format(
      R"(// What a requirement holds. crosscheck.toml says which column feeds each field.

requirement {0} {{
    id string;
    text string;
{1}}}

// A heading needs no text, and may repeat another.
function is_heading (a: {0}) -> boolean {{
    {2}
}}

// The first link field along which a requirement leads back to itself, or "". Links that go both
// ways by nature, such as "related to", do not belong here.
function cycle_field (a: {0}) -> string {{
{3}    ""
}}
)",
      type_name, fields,
      conditions.empty() ? "false" : fmt::to_string(fmt::join(conditions, " ||\n    ")), cycles);
}

}  // namespace crosscheck::engine
