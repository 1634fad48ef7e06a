// Names the edits behind a finding that came or went: those to its records, and to the records that
// they link to, along the paths that its rule reads.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string_view>
#include <tuple>
#include <vector>

#include "engine/report.h"
#include "ir/passes/reads.h"
#include "storage/corpus/corpus.h"

namespace crosscheck::engine {

/// A corpus as it is, or as it was before its last update.
struct CorpusVersion {
  const storage::Corpus& corpus;
  const std::map<storage::LabelId, storage::RowId>* former_owners = nullptr;

  storage::RowId find(std::string_view label) const;
};

/// Requires: both versions have the same model.
class EditFinder {
 public:
  EditFinder(CorpusVersion before, CorpusVersion after) : before_(before), after_(after) {}

  /// Without a rule, it is a finding of a built-in check.
  void add_edits(const ir::Rule* rule, Finding& finding);

 private:
  class Search;

  const std::vector<Edit>& edits_from(const ir::Rule& rule, std::string_view record,
                                      bool reads_all);
  void add_edits_of_records(const ir::Rule& rule, Finding& finding, bool reads_all);
  void add_edits_of_sole_change(const ir::Rule& rule, Finding& finding);
  void add_edits_of_referrers(const ir::Rule& rule, Finding& finding);
  void add_edits_of_link(Finding& finding) const;

  CorpusVersion before_;
  CorpusVersion after_;
  std::map<const ir::Rule*, ir::Reads> reads_;
  std::optional<std::map<std::string_view, std::set<std::string_view>>> referrers_;  // that changed
  std::map<std::tuple<const ir::Rule*, std::string_view, bool>, std::vector<Edit>> known_;
};

}  // namespace crosscheck::engine
