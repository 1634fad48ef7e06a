// A slow, strict walk over one JSON value, for what simdjson does not tell: where each part of it
// starts, and what exactly is wrong with it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace crosscheck::storage::json {

/// Arrays and objects inside one another, within a record.
inline constexpr std::size_t max_depth = 1000;

inline constexpr const char* cut_off_help = "the file seems to be cut off";

struct SyntaxProblem {
  std::size_t offset;
  std::string message;
  std::string help;
};

inline std::size_t skip_blanks(std::string_view text, std::size_t offset) {
  while (offset < text.size() && (text[offset] == ' ' || text[offset] == '\n' ||
                                  text[offset] == '\r' || text[offset] == '\t')) {
    ++offset;
  }
  return offset;
}

/// "expected `what`, found" whatever is at the offset.
std::string expected(std::string_view text, std::size_t offset, std::string_view what);

class Outline {
 public:
  struct Part {
    std::size_t begin = 0;
    std::size_t end = 0;
    std::size_t key = 0;  ///< Where its key starts, in an object; else `begin`.
    std::vector<std::uint32_t> children;
  };

  /// Walks the value that starts at `offset`, as far as it is sound.
  Outline(std::string_view text, std::size_t offset, std::size_t depth_limit = max_depth);

  const std::optional<SyntaxProblem>& problem() const { return problem_; }

  /// Part 0 is the outermost value.
  const Part& part(std::size_t index) const { return parts_[index]; }

  /// Follows the positions of members and elements, from the outermost value in.
  const Part& at(std::span<const std::uint32_t> path) const;

  /// The text of a sound value, with integers too long for simdjson written as floats.
  std::string with_long_integers_as_floats() const;

 private:
  class Walker;

  std::string_view text_;
  std::vector<Part> parts_;
  std::vector<std::size_t> long_integer_ends_;
  std::optional<SyntaxProblem> problem_;
};

}  // namespace crosscheck::storage::json
