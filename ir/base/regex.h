// Regular expressions in RE2's syntax, which take time linear in the text.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace crosscheck::ir {

/// Any threads may use one at once.
class Regex {
 public:
  /// What to tell a user whose pattern has a problem.
  static constexpr const char* help =
      "patterns have RE2's syntax, without look-around or back-references";

  explicit Regex(const std::string& pattern);

  /// What is wrong with the pattern. If anything is, it matches nothing.
  std::optional<std::string> problem() const;

  bool occurs_in(std::string_view text) const;
  bool is_all_of(std::string_view text) const;

  /// Visits the matches from left to right, until `visit` returns false. They do not overlap, and
  /// none is empty directly after another.
  void for_each_match(std::string_view text,
                      const std::function<bool(std::string_view match)>& visit) const;

 private:
  struct Compiled;

  std::shared_ptr<Compiled> compiled_;
};

}  // namespace crosscheck::ir
