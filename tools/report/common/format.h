// A report format is a function that writes results, and a line in the table of
// tools/report/formats.cpp.
#pragma once

#include <cstddef>
#include <string>

#include "engine/diff.h"
#include "tools/report/common/output.h"

namespace crosscheck::tools {

/// What a command has to report.
struct Results {
  /// All the findings that are open now. After `diff OLD NEW` it is the newer file, which knows
  /// neither the records' places nor the rules' annotations.
  const Report& report;
  const Diff* diff = nullptr;  ///< If the changes are asked for.
  std::size_t shown = 10;      ///< Findings for each rule, in a format for people; 0 for all.
};

/// One check of `watch`. Its results have a diff.
struct Pass {
  Results results;
  double seconds;
  bool is_first;
};

struct Format {
  std::string extension;
  void (*write)(const Results& results, Output& output);

  // A format with these goes on from pass to pass under `watch`; any other is written anew.
  void (*write_pass)(const Pass& pass, Output& output) = nullptr;
  /// Its diagnostics are on standard error already.
  void (*write_failed_pass)(const InputError& error, Output& output) = nullptr;

  bool shows_records = true;  ///< It needs their sentences or their links.
};

}  // namespace crosscheck::tools
