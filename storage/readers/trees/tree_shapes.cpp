#include "storage/readers/trees/tree_shapes.h"

#include <algorithm>
#include <set>

#include "ir/base/utf8.h"

namespace crosscheck::storage::formats {

bool holds_maps(const Datum& value) {
  return !value.children.empty() && !value.is_scalar() &&
         std::ranges::all_of(value.children, is_map);
}

HeaderSense TreeShapes::sense(ColumnId column) {
  senses_.resize(columns_.size());
  if (!senses_[column]) {
    senses_[column] = sense_of(columns_.name_of(column));
  }
  return *senses_[column];
}

bool TreeShapes::has(const Datum& map, Role role) {
  return is_map(map) && std::ranges::any_of(map.children, [&](const Datum& value) {
           return value.is_scalar() && sense(value.column).role == role &&
                  !has_digit(columns_.name_of(value.column));
         });
}

/// More than a reference to a record, or a person's name.
bool TreeShapes::is_described(const Datum& value) {
  return has(value, Role::text) || (has(value, Role::id) && has(value, Role::title));
}

bool TreeShapes::contains_records(const Datum& value) {
  return std::ranges::any_of(value.children, [&](const Datum& part) {
    return is_described(part) || is_map_of_texts(part) || contains_records(part);
  });
}

/// Whether it stands for a document or a section, and any ID or text of its own is about that.
bool TreeShapes::is_wrapper(const Datum& map) {
  const bool has_id = has(map, Role::id);
  const bool has_text = has(map, Role::text);
  return std::ranges::any_of(map.children, [&](const Datum& part) {
    if (!may_hold_records(part)) {
      return false;
    }
    static const std::set<std::string> lists{"requirements", "reqs", "items", "records", "issues"};
    return lists.contains(field_name_for(columns_.name_of(part.column))) ||
           (!has_text && sense(part.column).role != Role::link && contains_records(part) &&
            (!has_id || part.is(Datum::Kind::list)));
  });
}

bool TreeShapes::is_record(const Datum& map) {
  return !map.text.empty() || (has(map, Role::id) && !is_wrapper(map));
}

bool TreeShapes::may_hold_records(const Datum& value) {
  return holds_maps(value) || is_map_of_texts(value) || contains_records(value);
}

bool TreeShapes::is_map_of_texts(const Datum& map) const {
  const auto is_under_id = [&](const Datum& value) {
    const std::string& key = columns_.name_of(value.column);
    return (value.is_scalar() || value.is(Datum::Kind::null)) &&
           (has_digit(key) || ir::to_lower(key) != key) && sense_of(key).strength <= 1;
  };
  const auto is_prose = [](const Datum& value) { return std::ranges::count(value.text, ' ') >= 3; };
  return is_map(map) && std::ranges::any_of(map.children, is_prose) &&
         std::ranges::all_of(map.children, is_under_id);
}

bool TreeShapes::is_keyed(const Datum& map) {
  const auto holds_records = [&](const Datum& part) {
    if (!is_map(part)) {
      return may_hold_records(part);
    }
    return holds_maps(part) || is_map_of_texts(part) || is_wrapper(part) ||
           (!part.children.empty() && std::ranges::all_of(part.children, holds_maps));
  };
  return is_map_of_texts(map) ||
         (std::ranges::none_of(map.children, holds_records) &&
          (holds_maps(map) || std::ranges::any_of(map.children, [&](const Datum& part) {
             return has(part, Role::text);
           })));
}

void TreeShapes::flatten(Datum& record) {
  if (std::ranges::none_of(record.children,
                           [](const Datum& value) { return is_map(value) || holds_maps(value); })) {
    return;
  }

  constexpr std::ptrdiff_t deepest = 2;
  values_.assign(record.children.begin(), record.children.end());
  for (std::size_t i = 0; i < values_.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows
    const Datum value = values_[i];
    const std::string& name = columns_.name_of(value.column);
    if (is_map(value) && !name.empty() && std::ranges::count(name, '.') < deepest) {
      add_parts(value, value.column);
    }
  }

  // NOLINTNEXTLINE(modernize-loop-convert): the loop adds values
  for (std::size_t i = 0, count = values_.size(); i < count; ++i) {
    const Datum list = values_[i];
    if (list.is(Datum::Kind::list) && holds_maps(list) && sense(list.column).role == Role::link &&
        !contains_records(list)) {
      std::ranges::for_each(list.children,
                            [&](const Datum& link) { add_parts(link, list.column); });
    }
  }
  record.children = batch_.keep(values_);
}

/// Each part's column repeats the owner's name, so a name of no use to a person gives none.
void TreeShapes::add_parts(const Datum& map, ColumnId owner) {
  constexpr std::size_t longest_owner = 500;
  if (columns_.name_of(owner).size() > longest_owner) {
    return;
  }
  for (Datum part : map.children) {
    name_.assign(columns_.name_of(owner)).append(1, '.').append(columns_.name_of(part.column));
    part.column = columns_.add(name_);
    columns_[part.column].is_extra = true;
    values_.push_back(part);
  }
}

}  // namespace crosscheck::storage::formats
