// How some files are read, and which type they feed. Part of the public API; docs/project.md says
// what each setting means. One that is left empty is worked out from the file.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

namespace crosscheck {

struct DataSource {
  using Names = std::vector<std::string>;

  Names paths{};  ///< Files, folders and globs.
  std::string type{};

  // Parsing a file. Of several sources that name one file, the first says how.
  std::string format{};
  std::string encoding{};
  std::string separator{};
  std::string needs_version{};

  // Choosing its records. Each goes to the first source that takes it.
  Names sheets{};
  std::map<std::string, Names> where{};  ///< By column, the values that are taken.

  // Making a record of a row.
  std::size_t header_row = 0;
  bool numbered = false;
  std::map<std::string, Names> columns{};  ///< By field.
  Names sentence{};
  std::string decimal{};
  std::string list_separator{};
};

inline bool is_separator(const std::string& text) {
  return text.size() == 1 && text[0] > 0 && text[0] < '\x7f' &&
         text.find_first_of("\"\r\n") == std::string::npos;
}

}  // namespace crosscheck
