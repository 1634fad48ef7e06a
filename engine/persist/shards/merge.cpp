#include "engine/persist/shards/merge.h"

#include <set>
#include <stdexcept>

#include <fmt/format.h>

#include "engine/check/findings/collector.h"
#include "engine/persist/shards/fingerprint.h"
#include "ir/base/json.h"
#include "ir/core/limits.h"

namespace crosscheck::engine {
namespace {

/// Turns the texts of evaluation errors back into faults.
class FaultNames {
 public:
  explicit FaultNames(const ir::Program& program) : program_(program) {}

  ir::Fault operator[](std::string_view text) {
    const auto known = known_.find(text);
    return known != known_.end() ? known->second : known_.emplace(text, search(text)).first->second;
  }

 private:
  /// Faults with one text cannot be told apart in any report, so the first of them will do.
  ir::Fault search(std::string_view text) const {
    for (auto kind = ir::FaultKind::overflow; kind <= ir::last_fault_kind;
         kind = static_cast<ir::FaultKind>(static_cast<int>(kind) + 1)) {
      if (text.starts_with(ir::describe(kind))) {
        for (std::uint32_t site = 0; site < program_.sites.size(); ++site) {
          if (as_written(program_.describe({kind, site})) == text) {
            return {kind, site};
          }
        }
      }
    }
    throw std::invalid_argument("no such error");
  }

  /// A path need not be valid UTF-8, but JSON is.
  static std::string as_written(const std::string& text) {
    return std::string(Value::parse(ir::json_string(text)).string());
  }

  const ir::Program& program_;
  std::map<std::string, ir::Fault, std::less<>> known_;
};

/// Each of a rule's first findings is among the first of its own shard, so none has been cut.
class Merger {
 public:
  explicit Merger(const LoadedCorpus& loaded)
      : program_(*loaded.setup.program),
        corpus_(*loaded.corpus),
        limit_(loaded.setup.settings.max_findings),
        faults_(program_),
        found_(program_.rules.size()) {}

  void add(const ShardFile& file) {
    file.for_each_finding([this](const FindingLine& line) { add_finding(line); });
    for (RuleFindings& of_rule : found_) {
      of_rule.keep_first(limit_, corpus_.requirements);
    }
  }

  /// Threads may take different rules at once.
  RuleFindings take(std::size_t rule, std::span<const ShardFile> files) {
    const std::string& name = program_.rules[rule].name;
    for (const ShardFile& file : files) {
      const auto entry = file.is_complete.find(name);
      if (entry == file.is_complete.end()) {
        throw InputError(ir::error_in(
            file.path, fmt::format("this shard has not checked '{}'", name), "run it again"));
      }
      found_[rule].is_complete &= entry->second;
    }
    if (given_up_.contains(rule)) {
      return RuleFindings::given_up(program_.rules[rule]);
    }
    found_[rule].list.sort(corpus_.requirements);
    return std::move(found_[rule]);
  }

 private:
  void add_finding(const FindingLine& line) {
    const std::size_t rule = program_.find_rule(std::string(line.rule)).value();
    const std::vector<std::string_view>& labels = line.finding.records;
    if (labels.size() > ir::max_variables) {
      throw std::invalid_argument("no tuple");
    }
    if (labels.empty()) {
      given_up_.insert(rule);
      return;
    }

    records_.clear();
    for (const std::string_view text : labels) {
      const storage::LabelId label = corpus_.find_label(text);
      records_.push_back(corpus_.requirements.find(label, corpus_.labels).value());
    }

    if (!takes_records(program_.rules[rule])) {
      throw std::invalid_argument("not a tuple of the rule");
    }
    const std::string& error = line.finding.error;
    found_[rule].list.add(records_, error.empty() ? ir::Fault() : faults_[error],
                          line.finding.detail);
  }

  bool takes_records(const ir::Rule& rule) const {
    return std::ranges::any_of(rule.signatures, [&](const ir::RuleSignature& signature) {
      const std::vector<ir::Parameter>& parameters = signature.function->parameters;
      bool fits = signature.takes_list() || parameters.size() == records_.size();
      for (std::size_t i = 0; fits && i < records_.size(); ++i) {
        const ir::Type* type =
            signature.takes_list() ? parameters[0].type->member : parameters[i].type;
        fits = corpus_.requirements.has_type(records_[i], type->record->index);
      }
      return fits;
    });
  }

  const ir::Program& program_;
  const storage::Corpus& corpus_;
  std::size_t limit_;
  FaultNames faults_;
  std::vector<RuleFindings> found_;
  std::set<std::size_t> given_up_;
  std::vector<RecordId> records_;
};

}  // namespace

TrackedState merge_shards(const ShardFiles& shards, const LoadedCorpus& loaded,
                          const WaiverTable& waivers, const Blocker& blocker, Observer& observer) {
  const std::vector<ShardFile>& files = shards.contents().files;
  if (const std::string changed = differing_inputs(
          fingerprint_of(loaded.setup, *loaded.corpus, waivers), files.front().fingerprint);
      !changed.empty()) {
    throw InputError(ir::error_in(
        files.front().path, fmt::format("the shards ran on other {} than the merge finds", changed),
        "merge with the files as they were, or run all the shards again"));
  }

  Merger merger(loaded);
  for (const ShardFile& file : files) {
    merger.add(file);
  }
  return check_with([&](std::size_t rule) { return merger.take(rule, files); }, loaded, blocker,
                    observer);
}

}  // namespace crosscheck::engine
