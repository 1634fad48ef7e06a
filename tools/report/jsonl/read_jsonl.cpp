#include "tools/report/jsonl/read_jsonl.h"

#include <algorithm>
#include <charconv>

#include <simdjson.h>

#include "engine/diff.h"
#include "ir/text/source.h"

namespace crosscheck::tools {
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

/// Returns what is wrong with it, or null. A value of the wrong type throws simdjson's error.
const char* add_finding(dom::object line, FindingSet& findings) {
  std::string_view rule;
  std::optional<Severity> severity = Severity::note;
  Finding finding;
  for (const auto [key, value] : line) {
    if (key == "change" || key == "event") {
      return "this line is from a diff, not from a report";
    }
    if (key == "operation") {
      return nullptr;
    }
    if (key == "rule") {
      rule = value;
    } else if (key == "severity") {
      severity = severity_named(value);
    } else {
      read_member(key, value, finding);
    }
  }

  const bool needs_records = finding.error_type == 0 && finding.error.empty();
  if (rule.empty() || (needs_records && finding.records.empty())) {
    return "this line has no rule, or no records";
  }
  if (!severity) {
    return "this line has an unknown severity";
  }
  findings.add(rule, *severity, finding);
  return nullptr;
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

std::unique_ptr<const Report> read_jsonl(const std::string& path) {
  const ir::Source source = ir::read_source(ir::disk(), path, std::size_t{1} << 36U);
  const std::string_view text = source.text;
  auto findings = std::make_unique<FindingSet>();

  dom::parser parser;
  for (std::size_t begin = 0, end = 0;
       (begin = text.find_first_not_of(" \t\r\n", end)) != std::string_view::npos;) {
    end = std::min(text.find('\n', begin), text.size());
    const char* problem = nullptr;
    try {
      const bool needs_padding = text.size() - end < simdjson::SIMDJSON_PADDING;
      problem =
          add_finding(parser.parse(text.data() + begin, end - begin, needs_padding), *findings);
    } catch (const simdjson::simdjson_error& error) {
      problem = problem_of(error.error());
    }
    if (problem != nullptr) {
      throw InputError(ir::error_at({path, text}, begin, end - begin, problem,
                                    "save a report with 'crosscheck run --format jsonl'"));
    }
  }
  findings->finish();
  return findings;
}

}  // namespace crosscheck::tools
