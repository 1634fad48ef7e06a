// Estimates from samples that are spread evenly over the records, and are the same in every run.
#pragma once

#include <vector>

#include "scheduler/plan/statistics.h"
#include "scheduler/run/evaluation.h"

namespace crosscheck::scheduler {

class Sampler {
 public:
  /// `records` holds those of each variable that will be asked about.
  Sampler(std::vector<Records> records, Evaluation& evaluation)
      : records_(std::move(records)), evaluation_(evaluation) {}

  KeyCounts count_keys(ir::VariableMask bound, const Key& key) const;
  JoinEstimate join(ir::VariableMask bound, std::uint32_t variable, const KeyPair& keys) const;

 private:
  std::vector<Tuples> tuples(ir::VariableMask bound, std::size_t scale = 1) const;

  std::vector<Records> records_;
  Evaluation& evaluation_;
};

}  // namespace crosscheck::scheduler
