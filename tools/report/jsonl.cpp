#include "tools/report/jsonl.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include "tools/report/json.h"

namespace crosscheck::tools {
namespace {

constexpr std::size_t findings_per_block = 4096;

struct Block {
  std::size_t rule = 0;
  std::size_t begin = 0;
  std::size_t end = 0;
};

void append_member(std::string& json, std::string_view key, std::string_view value) {
  if (!value.empty()) {
    json.append(",\"").append(key).append("\":");
    append_json_string(json, value);
  }
}

/// Appends all that follows `"records":`.
void append_finding(std::string& json, const RuleSummary& rule, const Finding& finding) {
  json += '[';
  for (const std::string_view& record : finding.records) {
    if (&record != finding.records.data()) {
      json += ',';
    }
    append_json_string(json, record);
  }
  json += ']';

  append_member(json, "detail", finding.detail);
  for (const Place& place : finding.places) {
    json += &place == finding.places.data() ? ",\"places\":[" : ",";
    append_json_string(json, fmt::format("{}:{}", place.path, place.line));
    json += &place == &finding.places.back() ? "]" : "";
  }
  append_member(json, "error", finding.error);
  if (rule.severity != Severity::note) {
    append_member(json, "severity", name_of(rule.severity));
  }
  json += "}\n";
}

std::string format(const Report& report, const Block& block) {
  const RuleSummary& rule = report.summary().rules[block.rule];
  std::string start = "{\"rule\":";
  append_json_string(start, rule.name);
  start += ",\"records\":";

  std::string json;
  Finding finding;
  for (std::size_t index = block.begin; index < block.end; ++index) {
    report.read(block.rule, index, finding);
    json += start;
    append_finding(json, rule, finding);
  }
  return json;
}

}  // namespace

void write_jsonl(const Report& report, const WriterOptions& /*options*/, Output& output) {
  const Summary& summary = report.summary();
  Block last;
  const auto next_block = [&](tbb::flow_control& flow) {
    while (last.rule < summary.rules.size() && last.end == summary.rules[last.rule].findings) {
      last = {last.rule + 1, 0, 0};
    }
    if (last.rule == summary.rules.size()) {
      flow.stop();
    } else {
      last = {last.rule, last.end,
              std::min(last.end + findings_per_block, summary.rules[last.rule].findings)};
    }
    return last;
  };

  using enum tbb::filter_mode;
  const std::size_t threads =
      summary.findings > findings_per_block
          ? std::min<std::size_t>(summary.threads, tbb::info::default_concurrency())
          : 1;
  tbb::task_arena(static_cast<int>(threads)).execute([&] {
    tbb::parallel_pipeline(
        2 * threads,
        tbb::make_filter<void, Block>(serial_in_order, next_block) &
            tbb::make_filter<Block, std::string>(
                parallel, [&](const Block& block) { return format(report, block); }) &
            tbb::make_filter<std::string, void>(
                serial_in_order, [&](const std::string& json) { output.write(json); }));
  });
}

}  // namespace crosscheck::tools
