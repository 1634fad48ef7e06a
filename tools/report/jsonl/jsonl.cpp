#include "tools/report/jsonl/jsonl.h"

#include <algorithm>

#include <fmt/core.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include "ir/base/json.h"
#include "tools/report/common/buffer.h"

namespace crosscheck::tools {
namespace {

using ir::append_json_string;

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

template <class Item, class Append>
void append_array(std::string& json, std::string_view start, const std::vector<Item>& items,
                  Append append) {
  for (const Item& item : items) {
    json += &item == items.data() ? start : ",";
    append(item);
  }
  json += items.empty() ? "" : "]";
}

const char* name_of(Edit::Kind kind) {
  switch (kind) {
    case Edit::Kind::field_changed:
      return "field";
    case Edit::Kind::record_added:
      return "added";
    case Edit::Kind::record_removed:
      return "removed";
    case Edit::Kind::rule_changed:
      return "rule";
    case Edit::Kind::rule_not_checked:
      return "not_checked";
    case Edit::Kind::rule_checked_again:
      return "checked";
    case Edit::Kind::waived:
      return "waived";
    case Edit::Kind::waiver_ended:
      return "unwaived";
    case Edit::Kind::model_changed:
      break;
  }
  return "model";
}

void append_edit(std::string& json, const Edit& edit) {
  json.append(R"({"kind":")").append(name_of(edit.kind)).push_back('"');
  append_member(json, "record", edit.record);
  append_member(json, "field", edit.field);
  json += edit.kind == Edit::Kind::field_changed
              ? fmt::format(R"(,"old":{},"new":{}}})", edit.before, edit.after)
              : "}";
}

std::string start_of_lines(const RuleSummary& rule) {
  std::string start = "{\"rule\":";
  append_json_string(start, rule.name);
  return start + ",\"records\":[";
}

/// `change` is empty outside a diff.
void append_line(std::string& json, std::string_view start, Severity severity,
                 const Finding& finding, std::string_view change) {
  append_array(json, start, finding.records,
               [&](std::string_view record) { append_json_string(json, record); });
  json += finding.records.empty() ? std::string(start) + ']' : "";
  if (finding.error_type == 0) {
    append_member(json, "detail", finding.detail);
  } else {
    append_json_string(json += R"(,"detail":)", finding.detail);
    json += fmt::format(R"(,"error_type":{})", finding.error_type);
  }
  append_array(json, ",\"places\":[", finding.places,
               [&](const Place& place) { append_json_string(json, to_string(place)); });
  append_member(json, "error", finding.error);
  append_member(json, "severity", severity == Severity::note ? "" : name_of(severity));
  append_member(json, "message", finding.message);
  append_member(json, "change", change);
  append_array(json, ",\"edits\":[", finding.edits,
               [&](const Edit& edit) { append_edit(json, edit); });
  json += "}\n";
}

std::string lines_of_block(const Report& report, const Block& block, std::string_view change) {
  const RuleSummary& rule = report.summary().rules[block.rule];
  const std::string start = start_of_lines(rule);

  std::string json;
  json.reserve(128 * (block.end - block.begin));
  Finding finding;
  for (std::size_t index = block.begin; index < block.end; ++index) {
    report.read(block.rule, index, finding);
    append_line(json, start, rule.severity, finding, change);
  }
  return json;
}

/// Formats blocks on all threads, and writes them in order.
void write_all(const Report& report, std::string_view change, Output& output) {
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
  const std::size_t most_threads =
      summary.findings > findings_per_block ? tbb::info::default_concurrency() : 1;
  const std::size_t threads = std::clamp<std::size_t>(summary.threads, 1, most_threads);
  tbb::task_arena(static_cast<int>(threads)).execute([&] {
    tbb::parallel_pipeline(
        2 * threads,
        tbb::make_filter<void, Block>(serial_in_order, next_block) &
            tbb::make_filter<Block, std::string>(
                parallel,
                [&](const Block& block) { return lines_of_block(report, block, change); }) &
            tbb::make_filter<std::string, void>(
                serial_in_order, [&](const std::string& json) { output.write(json); }));
  });
}

void write_diff(const Diff& diff, Output& output) {
  if (diff.removed->summary().findings == 0 &&
      diff.added->summary().findings > findings_per_block) {
    write_all(*diff.added, "added", output);
    return;
  }

  Buffer buffer(output);
  std::string line;
  merge(*diff.removed, *diff.added,
        [&](const RuleSummary& rule, const Finding& finding, Having having) {
          line.clear();
          append_line(line, start_of_lines(rule), rule.severity, finding,
                      having == Having::first ? "removed" : "added");
          buffer.write(line);
        });
  buffer.flush();
}

/// For each operation of a machine, and each other rule that is blocked.
std::string lines_of_statuses(const Summary& summary) {
  std::string json;
  const auto append = [&](const std::string& text) { append_json_string(json, text); };
  for (const RuleSummary& rule : summary.rules) {
    if (rule.status || !rule.blocked_by.empty()) {
      append_json_string(json += "{\"operation\":", rule.name);
      append_member(json, "status", name_of(rule.status.value_or(Status::not_checked)));
      append_array(json, R"(,"blocked_by":[)", rule.blocked_by, append);
      append_array(json, R"(,"successes":[)", rule.successes, append);
      append_array(json, R"(,"unchecked":[)", rule.unchecked, append);
      json += "}\n";
    }
  }
  return json;
}

}  // namespace

void write_jsonl(const Results& results, Output& output) {
  if (results.diff != nullptr) {
    write_diff(*results.diff, output);
  } else {
    write_all(results.report, "", output);
  }
  output.write(lines_of_statuses(results.report.summary()));
}

void write_jsonl_pass(const Pass& pass, Output& output) {
  const Summary& now = pass.results.report.summary();
  const Diff& diff = *pass.results.diff;
  write_jsonl(pass.results, output);
  output.write(fmt::format(
      R"({{"event":"checked","added":{},"removed":{},"findings":{},"evaluated":{},"seconds":{:.6f}{}{}}})"
      "\n",
      diff.added->summary().findings, diff.removed->summary().findings, now.findings, now.evaluated,
      pass.seconds, now.waived == 0 ? "" : fmt::format(R"(,"waived":{})", now.waived),
      now.is_complete() ? "" : R"(,"complete":false)"));
}

void write_jsonl_failure(const InputError& error, Output& output) {
  const Diagnostic& first = error.diagnostics().front();
  std::string json = R"({"event":"error")";
  append_member(json, "message", fmt::format("{}: {}", place_of(first), first.message));
  output.write(json + "}\n");
}

}  // namespace crosscheck::tools
