#include "tools/report/stats.h"

#include <fmt/core.h>

#include "ir/base/json.h"
#include "tools/report/common/status.h"

namespace crosscheck::tools {

std::string format_stats(const Summary& summary, double write_seconds) {
  std::string json = fmt::format(
      R"({{"requirements":{},"findings":{},"files":{},"files_parsed":{},"evaluated":{},"complete":{},)"
      R"("waived":{},"lapsed_waivers":{},"unused_waivers":{},"records_parsed":{},)"
      R"("max_length":{},"threads":{},"seconds":{{"load":{:.6f},"check":{:.6f},"write":{:.6f}}},"rules":[)",
      summary.requirements, summary.findings, summary.files, summary.files_parsed,
      summary.evaluated, summary.is_complete(), summary.waived, summary.lapsed_waivers,
      summary.unused_waivers, summary.records_parsed, summary.max_length, summary.threads,
      summary.load_seconds, summary.check_seconds, write_seconds);

  for (const RuleSummary& rule : summary.rules) {
    json += &rule == summary.rules.data() ? R"({"rule":)" : R"(,{"rule":)";
    ir::append_json_string(json, rule.name);
    json += rule.status ? fmt::format(R"(,"status":"{}")", name_of(*rule.status)) : "";
    json += fmt::format(
        R"(,"findings":{},"errors":{},"waived":{},"checked":{},"complete":{},"evaluated":{},"seconds":{:.6f}}})",
        rule.findings, rule.errors, rule.waived, !is_skipped(rule), rule.is_complete,
        rule.evaluated, rule.seconds);
  }
  return json + "]}\n";
}

}  // namespace crosscheck::tools
