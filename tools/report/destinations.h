// The reports that one command writes: each a format and a file.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "tools/report/formats.h"

namespace crosscheck::tools {

struct Destination {
  std::string format;
  std::string path;  ///< Empty for standard output.
};

/// Reads "FORMAT=FILE", or "FILE" with a format's ending. Throws InputError.
Destination parse_destination(const std::string& text);

/// Every failure is an InputError.
class Destinations {
 public:
  /// Opens the files at once, so that a bad path fails early.
  Destinations(const std::vector<Destination>& wanted, Output::Mode mode);

  /// No file appears before all are written. With `is_durable`, each is on the disk by then.
  void write(const Results& results, bool is_durable = false);

  // For `watch`.
  void write_pass(const Pass& pass);
  void write_failed_pass(const InputError& error);

 private:
  struct Open {
    const Format* format = nullptr;
    std::string path;
    std::optional<Output> output;
  };

  std::deque<Open> open_;
};

}  // namespace crosscheck::tools
