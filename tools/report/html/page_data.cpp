#include "tools/report/html/page_data.h"

#include <algorithm>
#include <optional>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include <fmt/core.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include "ir/base/json.h"
#include "ir/base/utf8.h"
#include "tools/report/common/status.h"
#include "tools/report/html/excerpt.h"

namespace crosscheck::tools {
namespace {

using ir::json_string;

constexpr std::size_t findings_per_batch = 256;
constexpr std::size_t most_page_messages = 1000;
constexpr std::size_t longest_page_text = 10'000;
constexpr std::size_t most_explanation_bytes = std::size_t{64} << 20U;

template <class Item, class ToJson>
std::string array_of(const std::vector<Item>& items, ToJson to_json) {
  std::string json = "[";
  for (const Item& item : items) {
    json.append(json.size() > 1 ? "," : "").append(to_json(item));
  }
  json += ']';
  return json;
}

std::string array_of(const std::vector<std::string>& texts) {
  return array_of(texts, [](std::string_view text) { return json_string(text); });
}

/// A JSON array that grows, with a member on each line.
class PageRows {
 public:
  /// Returns its position.
  std::size_t add(std::string_view json) {
    text_.append(count_ == 0 ? "\n" : ",\n").append(json);
    return count_++;
  }

  std::size_t bytes() const { return text_.size(); }
  std::string json() const { return '[' + text_ + ']'; }

 private:
  std::string text_;
  std::size_t count_ = 0;
};

/// Rows of which each is made once, for the first use of its key.
class Table {
 public:
  template <class MakeRow>
  std::size_t position_of(std::string_view key, MakeRow make_row) {
    const auto known = positions_.find(key);
    return known != positions_.end() ? known->second
                                     : positions_.emplace(key, rows_.add(make_row())).first->second;
  }

  bool contains(std::string_view key) const { return positions_.contains(key); }
  const PageRows& rows() const { return rows_; }

 private:
  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  std::unordered_map<std::string, std::size_t, Hash, std::equal_to<>> positions_;
  PageRows rows_;
};

const char* state_name(FindingState state) {
  switch (state) {
    case FindingState::added:
      return "new";
    case FindingState::unchanged:
      return "unchanged";
    case FindingState::resolved:
      return "resolved";
    case FindingState::waived:
      return "waived";
    case FindingState::open:
      break;
  }
  return "open";
}

/// The further members of an operation, each after a comma.
std::string operation_members(const RuleSummary& rule) {
  if (!rule.status) {
    return "";
  }
  const std::string messages = array_of(
      messages_of(rule, most_page_messages),
      [](std::string_view text) { return json_string(ir::abbreviate(text, longest_page_text)); });
  return fmt::format(R"(,"outcome":"{}","isComputation":{},"runsAfter":{},"messages":{})",
                     name_of(*rule.status), rule.is_computation(), array_of(rule.runs_after),
                     messages);
}

std::string rule_json(const RuleSummary& rule) {
  return fmt::format(
      R"({{"name":{},"severity":"{}","place":{},"description":{},"id":{},"classification":{},)"
      R"("tags":{},"dependsOn":{},"blockedBy":{},"errors":{},"isComplete":{},"definition":{}{}}})",
      json_string(rule.name), name_of(rule.severity),
      json_string(rule.place ? to_string(*rule.place) : ""), json_string(rule.description),
      json_string(rule.id), json_string(rule.classification), array_of(rule.tags),
      array_of(rule.depends_on), array_of(rule.blocked_by), rule.errors, rule.is_complete,
      json_string(rule.definition), operation_members(rule));
}

std::string summary_json(const Results& results, const ChosenLinks& links) {
  const Summary& summary = results.report.summary();
  return fmt::format(
      R"({{"requirements":{},"files":{},"maxLength":{},"lapsedWaivers":{},"unusedWaivers":{},)"
      R"("hasDiff":{},"lacksNearLinks":{},"lacksDistantLinks":{}}})",
      summary.requirements, summary.files, summary.max_length, summary.lapsed_waivers,
      summary.unused_waivers, results.diff != nullptr, links.lacks_near, links.lacks_distant);
}

/// A sentence, or the parts of a changed field so that the page can mark the difference.
std::string edit_json(const Edit& edit) {
  return edit.kind != Edit::Kind::field_changed
             ? json_string(describe(edit))
             : fmt::format(R"({{"record":{},"field":{},"before":{},"after":{}}})",
                           json_string(edit.record), json_string(edit.field),
                           json_string(ir::abbreviate(edit.before, longest_page_text)),
                           json_string(ir::abbreviate(edit.after, longest_page_text)));
}

/// What few findings have: an object after a comma, or nothing.
std::string rare_members(const Finding& finding) {
  std::string json;
  const auto add = [&](std::string_view key, const std::string& value) {
    json += fmt::format(R"({}"{}":{})", json.empty() ? ",{" : ",", key, value);
  };
  for (const auto& [key, text] :
       {std::pair("detail", &finding.detail), std::pair("error", &finding.error),
        std::pair("reason", &finding.reason)}) {
    if (!text->empty()) {
      add(key, json_string(*text));
    }
  }
  if (is_counterexample(finding)) {
    add("errorType", std::to_string(finding.error_type));
  }
  if (!finding.places.empty()) {
    add("places",
        array_of(finding.places, [](const Place& place) { return json_string(to_string(place)); }));
  }
  if (!finding.edits.empty()) {
    add("edits", array_of(finding.edits, edit_json));
  }
  return json.empty() ? json : json + '}';
}

class PageData {
 public:
  explicit PageData(const Results& results)
      : results_(results),
        threads_(std::clamp(static_cast<int>(results.report.summary().threads), 1,
                            tbb::info::default_concurrency())) {}

  std::string json() {
    PageRows rules;
    for (const RuleSummary& rule : results_.report.summary().rules) {
      rules.add(rule_json(rule));
    }

    PageRows groups;
    const std::vector<FindingGroup> chosen = choose_findings(results_, most_findings_on_page);
    std::size_t count = 0;
    for (const FindingGroup& group : chosen) {
      count += group.chosen.size();
    }
    for (const FindingGroup& group : chosen) {
      groups.add(group_json(group, most_explanation_bytes / count * group.chosen.size()));
    }

    const ChosenLinks links = choose_links(
        results_.report, [&](std::string_view record) { return records_.contains(record); });
    PageRows link_rows;
    add_links(links.near, link_rows);
    add_links(links.distant, link_rows);

    return fmt::format(
        "{{\"summary\":{},\n\"rules\":{},\n\"groups\":{},\n\"outlines\":{},\n\"records\":{},\n"
        "\"links\":{},\n\"strings\":{}}}",
        summary_json(results_, links), rules.json(), groups.json(), outlines_.rows().json(),
        records_.rows().json(), link_rows.json(), strings_.rows().json());
  }

 private:
  struct Explained {
    Finding finding;
    std::optional<Step> explanation;
  };

  std::size_t string_at(std::string_view text) {
    return strings_.position_of(text, [&] {
      return text.size() > longest_page_text ? json_string(ir::abbreviate(text, longest_page_text))
                                             : json_string(text);
    });
  }

  /// `source` is asked for a record that is no longer in the data.
  std::size_t record_at(std::string_view record, const Report& source) {
    return records_.position_of(record, [&] {
      RecordInfo info = results_.report.find(record).value_or(RecordInfo());
      if (info.place.path.empty()) {
        info = source.find(record).value_or(info);
      }
      const auto& [path, line, sheet] = info.place;
      const std::size_t sentence = string_at(info.sentence);
      const std::size_t file =
          string_at(sheet.empty() ? std::string(path) : fmt::format("{}[{}]", path, sheet));
      return fmt::format("[{},{},{},{}]", json_string(record), sentence, file, line);
    });
  }

  void add_links(const std::vector<RecordLink>& links, PageRows& rows) {
    for (const RecordLink& link : links) {
      const std::size_t from = record_at(link.from, results_.report);
      const std::size_t to = record_at(link.to, results_.report);
      rows.add(fmt::format("[{},{},{}]", from, string_at(link.field), to));
    }
  }

  void add_step(const Step& step, std::size_t depth, std::string& outline, std::string& values) {
    const bool is_truth = step.value == "true" || step.value == "false";
    outline += fmt::format("{}[{},{},{}]", depth == 0 ? "" : ",", depth, string_at(step.text),
                           is_truth ? step.value : "null");
    if (!is_truth) {
      values += fmt::format(",{}", string_at(step.value));
    }
    for (const Step& part : step.parts) {
      add_step(part, depth + 1, outline, values);
    }
  }

  /// Adds what it takes of the file to `bytes`.
  std::string explanation_json(const Step& body, std::size_t& bytes) {
    const auto table_bytes = [&] { return strings_.rows().bytes() + outlines_.rows().bytes(); };
    const std::size_t before = table_bytes();

    std::string outline;
    std::string values;
    add_step(body, 0, outline, values);
    std::string json = fmt::format(
        "[{}{}]", outlines_.position_of(outline, [&] { return '[' + outline + ']'; }), values);
    bytes += table_bytes() - before + json.size();
    return json;
  }

  /// Messages and explanations are evaluated on all threads; the tables are then filled in order.
  std::vector<Explained> read(const FindingGroup& group, std::span<const std::size_t> positions,
                              bool explains) {
    std::vector<Explained> batch(positions.size());
    threads_.execute([&] {
      tbb::parallel_for(std::size_t{0}, batch.size(), [&](std::size_t i) {
        group.report->read(group.rule, positions[i], batch[i].finding);
        if (explains) {
          batch[i].explanation = results_.report.explain(group.summary().name, batch[i].finding);
        }
      });
    });
    return batch;
  }

  std::string finding_json(const Finding& finding, const Report& source,
                           std::string_view explanation) {
    const std::string records = array_of(finding.records, [&](std::string_view record) {
      return std::to_string(record_at(record, source));
    });
    return fmt::format("[{},{},{}{}]", records, string_at(finding.message), explanation,
                       rare_members(finding));
  }

  /// The explanations end with the batch in which they pass `most_bytes`.
  std::string group_json(const FindingGroup& group, std::size_t most_bytes) {
    PageRows findings;
    std::size_t bytes = 0;
    for (std::span<const std::size_t> left = group.chosen; !left.empty();) {
      const std::size_t count = std::min(left.size(), findings_per_batch);
      const bool is_cut = bytes > most_bytes;
      const bool explains = !is_cut && group.state != FindingState::resolved;
      const char* absent = is_cut ? "false" : "null";
      for (const auto& [finding, body] : read(group, left.first(count), explains)) {
        findings.add(
            finding_json(finding, *group.report, body ? explanation_json(*body, bytes) : absent));
      }
      left = left.subspan(count);
    }
    return fmt::format(R"({{"rule":{},"state":"{}","severity":"{}","total":{},"findings":{}}})",
                       json_string(group.summary().name), state_name(group.state),
                       name_of(group.summary().severity), group.total, findings.json());
  }

  const Results& results_;
  tbb::task_arena threads_;
  Table strings_;
  Table records_;
  Table outlines_;
};

}  // namespace

std::string page_data(const Results& results) {
  return PageData(results).json();
}

}  // namespace crosscheck::tools
