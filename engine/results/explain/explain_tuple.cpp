#include "engine/results/explain/explain_tuple.h"

#include <algorithm>

#include <fmt/format.h>

#include "engine/check/rule_selection.h"
#include "engine/diff.h"
#include "engine/results/explain/inspector.h"
#include "engine/results/explain/value_text.h"
#include "ir/base/wording.h"
#include "ir/core/limits.h"
#include "ir/core/printer.h"

namespace crosscheck::engine {
namespace {

[[noreturn]] void refuse(std::string message, std::string help) {
  throw InputError(ir::error_in({}, std::move(message), std::move(help)));
}

/// The requirements that a name may mean.
std::vector<std::string_view> labels_for(const storage::Corpus& corpus, const std::string& name) {
  std::vector<std::string_view> labels;
  for (const ir::RecordType* type : corpus.types) {
    const std::string prefix = type->name + '@';
    for (const std::string& text : {prefix + name, name.starts_with(prefix) ? name : ""}) {
      const storage::LabelId label = corpus.find_label(text);
      if (type->is_requirement && corpus.owner(label) != storage::RowId::none) {
        labels.push_back(corpus.text(label));
      }
    }
  }
  if (!labels.empty()) {
    return labels;
  }

  constexpr std::size_t most_compared = 200'000;
  std::vector<std::string> known;
  for (std::uint32_t record = 0;
       record < std::min(corpus.requirements.labels.size(), most_compared); ++record) {
    const std::string_view label = corpus.text(corpus.requirements.label(RecordId{record}));
    known.emplace_back(name.find('@') == std::string::npos ? id_in(label) : label);
  }
  const std::optional<std::string> nearest = ir::nearest_name(name, known);
  refuse(fmt::format("there is no requirement '{}'", name),
         nearest ? fmt::format("did you mean '{}'?", *nearest) : "");
}

/// Reads the names as the one signature that takes them does.
std::vector<std::string_view> resolve(const CheckResult& result, const ir::Rule& rule,
                                      const std::vector<std::string>& names) {
  std::vector<std::vector<std::string_view>> meanings;
  for (const std::string& name : names) {
    meanings.push_back(labels_for(*result.corpus, name));
  }

  std::vector<std::vector<std::string_view>> readings;
  std::vector<std::string> signatures;
  for (const ir::RuleSignature& signature : rule.signatures) {
    const std::vector<ir::Parameter>& parameters = signature.function->parameters;
    const std::size_t arity = signature.takes_list()
                                  ? std::clamp<std::size_t>(names.size(), 1, ir::max_variables)
                                  : parameters.size();
    signatures.push_back(ir::signature_of(*signature.function));

    std::vector<std::string_view> reading;
    if (arity == names.size()) {
      for (std::size_t i = 0; i < arity; ++i) {
        const std::string prefix = ir::name_of(signature.takes_list() ? *parameters[0].type->member
                                                                      : *parameters[i].type) +
                                   '@';
        const auto found = std::ranges::find_if(
            meanings[i], [&](std::string_view label) { return label.starts_with(prefix); });
        reading.insert(reading.end(), found, found == meanings[i].end() ? found : found + 1);
      }
    }
    if (reading.size() == arity) {
      readings.push_back(std::move(reading));
    }
  }

  if (readings.empty()) {
    refuse(fmt::format("'{}' does not take {}", rule.name,
                       names.empty() ? "no records" : "these records"),
           "it is declared as " + ir::quoted_list(signatures));
  }
  if (readings.size() > 1) {
    refuse("records of several types have these IDs", "write each as TYPE@ID");
  }
  return readings.front();
}

std::string reason_for_absence(const CheckResult& result, const Report& report, std::size_t index,
                               const ir::RuleSignature& signature, const Finding& tuple) {
  const ir::Rule& rule = result.program().rules[index];
  const std::vector<std::string_view>& records = tuple.records;
  if (std::set(records.begin(), records.end()).size() < records.size()) {
    return "a rule never sees one record twice";
  }
  if (signature.least_first && records.front() != std::ranges::min(records)) {
    return fmt::format("a revrule sees these records only with {} first",
                       id_in(std::ranges::min(records)));
  }
  if (const std::size_t longest = rule.max_length.value_or(result.setup.settings.max_length);
      signature.takes_list() && records.size() > longest) {
    return fmt::format("the rule sees lists only up to length {}", longest);
  }
  if (const RuleResult& own = result.rules[index]; !own.blocked_by.empty()) {
    return "the rule is not checked, as it is blocked by " + ir::quoted_list(own.blocked_by);
  }

  std::string reason;
  if (const Report* waived = report.waived()) {
    merge(*waived, FindingSet(),
          [&](const RuleSummary& summary, const Finding& finding, Having /*having*/) {
            reason = summary.name == rule.name && finding.records == records
                         ? "it is waived: " + finding.reason
                         : reason;
          });
  }
  return reason;
}

}  // namespace

Explanation explain_tuple(const CheckResult& result, const Report& report, const std::string& rule,
                          const std::vector<std::string>& records) {
  const ir::Program& program = result.program();
  const std::optional<std::size_t> index = program.find_rule(rule_named(program, rule));
  if (!index) {
    refuse(fmt::format("'{}' is a built-in check, which has no conditions to show", rule),
           "its findings say all there is");
  }
  const ir::Rule& defined = program.rules[*index];
  if (defined.operation) {
    refuse(fmt::format("'{}' is an operation of a machine, which cannot be explained", rule),
           fmt::format("'crosscheck run --only {}' shows its status and counterexamples", rule));
  }

  Finding tuple;
  tuple.records = resolve(result, defined, records);
  const Inspector inspector(result);
  const ir::RuleSignature& signature = *inspector.signature_for(defined, tuple.records);

  Explanation explanation;
  explanation.records.assign(tuple.records.begin(), tuple.records.end());
  const std::vector<ir::Parameter>& parameters = signature.function->parameters;
  for (std::size_t i = 0; i < records.size(); ++i) {
    explanation.parameters.push_back(
        signature.takes_list() ? fmt::format("{}[{}]", parameters[0].name, i) : parameters[i].name);
  }
  explanation.definition = program.text_of(signature.definition);
  explanation.place = {program.sources[signature.definition.source].path,
                       program.position_of(signature.definition).line};
  explanation.body = inspector.explain(defined, tuple.records).value();

  if (explanation.body.value == "true") {
    explanation.verdict = Explanation::Verdict::holds;
    explanation.message = inspector.message(defined, tuple.records);
    explanation.remark = reason_for_absence(result, report, *index, signature, tuple);
  } else if (explanation.body.value != "false") {
    explanation.verdict = Explanation::Verdict::error;
  }
  return explanation;
}

}  // namespace crosscheck::engine
