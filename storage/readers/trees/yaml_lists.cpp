#include "storage/readers/trees/yaml_lists.h"

#include <algorithm>
#include <optional>

namespace crosscheck::storage::formats {
namespace {

/// Whether it has a character that libyaml takes for a line break or a mark, and this search not.
bool has_rare_characters(std::string_view text) {
  for (std::size_t at = 0; (at = text.find('\r', at) + 1) != 0;) {
    if (at == text.size() || text[at] != '\n') {
      return true;
    }
  }
  return std::ranges::any_of(
      std::initializer_list<std::string_view>{"\u0085", "\u2028", "\u2029", "\uFEFF"},
      [&](std::string_view rare) { return text.find(rare) != std::string_view::npos; });
}

}  // namespace

std::vector<CutList> cut_yaml_lists(std::string_view text, Cutting cutting) {
  std::vector<CutList> lists;
  if (!cutting.applies_to(text.size()) || has_rare_characters(text)) {
    return lists;
  }

  std::vector<std::size_t> members;  // the lines that they start on, in the list under way
  std::size_t list_indent = 0;
  const auto end_list = [&](std::size_t end) {
    if (!members.empty() && cutting.applies_to(end - members.front()) &&
        lists.size() < max_cut_lists) {
      std::vector<Range> pieces = cut_into_pieces(text, {members.front(), end}, members, cutting);
      if (pieces.size() > 1) {
        lists.push_back({std::move(pieces)});
      }
    }
    members.clear();
  };

  for (std::size_t line = 0; line < text.size();
       line = std::min(text.find('\n', line), text.size()) + 1) {
    const std::size_t indent = std::min(text.find_first_not_of(' ', line), text.size()) - line;
    const std::string_view start = text.substr(line + indent, 2);
    if (start.empty() || start[0] == '#' || start[0] == '\r' || start[0] == '\n' ||
        (!members.empty() && indent > list_indent)) {
      continue;
    }

    const bool is_member = start == "- " || start == "-\n" || start == "-\r";
    if (!is_member || indent != list_indent) {
      end_list(line);
    }
    if (is_member) {
      list_indent = indent;
      members.push_back(line);
    }
  }
  end_list(text.size());
  return lists;
}

}  // namespace crosscheck::storage::formats
