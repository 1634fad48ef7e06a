#include "engine/results/diff/explain_changes.h"

#include <map>
#include <set>

#include "engine/results/diff/edits.h"
#include "engine/results/report/describe.h"
#include "engine/results/report/finding_lookup.h"

namespace crosscheck::engine {
namespace {

/// A result's findings without their messages, which only those that are added need.
class Identities final : public Report {
 public:
  explicit Identities(const CheckResult& result) : report_(result, {}) {}

  const Summary& summary() const override { return report_.summary(); }
  void read(std::size_t rule, std::size_t index, Finding& finding) const override {
    report_.read_identity(rule, index, finding);
  }
  std::optional<RecordInfo> find(std::string_view record) const override {
    return report_.find(record);
  }

 private:
  FullReport report_;
};

class DiffBuilder {
 public:
  DiffBuilder(const CheckResult& before, const Review& review_before, CorpusVersion corpus_before,
              const std::shared_ptr<const OpenReport>& after)
      : result_(*after->reviewed().result),
        setup_before_(before.setup),
        setup_(result_.setup),
        review_before_(review_before),
        review_(after->reviewed().review),
        unchecked_before_(before.unchecked()),
        unchecked_(result_.unchecked()),
        report_(*after),
        corpus_before_(corpus_before),
        has_same_model_(has_same_model(setup_before_, setup_)),
        edits_(corpus_before, {*result_.corpus}),
        added_(new_set(after)),
        removed_(new_set(after)) {}

  /// Takes a finding that has come or gone, whether it is waived or not.
  void add(const std::string& rule, Severity severity, Finding& finding, bool is_added) {
    if (!(is_added ? review_ : review_before_).waives(rule, finding)) {
      explain(rule, finding);
      finding.message = is_added ? message_of(rule, finding) : "";
      add_to(is_added ? *added_ : *removed_, rule, severity, finding);
    } else if (is_added) {
      came_waived_.insert(FindingKey::of(rule, finding));
    }
  }

  void add_differences(const Report& before, const Report& after) {
    merge(before, after, [&](const RuleSummary& rule, Finding& finding, Having having) {
      if (having != Having::both) {
        add(rule.name, rule.severity, finding, having == Having::second);
      }
    });
  }

  Diff finish() {
    review_.for_each_waived_but_not_in(
        review_before_, [&](const std::string& rule, const Finding& finding) {
          if (!came_waived_.contains(FindingKey::of(rule, finding))) {
            add_if_found(*removed_, rule, finding, Edit::Kind::waived);
          }
        });
    review_before_.for_each_waived_but_not_in(
        review_, [&](const std::string& rule, const Finding& finding) {
          add_if_found(*added_, rule, finding, Edit::Kind::waiver_ended);
        });

    added_->finish();
    removed_->finish();
    return {added_, removed_};
  }

 private:
  /// A record that no finding or edit names is looked up in the report, until the next update.
  static std::shared_ptr<FindingSet> new_set(const std::weak_ptr<const Report>& report) {
    return std::make_shared<FindingSet>([report](std::string_view record) {
      const std::shared_ptr<const Report> alive = report.lock();
      return alive ? alive->find(record) : std::nullopt;
    });
  }

  void add_to(FindingSet& set, const std::string& rule, Severity severity,
              const Finding& finding) const {
    set.add(rule, severity, finding);
    for (const std::string_view record : finding.records) {
      if (!remember(set, record)) {
        const auto former = info_of(corpus_before_.corpus, corpus_before_.find(record));
        set.remember(record, {{}, former.value_or(RecordInfo()).sentence});
      }
    }
    for (const Edit& edit : finding.edits) {
      remember(set, edit.record);
    }
  }

  /// Returns false if there is no such record now.
  bool remember(FindingSet& set, std::string_view record) const {
    const std::optional<RecordInfo> info = report_.find(record);
    if (info) {
      set.remember(record, *info);
    }
    return info.has_value();
  }

  /// For a finding of which only the waiver may have changed.
  void add_if_found(FindingSet& set, const std::string& rule, Finding finding, Edit::Kind edit) {
    const FindingLookup& findings = lookups_.try_emplace(rule, result_, rule).first->second;
    if (findings.find(finding)) {
      finding.edits = {{edit}};
      finding.message = message_of(rule, finding);
      const ir::Rule* definition = findings.definition();
      add_to(set, rule, definition != nullptr ? definition->severity : Severity::error, finding);
    }
  }

  std::string message_of(const std::string& rule, const Finding& finding) const {
    const std::optional<std::size_t> index = setup_.program->find_rule(rule);
    if (!index || !finding.error.empty()) {
      return {};
    }
    return report_.all().inspector().message(setup_.program->rules[*index], finding.records,
                                             finding.detail);
  }

  void explain(const std::string& name, Finding& finding) {
    const std::optional<std::size_t> rule = setup_.program->find_rule(name);
    if (unchecked_.contains(name) || unchecked_before_.contains(name)) {
      finding.edits = {{unchecked_.contains(name) ? Edit::Kind::rule_not_checked
                                                  : Edit::Kind::rule_checked_again}};
    } else if (!has_same_model_) {
      finding.edits = {{Edit::Kind::model_changed}};
    } else if (ir::is_built_in(name)) {
      edits_.add_edits(nullptr, finding);
    } else if (rule && is_same_rule(name, *rule)) {
      edits_.add_edits(&setup_.program->rules[*rule], finding);
    } else {
      finding.edits = {{Edit::Kind::rule_changed}};
    }
  }

  bool is_same_rule(const std::string& name, std::size_t rule) {
    const auto [known, is_new] = is_same_rule_.try_emplace(rule);
    if (const std::optional<std::size_t> old =
            is_new ? setup_before_.program->find_rule(name) : std::nullopt) {
      known->second = RuleFingerprint(setup_before_, setup_before_.program->rules[*old]).digest ==
                      RuleFingerprint(setup_, setup_.program->rules[rule]).digest;
    }
    return known->second;
  }

  const CheckResult& result_;
  const Setup& setup_before_;
  const Setup& setup_;
  const Review& review_before_;
  const Review& review_;
  std::set<std::string> unchecked_before_;
  std::set<std::string> unchecked_;
  const OpenReport& report_;
  CorpusVersion corpus_before_;
  bool has_same_model_;
  std::map<std::size_t, bool> is_same_rule_;
  std::map<std::string, FindingLookup> lookups_;
  std::set<FindingKey> came_waived_;
  EditFinder edits_;
  std::shared_ptr<FindingSet> added_;
  std::shared_ptr<FindingSet> removed_;
};

}  // namespace

Diff explain_changes(const Changes& changes, const Review& before,
                     const std::shared_ptr<const OpenReport>& after) {
  const CheckResult& result = *after->reviewed().result;
  const storage::Corpus& corpus = *result.corpus;
  DiffBuilder builder(*changes.before, before, {corpus, &changes.former_owners}, after);
  builder.add_differences(IntegrityReport(*changes.before), IntegrityReport(result));

  Finding finding;
  for (const RuleChange& change : changes.rules) {
    const ir::Program& of_removed = (change.is_same_rule ? result : *changes.before).program();
    for (std::size_t i = 0; i < change.findings.removed.size(); ++i) {
      describe(corpus, of_removed, change.findings.removed, i, finding);
      builder.add(change.before->name, change.before->severity, finding, false);
    }
    for (std::size_t i = 0; i < change.findings.added.size(); ++i) {
      describe(corpus, result.program(), change.findings.added, i, finding);
      builder.add(change.after->name, change.after->severity, finding, true);
    }
  }
  return builder.finish();
}

Diff explain_changes(const ReviewedResult& before, const std::shared_ptr<const OpenReport>& after) {
  DiffBuilder builder(*before.result, before.review, {*before.result->corpus}, after);
  builder.add_differences(Identities(*before.result), Identities(*after->reviewed().result));
  return builder.finish();
}

}  // namespace crosscheck::engine
