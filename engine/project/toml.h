// TOML files: values with their places, errors that point at them, and strings to write.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "ir/source/source.h"

namespace crosscheck::engine {

struct TomlValue {
  enum class Kind : std::uint8_t { string, integer, boolean, array, table, other };

  Kind kind = Kind::other;
  std::string key;
  std::string text;
  std::int64_t number = 0;
  std::vector<TomlValue> members;  ///< In the order of the file.

  ir::Position key_position{};
  ir::Position position{};
  std::size_t last_line = 0;  ///< Of it and all its members.

  const TomlValue* find(std::string_view wanted) const;
};

/// Every failure is an InputError at the value.
class TomlFile {
 public:
  explicit TomlFile(const ir::Source& source);

  const TomlValue& root() const { return root_; }

  /// Refuses a file with a later `version` than `newest`. Without one, it is of the first.
  void check_version(std::int64_t newest) const;

  /// Refuses what is no table, and any key but these.
  void check_keys(const TomlValue& table, const std::vector<std::string>& known) const;

  const std::string& string(const TomlValue& value) const;
  const std::string& choice(const TomlValue& value, const std::vector<std::string>& known) const;
  std::size_t number(const TomlValue& value, std::size_t least, std::size_t most) const;
  bool boolean(const TomlValue& value) const;

  /// One string stands for a list of it.
  std::vector<std::string> strings(const TomlValue& value) const;

  /// The members of a table; and the tables of a `[[key]]`.
  const std::vector<TomlValue>& table(const TomlValue& value) const;
  const std::vector<TomlValue>& tables(const TomlValue& value) const;

  [[noreturn]] void fail(ir::Position position, std::string message, std::string help) const;

 private:
  void require(const TomlValue& value, bool holds, std::string_view wanted,
               std::string help = {}) const;

  const ir::Source& source_;
  TomlValue root_;
};

std::string toml_string(std::string_view text);
std::string toml_strings(const std::vector<std::string>& texts);

/// Quoted only if it has to be.
std::string toml_key(std::string_view name);

/// Where a line starts, counting from 1; the size of the text past its last.
std::size_t offset_of_line(std::string_view text, std::size_t line);

}  // namespace crosscheck::engine
