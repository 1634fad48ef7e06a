// Tells the IDs of a table from the section titles, notes and totals that people put among them.
#pragma once

#include <string_view>

namespace crosscheck::storage {

struct IdShape {
  /// Learns from the ID of a row that has a text.
  void add(std::string_view id);

  /// Anything fits until something is learnt.
  bool fits(std::string_view cell) const;

  bool is_known = false;
  bool some_have_blanks = false;
  bool some_are_words = false;
};

}  // namespace crosscheck::storage
