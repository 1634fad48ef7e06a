#include <algorithm>
#include <stdexcept>

#include "engine/diff.h"
#include "engine/persist/jsonl/finding_line.h"
#include "ir/source/source.h"

namespace crosscheck {

std::unique_ptr<const Report> read_findings(const std::string& path) {
  const ir::Source source = ir::read_source(ir::disk(), path, std::size_t{1} << 36U);
  const std::string_view text = source.text;
  auto findings = std::make_unique<FindingSet>();

  engine::FindingLineParser parser;
  for (std::size_t begin = 0, end = 0;
       (begin = text.find_first_not_of(" \t\r\n", end)) != std::string_view::npos;) {
    end = std::min(text.find('\n', begin), text.size());
    try {
      if (const std::optional<engine::FindingLine> line =
              parser.parse(text.substr(begin, end - begin))) {
        findings->add(line->rule, line->severity, line->finding);
      }
    } catch (const std::invalid_argument& problem) {
      throw InputError(ir::error_at({path, text}, begin, end - begin, problem.what(),
                                    "save a report with 'crosscheck run --format jsonl'"));
    }
  }
  findings->finish();
  return findings;
}

}  // namespace crosscheck
