#include "tools/report/text/text.h"

#include <algorithm>
#include <map>
#include <vector>

#include <fmt/format.h>

#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "tools/report/common/status.h"
#include "tools/report/text/style.h"
#include "tools/report/text/text_findings.h"
#include "tools/report/text/text_operations.h"

namespace crosscheck::tools {
namespace {

using ir::counted;
using ir::with_commas;

using Rows = std::vector<std::vector<std::string>>;

/// Pads each column to one width: the first to the left, the others to the right.
std::vector<std::string> aligned(const Rows& rows) {
  std::vector<std::string> lines(rows.size());
  if (!rows.empty()) {
    for (std::size_t column = 0; column < rows.front().size(); ++column) {
      std::size_t width = 0;
      for (const std::vector<std::string>& row : rows) {
        width = std::max(width, ir::display_width(row[column]));
      }
      for (std::size_t i = 0; i < rows.size(); ++i) {
        const std::string padding(width - ir::display_width(rows[i][column]), ' ');
        lines[i] += "  " + (column == 0 ? rows[i][column] + padding : padding + rows[i][column]);
      }
    }
  }
  return lines;
}

std::string duration(double seconds) {
  return seconds < 1 ? fmt::format("{:.{}f} ms", seconds * 1000, seconds < 0.01 ? 1 : 0)
                     : fmt::format("{:.1f} s", seconds);
}

struct ChangeCounts {
  std::size_t added = 0;
  std::size_t removed = 0;
};

class TextWriter {
 public:
  TextWriter(Output& output, std::size_t shown)
      : output_(output), shown_(shown), style_(output.takes_colour()) {}

  void report(const Report& report) {
    const Summary& summary = report.summary();
    for (std::size_t index = 0; index < summary.rules.size(); ++index) {
      const RuleSummary& rule = summary.rules[index];
      if (rule.findings > 0) {
        write_findings(report, index,
                       heading(style_.by_severity(rule.severity, name_of(rule.severity)), rule),
                       shown_, output_);
      }
      output_.write(messages_text(rule, shown_, style_));
    }
    output_.write(table(summary) + totals(summary));
  }

  void diff(const Diff& diff, const Summary& now) {
    Rows rows;
    for (const auto& [name, counts] : write_changes(diff, now)) {
      rows.push_back({name, '+' + with_commas(counts.added), '-' + with_commas(counts.removed)});
    }
    if (!rows.empty()) {
      output_.write(
          fmt::format("{}\n{}\n\n", style_.strong("Summary"), fmt::join(aligned(rows), "\n")));
    }
    output_.write(statuses_text(now, style_) + totals(diff, now) + ".\n");
  }

  void pass(const Pass& pass) {
    if (pass.is_first) {
      report(pass.results.report);
      output_.write(style_.faint(fmt::format("Checked in {}. Watching for changes; Ctrl-C ends it.",
                                             duration(pass.seconds))) +
                    "\n\n");
    } else {
      write_changes(*pass.results.diff, pass.results.report.summary());
      output_.write(statuses_text(pass.results.report.summary(), style_));
      output_.write(fmt::format("{} {}\n\n",
                                totals(*pass.results.diff, pass.results.report.summary()),
                                style_.faint(fmt::format("({})", duration(pass.seconds)))));
    }
  }

 private:
  std::string heading(const std::string& kind, const RuleSummary& rule) const {
    return fmt::format("{}: {} ({}){}", kind, style_.strong(ir::printable(rule.name)),
                       counted(rule.findings, "finding"),
                       rule.place ? "  " + style_.faint(to_text(*rule.place)) : "") +
           (rule.description.empty() ? "" : '\n' + style_.faint(wrapped(rule.description, 2)));
  }

  /// Goes by rule, with its new findings before its resolved ones. Returns their counts.
  std::map<std::string, ChangeCounts> write_changes(const Diff& diff, const Summary& now) {
    std::map<std::pair<std::string, bool>, std::size_t> sections;
    for (const bool is_removed : {false, true}) {
      const std::vector<RuleSummary>& rules =
          (is_removed ? diff.removed : diff.added)->summary().rules;
      for (std::size_t index = 0; index < rules.size(); ++index) {
        if (rules[index].findings > 0) {
          sections[{rules[index].name, is_removed}] = index;
        }
      }
    }

    std::map<std::string, ChangeCounts> counts;
    for (const auto& [section, index] : sections) {
      ChangeCounts& of_rule = counts[ir::printable(section.first)];
      if (section.second) {
        of_rule.removed = write_removed(*diff.removed, index);
      } else {
        of_rule.added = write_added(*diff.added, index, now);
      }
    }
    return counts;
  }

  // These two return the number of the rule's findings.

  std::size_t write_added(const Report& added, std::size_t index, const Summary& now) {
    RuleSummary rule = added.summary().rules[index];
    const auto current = std::ranges::lower_bound(now.rules, rule.name, {}, &RuleSummary::name);
    if (current != now.rules.end() && current->name == rule.name && current->place) {
      rule.description = current->description;
    }
    const std::string kind =
        style_.by_severity(rule.severity, fmt::format("new {}", name_of(rule.severity)));
    write_findings(added, index, heading(kind, rule), shown_, output_);
    return rule.findings;
  }

  std::size_t write_removed(const Report& removed, std::size_t index) {
    const RuleSummary& rule = removed.summary().rules[index];
    write_findings(removed, index, heading(style_.good("resolved"), rule), shown_, output_);
    return rule.findings;
  }

  std::string table(const Summary& summary) const {
    Rows rows;
    for (const RuleSummary& rule : summary.rules) {
      rows.push_back(
          {ir::printable(rule.name), is_skipped(rule) ? "-" : with_commas(rule.findings)});
    }

    std::vector<std::string> lines = aligned(rows);
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const std::string said = remarks(summary.rules[i]);
      lines[i] = said.empty() ? style_.faint(lines[i]) : lines[i] + "  " + said;
      if (const std::string labels = labels_of(summary.rules[i]);
          summary.rules[i].status && !labels.empty()) {
        lines[i] += "  " + style_.faint('(' + ir::printable(labels) + ')');
      }
    }
    return lines.empty()
               ? ""
               : fmt::format("{}\n{}\n\n", style_.strong("Summary"), fmt::join(lines, "\n"));
  }

  std::string remarks(const RuleSummary& rule) const {
    std::string text = status_text(rule, style_);
    if (is_skipped(rule)) {
      return fmt::format("{}: {}", rule.status ? text : "not checked", why_skipped(rule));
    }
    if (!rule.status && rule.findings > 0) {
      text = style_.by_severity(rule.severity, name_of(rule.severity));
    }
    if (rule.waived > 0) {
      text += fmt::format("{}{} waived", text.empty() ? "" : ", ", with_commas(rule.waived));
    }
    if (rule.errors > 0) {
      text += rule.status ? ": ill-defined"
                          : fmt::format(", {} not evaluated", with_commas(rule.errors));
    }
    return rule.is_complete ? text : text + ", incomplete: stopped at a limit";
  }

  std::string totals(const Summary& summary) const {
    const auto count = [&](auto holds) {
      return static_cast<std::size_t>(std::ranges::count_if(summary.rules, holds));
    };
    const std::size_t computations = count(&RuleSummary::is_computation);
    const std::size_t defined =
        count([](const RuleSummary& rule) { return rule.place.has_value(); });
    const std::string rules =
        counted(defined - computations, "rule") +
        (computations == 0 ? "" : ", " + counted(computations, "computation"));

    const std::string verdict = summary.findings == 0
                                    ? style_.good("No findings")
                                    : style_.strong(counted(summary.findings, "finding"));
    if (summary.files == 0 &&
        count([](const RuleSummary& rule) { return rule.status.has_value(); }) > 0) {
      return fmt::format("{}{} ({}).\n", verdict, qualifications(summary), rules);
    }
    return fmt::format("{} in {}{} ({}, {}, lists up to length {}).\n", verdict,
                       counted(summary.requirements, "requirement"), qualifications(summary),
                       counted(summary.files, "file"), rules, summary.max_length);
  }

  std::string totals(const Diff& diff, const Summary& now) const {
    const std::string changes =
        fmt::format("{} added, {} removed", with_commas(diff.added->summary().findings),
                    with_commas(diff.removed->summary().findings));
    return fmt::format("{}; {} in all{}", style_.strong(changes), counted(now.findings, "finding"),
                       qualifications(now));
  }

  Output& output_;
  std::size_t shown_;
  Style style_;
};

}  // namespace

void write_text(const Results& results, Output& output) {
  TextWriter writer(output, results.shown);
  if (results.diff != nullptr) {
    writer.diff(*results.diff, results.report.summary());
  } else {
    writer.report(results.report);
  }
}

void write_text_pass(const Pass& pass, Output& output) {
  TextWriter(output, pass.results.shown).pass(pass);
}

void write_text_failure(const InputError& /*error*/, Output& output) {
  output.write(Style(output.takes_colour())
                   .faint("Not checked. Any earlier result stands until this is fixed.") +
               "\n\n");
}

}  // namespace crosscheck::tools
