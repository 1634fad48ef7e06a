// A corpus and its findings, kept in step as files and rules change.
//
// An update rewrites the changed records and finds, for each rule, the requirements that it can
// tell from before. It drops the findings that hold one of those, and joins just them with the
// rest. A rule that is itself another is checked in full.
//
// All of it runs on the threads of the current arena.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "engine/findings/finding_store.h"
#include "engine/tracker/observer.h"
#include "engine/tracker/setup.h"
#include "scheduler/run/stock.h"
#include "storage/update/propagate.h"

namespace crosscheck::engine {

class RuleRunner;

struct TrackedRule {
  FindingStore findings;
  bool is_complete = true;
  std::vector<double> estimates;  ///< What its plans were made from.

  // Of the last check or update.
  std::uint64_t evaluated = 0;
  double seconds = 0;

  void persist(storage::Archive& archive) { archive(findings, is_complete, estimates); }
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
};

class Tracker {
 public:
  /// It is empty until `load` or `persist` fills it.
  explicit Tracker(Observer& observer);
  ~Tracker();

  /// Throws InputError.
  void load(Setup setup, std::span<const storage::DataFile> files,
            std::vector<Diagnostic>& warnings);

  /// Checks every rule on what was just loaded.
  void check();

  /// Builds all that updates need, which the first of them would otherwise have to.
  void prepare();

  /// Applies changes of files to the corpus; `recheck` must follow. If it throws InputError, the
  /// findings stay, and `is_spoilt` says whether the rest is of further use.
  void update_data(const storage::FileChanges& files, std::vector<Diagnostic>& warnings);

  /// `setup` has the same model as before.
  Changes recheck(Setup setup);

  bool is_spoilt() const { return is_spoilt_; }

  /// So much has been replaced that loading anew would free a good share of the memory.
  bool is_worn() const;

  const Setup& setup() const { return setup_; }
  const storage::Corpus& corpus() const { return *corpus_; }
  const storage::Integrity& integrity() const { return integrity_; }
  const std::vector<TrackedRule>& rules() const { return rules_; }

  /// For the labels that the last update touched, even if it failed, the rows that owned them
  /// before.
  const std::map<storage::LabelId, storage::RowId>& former_owners() const { return former_owners_; }

  void persist(storage::Archive& archive);

 private:
  std::vector<RuleChange> adopt(Setup setup, std::vector<FindingStore>& replaced);
  void make_runner();
  void prepare_rules();
  void patch(const std::vector<std::vector<RecordId>>& dirty);
  void drop_indexes();
  void recheck_rule(std::size_t rule, scheduler::Records dirty, const FindingStore& replaced,
                    RuleChange& change);
  void check_in_full(std::size_t rule);

  template <class Work>
  void for_each_rule(Work work);

  Observer& observer_;
  Setup setup_;
  std::unique_ptr<storage::Corpus> corpus_;
  storage::Referrers referrers_;
  storage::Integrity integrity_;
  std::vector<TrackedRule> rules_;

  // The indexes are in one or the other.
  std::unique_ptr<RuleRunner> runner_;
  scheduler::Stock stock_;

  std::size_t cells_loaded_ = 0;
  std::size_t rows_replaced_ = 0;
  bool is_spoilt_ = false;

  // Of the last update.
  std::map<storage::LabelId, storage::RowId> former_owners_;
  storage::Propagated propagated_;
  storage::Integrity integrity_before_;
};

}  // namespace crosscheck::engine
