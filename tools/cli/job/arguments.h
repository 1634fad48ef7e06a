// What a command is given, and how it ends.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/project/option_table.h"
#include "tools/cli/job/console.h"

namespace crosscheck::tools {

enum class ExitCode : int { passed = 0, failed = 1, not_checked = 2, checked_in_part = 3 };

/// What the command line says. What it leaves open is for the project file to say.
struct Arguments : engine::GivenOptions {
  using Command = ExitCode (*)(const Arguments& arguments, Console& console);

  Command command = nullptr;
  std::vector<std::string> operands;

  std::string project_path;

  std::string format = "text";
  std::string output;
  std::string stats;

  std::string shard;  ///< As I/N.
  bool prints_diff = false;
  std::string since;
  bool polls = false;
  std::optional<std::size_t> poll_milliseconds;
  bool prints_ir = false;
  bool prints_plans = false;

  // Of `init`.
  DataSource source;
  std::string id_column;
  std::string text_column;
  std::optional<std::size_t> header_row;

  // Of `accept`.
  std::string reason;
  std::string detail;
  bool accepts_all = false;
  bool prunes = false;

  // Of `eval` and `match`.
  std::optional<std::string> written;  ///< An expression, or for `generate` a pattern.
  std::string variables;
  bool skips_bad_rules = false;

  // Of `generate`.
  std::optional<std::size_t> seed;
  std::optional<std::size_t> max_bytes;
  std::vector<std::string> counts;
  std::vector<std::string> field_patterns;
};

}  // namespace crosscheck::tools
