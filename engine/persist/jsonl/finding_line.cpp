#include "engine/persist/jsonl/finding_line.h"

#include <algorithm>
#include <charconv>
#include <stdexcept>

#include <simdjson.h>

namespace crosscheck::engine {
namespace {

namespace dom = simdjson::dom;

Place parse_place(std::string_view text) {
  const std::size_t colon = std::min(text.rfind(':'), text.size());
  Place place{text.substr(0, colon)};
  std::from_chars(text.begin() + std::min(colon + 1, text.size()), text.end(), place.line);
  return place;
}

/// Passes over a key that is not the finding's own.
void read_member(std::string_view key, dom::element value, Finding& finding) {
  if (key == "message") {
    finding.message = std::string_view(value);
  } else if (key == "records") {
    for (const std::string_view record : dom::array(value)) {
      finding.records.push_back(record);
    }
  } else if (key == "places") {
    for (const std::string_view place : dom::array(value)) {
      finding.places.push_back(parse_place(place));
    }
  } else if (key == "detail" || key == "error") {
    (key == "detail" ? finding.detail : finding.error) = std::string_view(value);
  } else if (key == "error_type") {
    finding.error_type = std::uint64_t(value);
  }
}

/// A value of the wrong type throws simdjson's error.
std::optional<FindingLine> read_line(dom::object object) {
  FindingLine line;
  std::optional<Severity> severity = line.severity;
  for (const auto [key, value] : object) {
    if (key == "change" || key == "event") {
      throw std::invalid_argument("this line is from a diff, not from a report");
    }
    if (key == "operation") {
      return std::nullopt;
    }
    if (key == "rule") {
      line.rule = value;
    } else if (key == "severity") {
      severity = severity_named(value);
    } else {
      read_member(key, value, line.finding);
    }
  }

  const bool needs_records = line.finding.error_type == 0 && line.finding.error.empty();
  if (line.rule.empty() || (needs_records && line.finding.records.empty())) {
    throw std::invalid_argument("this line has no rule, or no records");
  }
  if (!severity) {
    throw std::invalid_argument("this line has an unknown severity");
  }
  line.severity = *severity;
  return line;
}

const char* problem_of(simdjson::error_code error) {
  switch (error) {
    case simdjson::MEMALLOC:
    case simdjson::CAPACITY:
      return "this line is too long to be read into memory";
    case simdjson::DEPTH_ERROR:
      return "this line nests too deep to be a finding";
    default:
      return "this line is not a finding in JSON, or is cut off";
  }
}

}  // namespace

struct FindingLineParser::Json {
  dom::parser parser;
  std::string padded;
};

FindingLineParser::FindingLineParser() : json_(std::make_unique<Json>()) {}

FindingLineParser::~FindingLineParser() = default;

std::optional<FindingLine> FindingLineParser::parse(std::string_view line) try {
  json_->padded.assign(line).append(simdjson::SIMDJSON_PADDING, ' ');
  return read_line(
      json_->parser.parse(json_->padded.data(), line.size(), /*realloc_if_needed=*/false));
} catch (const simdjson::simdjson_error& error) {
  throw std::invalid_argument(problem_of(error.error()));
}

}  // namespace crosscheck::engine
