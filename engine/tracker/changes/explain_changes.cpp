#include "engine/tracker/changes/explain_changes.h"

#include <map>

#include "engine/findings/describe.h"
#include "engine/tracker/changes/edits.h"
#include "engine/tracker/tracker_report.h"

namespace crosscheck::engine {
namespace {

/// A tracker's findings without their messages, which only those that are added need.
class Identities final : public Report {
 public:
  explicit Identities(const Tracker& tracker) : report_(tracker, {}) {}

  const Summary& summary() const override { return report_.summary(); }
  void read(std::size_t rule, std::size_t index, Finding& finding) const override {
    report_.read_identity(rule, index, finding);
  }
  std::optional<RecordInfo> find(std::string_view record) const override {
    return report_.find(record);
  }

 private:
  TrackerReport report_;
};

class DiffBuilder {
 public:
  DiffBuilder(const Setup& setup_before, std::set<std::string> unchecked_before, Edition before,
              const Tracker& after)
      : setup_before_(setup_before),
        setup_(after.setup()),
        unchecked_before_(std::move(unchecked_before)),
        unchecked_(after.unchecked()),
        inspector_(after),
        before_(before),
        corpus_(after.corpus()),
        has_same_model_(has_same_model(setup_before, setup_)),
        edits_(before, {corpus_}),
        added_(new_set()),
        removed_(new_set()) {}

  void add(const std::string& rule, Severity severity, Finding& finding, bool is_added) {
    explain(rule, finding);
    const std::optional<std::size_t> index = setup_.program->find_rule(rule);
    finding.message =
        index && is_added && finding.error.empty()
            ? inspector_.message(setup_.program->rules[*index], finding.records, finding.detail)
            : "";
    FindingSet& set = is_added ? *added_ : *removed_;
    set.add(rule, severity, finding);
    for (const std::string_view record : finding.records) {
      if (!is_added && Edition{corpus_}.find(record) == storage::RowId::none) {
        set.remember(
            record,
            {{}, info_of(before_.corpus, before_.find(record)).value_or(RecordInfo()).sentence});
      }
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
    added_->finish();
    removed_->finish();
    return {added_, removed_};
  }

 private:
  std::shared_ptr<FindingSet> new_set() const {
    return std::make_shared<FindingSet>([&corpus = corpus_](std::string_view record) {
      return info_of(corpus, Edition{corpus}.find(record));
    });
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

  const Setup& setup_before_;
  const Setup& setup_;
  std::set<std::string> unchecked_before_;
  std::set<std::string> unchecked_;
  Inspector inspector_;
  Edition before_;
  const storage::Corpus& corpus_;
  bool has_same_model_;
  std::map<std::size_t, bool> is_same_rule_;
  EditFinder edits_;
  std::shared_ptr<FindingSet> added_;
  std::shared_ptr<FindingSet> removed_;
};

}  // namespace

Diff explain_changes(const Tracker& tracker, const Changes& changes) {
  const storage::Corpus& corpus = tracker.corpus();
  const ir::Program& program = *tracker.setup().program;
  DiffBuilder builder(changes.setup_before, changes.unchecked_before,
                      {corpus, &tracker.former_owners()}, tracker);
  builder.add_differences(
      IntegrityReport(corpus, changes.integrity_before, changes.setup_before.settings),
      IntegrityReport(corpus, tracker.integrity(), tracker.setup().settings));

  Finding finding;
  for (const RuleChange& change : changes.rules) {
    for (std::size_t i = 0; i < change.findings.removed.size(); ++i) {
      describe(corpus, change.is_same_rule ? program : *changes.setup_before.program,
               change.findings.removed, i, finding);
      builder.add(change.before->name, change.before->severity, finding, false);
    }
    for (std::size_t i = 0; i < change.findings.added.size(); ++i) {
      describe(corpus, program, change.findings.added, i, finding);
      builder.add(change.after->name, change.after->severity, finding, true);
    }
  }
  return builder.finish();
}

Diff explain_changes(const Tracker& before, const Tracker& after) {
  DiffBuilder builder(before.setup(), before.unchecked(),
                      {before.corpus(), before.is_spoilt() ? &before.former_owners() : nullptr},
                      after);
  builder.add_differences(Identities(before), Identities(after));
  return builder.finish();
}

}  // namespace crosscheck::engine
