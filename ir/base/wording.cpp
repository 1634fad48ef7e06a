#include "ir/base/wording.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include <fmt/core.h>

#include "ir/base/utf8.h"

namespace crosscheck::ir {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> previous(b.size() + 1);
  std::vector<std::size_t> current(b.size() + 1);
  std::iota(current.begin(), current.end(), 0);

  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(current);
    current[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      current[j] = std::min(
          {previous[j] + 1, current[j - 1] + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        current[j] = std::min(current[j], older[j - 2] + 1);
      }
    }
  }
  return current.back();
}

}  // namespace

std::optional<std::string> nearest_name(std::string_view name, std::span<const std::string> known) {
  constexpr std::size_t longest_compared = 100;
  const std::string wanted = to_lower(name.substr(0, longest_compared));

  std::optional<std::string> nearest;
  std::size_t to_beat = (wanted.size() + 1) / 3 + 1;
  for (const std::string& candidate : known) {
    const std::size_t distance =
        edit_distance(wanted, to_lower(candidate.substr(0, longest_compared)));
    if (distance < to_beat) {
      to_beat = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string suggest(std::string_view name, std::span<const std::string> known,
                    std::string_view lead, std::string_view otherwise) {
  if (const std::optional<std::string> nearest = nearest_name(name, known)) {
    return fmt::format("did you mean '{}'?", *nearest);
  }
  return known.empty() ? std::string(otherwise) : fmt::format("{} {}", lead, quoted_list(known));
}

std::string quoted_list(std::span<const std::string> names, std::string_view last_word) {
  constexpr std::size_t most_shown = 12;
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i == most_shown) {
      return fmt::format("{} {} {} more", text, last_word, names.size() - i);
    }
    if (i > 0) {
      text += i + 1 == names.size() ? fmt::format(" {} ", last_word) : ", ";
    }
    text += fmt::format("'{}'", names[i]);
  }
  return text;
}

std::string with_commas(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t at = digits.size(); at > 3; at -= 3) {
    digits.insert(at - 3, ",");
  }
  return digits;
}

std::string counted(std::uint64_t number, std::string_view noun) {
  return fmt::format("{} {}{}", with_commas(number), noun, number == 1 ? "" : "s");
}

}  // namespace crosscheck::ir
