// Building blocks of messages.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace crosscheck::ir {

/// The known name that `name` is most likely a misspelling of, if any is close.
std::optional<std::string> nearest_name(std::string_view name, std::span<const std::string> known);

/// "did you mean 'x'?" if a name is close; else "`lead` 'a', 'b' and 'c'"; else `otherwise`.
std::string suggest(std::string_view name, std::span<const std::string> known,
                    std::string_view lead, std::string_view otherwise);

/// "'a', 'b' and 'c'", cut with a count if it is long.
std::string quoted_list(std::span<const std::string> names, std::string_view last_word = "and");

/// The keys of a map.
template <class Map>
std::vector<std::string> names_in(const Map& table) {
  std::vector<std::string> names;
  for (const auto& entry : table) {
    names.emplace_back(entry.first);
  }
  return names;
}

/// "1,234,567".
std::string with_commas(std::uint64_t number);

/// "1 rule", "1,200 rules".
std::string counted(std::uint64_t number, std::string_view noun);

}  // namespace crosscheck::ir
