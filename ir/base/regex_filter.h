// Tells quickly of most short ASCII texts that a pattern has no match in them, by looking for the
// literal text that each match must hold.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace crosscheck::ir {

class RegexFilter {
 public:
  /// Lets every text pass.
  RegexFilter() = default;

  explicit RegexFilter(const std::string& pattern);

  /// False only if there is no match.
  bool may_match(std::string_view text) const;

 private:
  std::vector<std::string> literals_;  // in lower case; each match holds one of them, if any
};

}  // namespace crosscheck::ir
