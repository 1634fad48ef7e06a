// What the planner asks about the data. Answers affect speed alone, never the findings.
#pragma once

#include <cstdint>
#include <vector>

#include "scheduler/keys/key.h"
#include "scheduler/plan/edges.h"
#include "scheduler/plan/query.h"

namespace crosscheck::scheduler {

struct JoinEstimate {
  double probe_keys = 0;  ///< For each tuple so far.
  double build_keys = 0;  ///< For each record of the source.
  double matches = 0;     ///< For each tuple so far.
};

class Statistics {
 public:
  virtual ~Statistics() = default;

  virtual double records(const Source& source) = 0;

  /// Of extending tuples of the `bound` variables by `variable`.
  virtual JoinEstimate join(const Query& query, ir::VariableMask bound, std::uint32_t variable,
                            const KeyPair& keys) = 0;

  /// Whether the edge is sparse enough to be held as a list.
  virtual bool can_list(const Edge& edge) = 0;
};

/// Asks `live` only what `answers` does not hold yet, and adds it to them. Planning asks in a fixed
/// order, so the same answers give the same plans, which find their indexes already made.
class RecordedStatistics final : public Statistics {
 public:
  RecordedStatistics(Statistics& live, std::vector<double>& answers)
      : live_(live), answers_(answers) {}

  double records(const Source& source) override;
  JoinEstimate join(const Query& query, ir::VariableMask bound, std::uint32_t variable,
                    const KeyPair& keys) override;
  bool can_list(const Edge& edge) override { return live_.can_list(edge); }

 private:
  Statistics& live_;
  std::vector<double>& answers_;
  std::size_t next_ = 0;
};

/// For plans without data: a large corpus in which every value is fairly rare.
class Guesswork final : public Statistics {
 public:
  double records(const Source& source) override;
  JoinEstimate join(const Query& query, ir::VariableMask bound, std::uint32_t variable,
                    const KeyPair& keys) override;
  bool can_list(const Edge& /*edge*/) override { return true; }
};

}  // namespace crosscheck::scheduler
