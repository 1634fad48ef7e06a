// Colours for a terminal.
#pragma once

#include <string>
#include <string_view>

#include "ir/diagnostic.h"

namespace crosscheck::tools {

class Style {
 public:
  explicit Style(bool has_colour) : has_colour_(has_colour) {}

  std::string strong(std::string_view text) const { return painted("1", text); }
  std::string faint(std::string_view text) const { return painted("2", text); }
  std::string good(std::string_view text) const { return painted("32", text); }

  std::string by_severity(Severity severity, std::string_view text) const {
    if (severity == Severity::note) {
      return painted("1;36", text);
    }
    return painted(severity == Severity::warning ? "1;33" : "1;31", text);
  }

 private:
  std::string painted(std::string_view code, std::string_view text) const {
    std::string result(text);
    return has_colour_ ? std::string("\x1b[").append(code) + 'm' + result + "\x1b[0m" : result;
  }

  bool has_colour_;
};

}  // namespace crosscheck::tools
