// The options that a project has, each declared once. The flags and so the help and the man page,
// the keys of crosscheck.toml, and what a shard keeps for `merge` are all made from this table.
//
// To add an option, add a member to GivenOptions and a row to the table.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "engine/project.h"

namespace crosscheck::engine {

/// What one source says: a command line, a project file or a shard. What it leaves open is empty.
struct GivenOptions {
  std::vector<std::string> definitions;
  std::vector<std::string> data;
  std::vector<std::string> constants;  ///< Each as NAME=VALUE.
  std::string thesaurus;
  std::string waivers;
  std::vector<std::string> readable;

  std::vector<std::string> only;
  std::vector<std::string> tags;
  std::optional<std::size_t> max_length;
  std::optional<std::size_t> max_findings;
  std::optional<std::size_t> threads;
  bool naive = false;

  std::vector<std::string> reports;
  std::optional<std::size_t> shown;
  std::string fail_on;
  std::string state;
};

struct NumberRange {
  static constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();

  std::size_t least = 0;
  std::size_t most = unlimited;
};

struct OptionRow {
  /// The heading that it has in the help.
  enum class Group : std::uint8_t { input, checking, output, changes };

  /// What its texts are. A project file's paths start at its folder.
  enum class Text : std::uint8_t { other, path, many_paths, report, name };

  const char* flag = "";
  const char* placeholder = "";
  const char* help = "";
  Group group = Group::input;

  std::string_view key{};        ///< In crosscheck.toml, as "data" or "options.show"; if any.
  std::string_view shard_key{};  ///< Only for an option that bears on what is found.

  std::variant<std::string GivenOptions::*, std::vector<std::string> GivenOptions::*,
               std::optional<std::size_t> GivenOptions::*, bool GivenOptions::*>
      member{};
  Text text = Text::other;
  NumberRange range{};
  std::vector<std::string> choices{};

  /// Null for a second name of an option.
  void (*apply)(const GivenOptions& given, ProjectFile& file) = nullptr;
};

std::span<const OptionRow> option_table();

/// Puts what is given on top of what the file says. Lists of inputs grow, and all else is replaced.
/// Throws InputError.
void apply_options(const GivenOptions& given, ProjectFile& file);

}  // namespace crosscheck::engine
