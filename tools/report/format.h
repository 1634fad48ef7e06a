// A report format is a class of this kind, and a line in the table of format.cpp.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <string>

#include "engine/diff.h"
#include "tools/io/output.h"

namespace crosscheck::tools {

struct WriterOptions {
  std::size_t shown = 10;  ///< Findings for each rule, in a format for people; 0 for all.
};

/// One check of `watch`.
struct Pass {
  const Diff& diff;
  const Report& report;
  double seconds;
  bool is_first;
};

class Writer {
 public:
  virtual ~Writer() = default;

  virtual void report(const Report& report) = 0;

  /// `now` is that of the newer report.
  virtual void diff(const Diff& diff, const Summary& now) = 0;

  virtual void pass(const Pass& pass) = 0;

  /// A pass of `watch` that failed. Its diagnostics are on standard error already.
  virtual void failed_pass(const InputError& error) = 0;
};

using MakeWriter = std::unique_ptr<Writer> (*)(Output& output, const WriterOptions& options);

/// By the name that --format takes.
const std::map<std::string, MakeWriter>& formats();

}  // namespace crosscheck::tools
