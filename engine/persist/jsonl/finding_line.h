// Parses a finding as a line of JSON: of a saved `jsonl` report, or of a shard.
#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "engine/report.h"

namespace crosscheck::engine {

struct FindingLine {
  std::string_view rule{};
  Severity severity = Severity::note;
  Finding finding{};
};

class FindingLineParser {
 public:
  FindingLineParser();
  ~FindingLineParser();

  /// The views of the result last until the next call. A line with the status of an operation gives
  /// nothing. Any other that is no finding throws std::invalid_argument, which says what is wrong.
  std::optional<FindingLine> parse(std::string_view line);

 private:
  struct Json;
  std::unique_ptr<Json> json_;
};

}  // namespace crosscheck::engine
