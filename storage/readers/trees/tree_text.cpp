#include "storage/readers/trees/tree_text.h"

#include <algorithm>

#include <fmt/format.h>

namespace crosscheck::storage::formats {

void TreeText::add_pieces(std::size_t list, std::optional<std::size_t> sheet,
                          Document& document) const {
  const auto& [pieces, depth, is_map] = lists[list];
  for (const Range range : pieces) {
    const bool is_first = range == pieces.front();
    document.pieces.push_back({.sheet = sheet,
                               .bytes = range.in(lines.text()),
                               .role = 4 * depth + (is_map ? 2 : 0) + (is_first ? 1 : 0),
                               .range = range,
                               .part = list});
  }
}

void KeyChecker::check(std::span<const Datum> members, const ColumnTable& columns) {
  ++maps_;
  last_map_.resize(columns.size());
  for (const Datum& value : members) {
    if (std::exchange(last_map_[value.column], maps_) == maps_) {
      throw InputError(document_.error_at(
          {.lines = &lines_}, value,
          fmt::format("the key '{}' is given twice", columns.name_of(value.column)),
          "remove one of the two"));
    }
  }
}

Datum* member(const Datum& map, std::string_view key, const ColumnTable& columns) {
  const std::optional<ColumnId> column = columns.find(key);
  if (!map.is(Datum::Kind::map) || !column) {
    return nullptr;
  }
  const auto found = std::ranges::find(map.children, *column, &Datum::column);
  return found == map.children.end() ? nullptr : &*found;
}

}  // namespace crosscheck::storage::formats
