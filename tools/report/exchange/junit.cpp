#include "tools/report/exchange/junit.h"

#include <fmt/format.h>

#include "ir/base/wording.h"
#include "tools/report/common/buffer.h"
#include "tools/report/common/status.h"
#include "tools/report/exchange/phrases.h"

namespace crosscheck::tools {
namespace {

using namespace exchange;

constexpr std::size_t longest_attribute = 1000;

/// For an attribute or for content.
std::string xml_escaped(std::string_view text) {
  std::string xml;
  for (const char byte : legible(text)) {
    switch (byte) {
      case '&':
        xml += "&amp;";
        break;
      case '<':
        xml += "&lt;";
        break;
      case '>':
        xml += "&gt;";
        break;
      case '"':
        xml += "&quot;";
        break;
      case '\t':
      case '\n':
        xml += fmt::format("&#{};", static_cast<int>(byte));
        break;
      default:
        xml += byte;
    }
  }
  return xml;
}

std::string escaped_line(std::string_view text) {
  return xml_escaped(one_line(text, longest_attribute));
}

struct Tally {
  std::size_t passed = 0;
  std::size_t failures = 0;
  std::size_t errors = 0;
  std::size_t skipped = 0;

  Tally& operator+=(const Tally& other) {
    passed += other.passed;
    failures += other.failures;
    errors += other.errors;
    skipped += other.skipped;
    return *this;
  }

  std::string attributes() const {
    return fmt::format(R"(tests="{}" failures="{}" errors="{}" skipped="{}" time="0")",
                       passed + failures + errors + skipped, failures, errors, skipped);
  }
};

/// GitLab knows a case by its class and name alone, and drops one that repeats them. Jenkins takes
/// what comes before the dot for a package. An empty `outcome` passes.
std::string test_case(std::string_view rule, std::string_view name, std::string_view path,
                      std::string_view outcome) {
  return fmt::format(
      R"(    <testcase classname="crosscheck.{}" name="{}"{}{})", xml_escaped(rule),
      xml_escaped(name),
      path.empty() ? "" : fmt::format(R"( file="{}")", xml_escaped(portable_path(path))),
      outcome.empty() ? "/>\n" : fmt::format(">\n      {}\n    </testcase>\n", outcome));
}

std::string skipped(std::string_view why) {
  return fmt::format(R"(<skipped message="{}"/>)", escaped_line(why));
}

/// It repeats the headline, since some readers show only the content.
std::string particulars(const Entry& entry) {
  std::string text = escaped_line(headline(entry));
  for (const std::string_view record : entry.finding.records) {
    const RecordInfo info = entry.info(record);
    text += '\n' + xml_escaped(record);
    text += info.place.path.empty() ? "" : " at " + xml_escaped(to_string(info.place));
    text += info.sentence.empty() ? "" : "\n  " + escaped_line(info.sentence);
  }
  const std::string distinction = distinction_of(entry.finding);
  text += distinction.empty() ? "" : '\n' + escaped_line(distinction);
  for (const std::string& remark : remarks(entry.finding)) {
    text += '\n' + escaped_line(remark);
  }
  return text;
}

std::string test_outcome(const Entry& entry) {
  if (entry.state == State::resolved) {
    return "";
  }
  if (entry.state == State::waived || entry.state == State::newly_waived) {
    return skipped("Waived: " + entry.finding.reason);
  }
  const bool is_error = !entry.finding.error.empty();
  return fmt::format(R"(<{0} type="{1}" message="{2}">{3}</{0}>)", is_error ? "error" : "failure",
                     is_error ? "evaluation" : name_of(entry.rule.severity),
                     escaped_line(headline(entry)), particulars(entry));
}

std::string case_of(const Entry& entry) {
  const Finding& finding = entry.finding;
  std::string name = fmt::to_string(fmt::join(finding.records, ", "));
  name += (name.empty() || finding.detail.empty() ? "" : ": ") + finding.detail;
  name += name.empty() ? entry.rule.name : "";
  name += is_counterexample(finding) ? fmt::format(" ({})", distinction_of(finding)) : "";
  name += finding.error.empty() ? "" : " (not evaluated)";
  return test_case(entry.rule.name, name, entry.place().path, test_outcome(entry));
}

/// Only an operation has them.
std::string properties_of(const RuleSummary& rule) {
  if (!rule.status) {
    return "";
  }
  std::string xml;
  const auto add = [&](std::string_view name, std::string_view value) {
    if (!value.empty()) {
      xml += fmt::format("      <property name=\"{}\" value=\"{}\"/>\n", name, xml_escaped(value));
    }
  };
  add("status", name_of(*rule.status));
  add("id", rule.id);
  add("classification", rule.classification);
  add("tags", fmt::to_string(fmt::join(rule.tags, ", ")));
  return fmt::format("    <properties>\n{}    </properties>\n", xml);
}

std::string output_of(const RuleSummary& rule) {
  std::string text;
  for (const std::string& message : messages_of(rule)) {
    text += escaped_line(message) + '\n';
  }
  return text.empty() ? text : fmt::format("    <system-out>{}</system-out>\n", text);
}

/// The cases of one rule. They are counted before they are written, as the counts come first.
class Suite {
 public:
  explicit Suite(const Account& account) : account_(account) {
    const std::size_t fresh = account.count(State::open) + account.count(State::added);
    tally_ = {.passed = account.count(State::resolved),
              .failures = fresh - account.fresh_errors(),
              .errors = account.fresh_errors(),
              .skipped = account.count(State::waived) + account.count(State::newly_waived)};

    const RuleSummary& rule = account.rule();
    if (is_skipped(rule) || account.count(State::unchecked) > 0) {
      add(rule.name, tally_.skipped, skipped(is_skipped(rule) ? gap_in(rule) : "not checked"));
    } else if (!rule.is_complete) {
      add(rule.name, tally_.errors,
          fmt::format(R"(<error type="incomplete" message="{0}">{0}</error>)", gap_in(rule)));
    } else if (fresh == 0) {
      add(rule.name, tally_.passed, "");
    }

    // They share a case, so that a diff stays small however many there are.
    if (const std::size_t unchanged = account.count(State::unchanged); unchanged > 0) {
      const std::size_t errors = rule.errors - account.fresh_errors();
      add("unchanged findings", tally_.skipped,
          skipped(ir::counted(unchanged, "unchanged finding") +
                  (errors == 0 ? "" : fmt::format(", {} not evaluated", ir::with_commas(errors)))));
    }
  }

  const Tally& tally() const { return tally_; }

  void write(Buffer& buffer) const {
    buffer.write(fmt::format("  <testsuite name=\"{}\" {}>\n{}{}",
                             xml_escaped(account_.rule().name), tally_.attributes(),
                             properties_of(account_.rule()), own_cases_));
    for (const State state :
         {State::open, State::added, State::resolved, State::newly_waived, State::waived}) {
      account_.for_each(state, [&](const Entry& entry) { buffer.write(case_of(entry)); });
    }
    buffer.write(output_of(account_.rule()) + "  </testsuite>\n");
  }

 private:
  void add(std::string_view name, std::size_t& count, std::string_view outcome) {
    const RuleSummary& rule = account_.rule();
    own_cases_ += test_case(rule.name, name, rule.place.value_or(Place()).path, outcome);
    ++count;
  }

  const Account& account_;
  Tally tally_;
  std::string own_cases_;  // those about the rule as a whole
};

}  // namespace

void write_junit(const Results& results, Output& output) {
  const std::vector<Account> accounts = Account::all_in(results);
  const std::vector<Suite> suites(accounts.begin(), accounts.end());

  // Jenkins fails a build whose report has no case at all.
  Tally total{.passed = suites.empty() ? 1U : 0U};
  for (const Suite& suite : suites) {
    total += suite.tally();
  }

  Buffer buffer(output);
  buffer.write("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
  buffer.write(fmt::format("<testsuites name=\"crosscheck\" {}>\n", total.attributes()));
  for (const Suite& suite : suites) {
    suite.write(buffer);
  }
  if (suites.empty()) {
    buffer.write(fmt::format("  <testsuite name=\"all\" {}>\n{}  </testsuite>\n",
                             total.attributes(), test_case("all", "no findings", "", "")));
  }
  buffer.write("</testsuites>\n");
  buffer.flush();
}

}  // namespace crosscheck::tools
