// A corpus and its findings, kept in step as files and rules change.
//
// An update rewrites the changed records and finds, for each rule, the requirements that it can
// tell from before. It drops the findings that hold one of those, and joins just them with the
// rest. A rule that is itself another is checked in full. The operations of machines take their
// turn among the rules, and run as a whole if anything that they read has changed.
//
// All of it runs on the threads of the current arena.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "engine/findings/finding_store.h"
#include "engine/tracker/machines/globals.h"
#include "engine/tracker/observer.h"
#include "engine/tracker/setup.h"
#include "engine/waivers/finding_key.h"
#include "scheduler/plan/share.h"
#include "scheduler/run/stock.h"
#include "storage/update/propagate.h"

namespace crosscheck::engine {

class RuleRunner;
struct RuleFindings;
class ThreadEvaluators;

struct TrackedRule {
  FindingStore findings;
  bool is_complete = true;
  std::vector<double> estimates;  ///< What its plans were made from.
  bool is_selected = true;
  std::vector<std::string> blocked_by{};

  // Of an operation.
  bool is_disabled = false;
  std::vector<std::string> successes{};
  std::vector<std::string> unchecked{};
  ir::Fault fault{};

  // Of the last check or update.
  std::uint64_t evaluated = 0;
  double seconds = 0;

  bool is_checked() const { return is_selected && blocked_by.empty() && !is_disabled; }

  void persist(storage::Archive& archive) {
    archive(findings, is_complete, estimates, is_selected, blocked_by, is_disabled, successes,
            unchecked);
  }
};

struct RuleChange {
  const ir::Rule* before = nullptr;  ///< Null for a new rule.
  const ir::Rule* after = nullptr;   ///< Null for a removed one.
  bool is_same_rule = false;  ///< If not, the faults of removed findings are the old program's.
  ListDifference findings{};
};

/// What an update did.
struct Changes {
  Setup setup_before;
  storage::Integrity integrity_before;
  std::vector<RuleChange> rules;
  std::set<std::string> unchecked_before{};
};

class Tracker {
 public:
  /// It is empty until `load` or `persist` fills it.
  explicit Tracker(Observer& observer);
  ~Tracker();

  /// Throws InputError.
  void load(Setup setup, Options::Use use, std::span<const storage::DataFile> files,
            std::vector<Diagnostic>& warnings);

  /// Checks every rule on what was just loaded.
  void check();

  /// The same for a share of each rule's tuples, and without the operations of machines. A rule is
  /// blocked only if the share shows that it is. The tracker is then spoilt for updates.
  void check_share(scheduler::Share share);

  /// The same as `check`, but `found` gives what all the shares of a rule have found.
  using Finder = std::function<RuleFindings(std::size_t rule)>;
  void check_with(const Finder& found);

  /// Builds all that updates need, which the first of them would otherwise have to.
  void prepare();

  /// Applies changes of files to the corpus; `recheck` must follow. If it throws InputError, the
  /// findings stay, and `is_spoilt` says whether the rest is of further use.
  void update_data(const storage::FileChanges& files, std::vector<Diagnostic>& warnings);

  /// `setup` has the same model as before.
  Changes recheck(Setup setup);

  bool is_spoilt() const { return is_spoilt_; }

  /// False if an update failed while it worked them out.
  bool has_contents() const { return !is_resolving_; }

  /// So much has been replaced that loading anew would free a good share of the memory.
  bool is_worn() const;

  /// By the last load or update.
  std::size_t rows_parsed() const { return rows_parsed_; }

  const Setup& setup() const { return setup_; }
  const storage::Corpus& corpus() const { return *corpus_; }
  const storage::Integrity& integrity() const { return integrity_; }
  const std::vector<TrackedRule>& rules() const { return rules_; }

  /// For the labels that the last update touched, even if it failed, the rows that owned them
  /// before.
  const std::map<storage::LabelId, storage::RowId>& former_owners() const { return former_owners_; }

  /// The rules that are blocked or not selected.
  std::set<std::string> unchecked() const;

  /// Null for a tracker that was loaded and has not been updated.
  ThreadEvaluators* evaluators() const;

  void persist(storage::Archive& archive);

  /// The findings that were waived when the report was last made.
  std::vector<FindingKey> waived;

 private:
  std::vector<RuleChange> adopt(Setup setup, std::vector<FindingStore>& replaced);
  void make_runner();
  void prepare_rules();
  using Dirty = std::vector<std::vector<RecordId>>;  // by rule

  void take_in(Dirty& dirty);
  bool patch(const Dirty& dirty);
  void decide_whether_to_check(std::size_t rule);
  void drop_indexes();
  void recheck_rule(std::size_t rule, scheduler::Records dirty, const FindingStore& replaced,
                    bool was_checked, RuleChange& change);
  void check_in_full(std::size_t rule, const Finder& find);
  void check_in_full(std::size_t rule);
  Globals::Round round();

  enum class Purpose : std::uint8_t { upkeep, check, check_share };
  using Work = std::function<void(std::size_t rule)>;
  void for_each_rule(Purpose purpose, const Work& work);

  Observer& observer_;
  Setup setup_;
  std::unique_ptr<storage::Corpus> corpus_;
  storage::Referrers referrers_;
  storage::Integrity integrity_;
  std::vector<TrackedRule> rules_;
  Globals globals_;

  // The indexes are in one or the other.
  std::unique_ptr<RuleRunner> runner_;
  scheduler::Stock stock_;

  std::size_t cells_loaded_ = 0;
  std::size_t bytes_checked_ = 0;  // of the globals, after the first check
  std::size_t rows_replaced_ = 0;
  bool is_spoilt_ = false;
  bool is_resolving_ = false;

  // Of the last update.
  std::size_t rows_parsed_ = 0;
  std::map<storage::LabelId, storage::RowId> former_owners_;
  storage::Propagated propagated_;
  storage::Integrity integrity_before_;
};

}  // namespace crosscheck::engine
