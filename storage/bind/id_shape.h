// Tells the IDs of a table from the section titles, notes and totals that people put among them.
#pragma once

#include <string_view>

namespace crosscheck::storage {

class IdShape {
 public:
  /// Learns from the ID of a row that has a text.
  void add(std::string_view id);

  /// Anything fits until something is learnt.
  bool fits(std::string_view cell) const;

 private:
  bool is_known_ = false;
  bool some_have_blanks_ = false;
  bool some_are_words_ = false;
};

}  // namespace crosscheck::storage
