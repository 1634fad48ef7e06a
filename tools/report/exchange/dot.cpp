#include "tools/report/exchange/dot.h"

#include <unordered_map>

#include <fmt/format.h>

#include "tools/report/common/buffer.h"
#include "tools/report/common/status.h"
#include "tools/report/exchange/dot_text.h"
#include "tools/report/exchange/phrases.h"

namespace crosscheck::tools {
namespace {

using namespace exchange;

constexpr std::size_t most_gaps = 8;
constexpr std::size_t most_node_messages = 6;
constexpr std::size_t title_width = 100;

std::string title(const Results& results, const std::vector<Account>& accounts) {
  std::string label = paragraph("Crosscheck: " + totals(results, accounts), title_width);
  std::size_t gaps = 0;
  for (const Account& account : accounts) {
    const std::string gap = gap_in(account.rule());
    if (!gap.empty() && ++gaps <= most_gaps) {
      label += paragraph(fmt::format("{} is {}", account.rule().name, gap), title_width);
    }
  }
  return gaps > most_gaps ? label + fmt::format("and {} more\\l", gaps - most_gaps) : label;
}

/// It names the severity and the state, so that colour is never the only sign of them.
std::string label_of(const Entry& entry) {
  const Finding& finding = entry.finding;
  return paragraph(fmt::format("{} {}: {}", name_of(entry.state), name_of(entry.rule.severity),
                               entry.rule.name),
                   title_width) +
         paragraph(finding.error.empty() ? message_of(finding) : headline(entry)) +
         paragraph(distinction_of(finding));
}

std::string look_of(const Entry& entry) {
  const auto look = [](const char* colour, const char* style) {
    return fmt::format(R"(color="{0}", fontcolor="{0}", style={1})", colour, style);
  };
  if (entry.state == State::resolved) {
    return look("#1a7f37", "dashed");
  }
  if (entry.state != State::open && entry.state != State::added) {
    return look("#656d76", "dotted");
  }
  if (entry.rule.severity == Severity::error) {
    return look("#c62828", "solid");
  }
  return look(entry.rule.severity == Severity::warning ? "#9a6700" : "#0b5cad", "solid");
}

class GraphWriter {
 public:
  explicit GraphWriter(Buffer& buffer) : buffer_(buffer) {}

  /// It comes before the findings of the rule. Only an operation has a node of its own.
  void start(const RuleSummary& rule) {
    if (!rule.status) {
      return;
    }
    std::string messages;
    for (const std::string& message : messages_of(rule, most_node_messages)) {
      messages += paragraph(message);
    }
    buffer_.write(fmt::format("  o{} [{}];\n", ++operations_, rule_node(rule, messages)));
  }

  void write(const Entry& entry) {
    std::vector<std::size_t> nodes;
    for (const std::string_view record : entry.finding.records) {
      nodes.push_back(node_of(entry, record));
    }

    const std::string look = look_of(entry);
    if (nodes.size() == 2) {
      buffer_.write(fmt::format("  r{} -> r{} [label=\"{}\", {}];\n", nodes[0], nodes[1],
                                label_of(entry), look));
      return;
    }
    buffer_.write(
        fmt::format("  f{} [shape=note, label=\"{}\", {}];\n", ++notes_, label_of(entry), look));
    if (nodes.empty() && entry.rule.status) {
      buffer_.write(fmt::format("  f{} -> o{} [arrowhead=none, {}];\n", notes_, operations_, look));
    }
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      buffer_.write(fmt::format("  f{} -> r{} [{}arrowhead=none, {}];\n", notes_, nodes[i],
                                nodes.size() == 1 ? "" : fmt::format("label={}, ", i + 1), look));
    }
  }

 private:
  /// Nodes are numbered, because DOT cannot spell every ID as a name.
  std::size_t node_of(const Entry& entry, std::string_view record) {
    const auto [known, is_new] = nodes_.try_emplace(record, nodes_.size() + 1);
    if (is_new) {
      const RecordInfo info = entry.info(record);
      buffer_.write(fmt::format("  r{} [label=\"{}{}{}\"];\n", known->second, paragraph(record),
                                paragraph(place_text(info.place)), paragraph(info.sentence)));
    }
    return known->second;
  }

  Buffer& buffer_;
  std::unordered_map<std::string_view, std::size_t> nodes_;
  std::size_t notes_ = 0;
  std::size_t operations_ = 0;
};

}  // namespace

void write_dot(const Results& results, Output& output) {
  const std::vector<Account> accounts = Account::all_in(results);
  Buffer buffer(output);
  buffer.write(fmt::format(R"(digraph crosscheck {{
  graph [label="{}", labelloc=t, labeljust=l, rankdir=LR, fontname=Helvetica];
  node [shape=box, style=rounded, fontname=Helvetica, fontsize=10];
  edge [fontname=Helvetica, fontsize=10];
)",
                           title(results, accounts)));

  GraphWriter graph(buffer);
  for (const Account& account : accounts) {
    graph.start(account.rule());
    for (const State state : listed_states(results)) {
      account.for_each(state, [&](const Entry& entry) { graph.write(entry); });
    }
  }
  buffer.write("}\n");
  buffer.flush();
}

}  // namespace crosscheck::tools
