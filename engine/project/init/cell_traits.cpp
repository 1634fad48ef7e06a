#include "engine/project/init/cell_traits.h"

#include <algorithm>

#include "ir/base/utf8.h"
#include "storage/readers/bind/cell_text.h"
#include "storage/readers/headers.h"

namespace crosscheck::engine {
namespace {

using storage::Datum;

/// No number, a whole one, too large a whole one, or another.
unsigned kind_of_number(std::string_view text, char decimal) {
  const std::optional<std::string> plain = storage::plain_number(text, decimal);
  if (!plain) {
    return 0;
  }
  if (plain->find_first_of(".e") != std::string::npos) {
    return 3;
  }
  return storage::parse_integer(*plain) ? 1 : 2;
}

}  // namespace

bool has_any(std::string_view name, std::initializer_list<std::string_view> parts) {
  return std::ranges::any_of(
      parts, [&](std::string_view part) { return name.find(part) != std::string_view::npos; });
}

bool has_telling_zeros(const Datum& cell) {
  const std::string_view shown = cell.shown();
  return shown.size() > 1 && shown[0] == '0' && shown[1] >= '0' && shown[1] <= '9';
}

bool nests(const Datum* cell) {
  return cell->is(Datum::Kind::map) ||
         (cell->is(Datum::Kind::list) &&
          std::ranges::any_of(cell->children, [](const Datum& member) {
            return member.is(Datum::Kind::map) || member.is(Datum::Kind::list);
          }));
}

bool is_spelt_boolean(const Datum* cell) {
  return cell->text.size() > 3 && storage::parse_boolean(cell->text) &&
         ir::to_lower(cell->text) != "nein";
}

std::uint64_t traits_of(const Datum& cell) {
  constexpr std::size_t longest_name = 64;
  const std::string_view text = cell.text;
  const bool is_flag = text.size() > 1 && storage::parse_boolean(text);
  const bool may_be_number = !text.empty() && (text[0] < 'A' || text.starts_with("\u2212"));

  auto traits = static_cast<std::uint64_t>(cell.kind);
  for (const bool holds :
       {cell.is_empty(), nests(&cell), is_flag, is_flag && is_spelt_boolean(&cell),
        has_telling_zeros(cell), text.size() > longest_name || storage::has_digit(text),
        text.find(": ") != std::string_view::npos,
        may_be_number && storage::is_ambiguous_number(text)}) {
    traits = 2 * traits + (holds ? 1 : 0);
  }
  return 16 * traits +
         (may_be_number ? 4 * kind_of_number(text, '.') + kind_of_number(text, ',') : 0);
}

}  // namespace crosscheck::engine
