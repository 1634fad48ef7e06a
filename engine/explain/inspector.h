// Looks at single tuples of a tracker as it is now. Nothing here is stored with the findings, so
// none of it can go stale. Any threads may use it while the tracker stays as it is.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "engine/report.h"
#include "ir/program.h"

namespace crosscheck::engine {

class Tracker;

class Inspector {
 public:
  using Labels = std::span<const std::string_view>;  ///< Of requirements.

  explicit Inspector(const Tracker& tracker);
  ~Inspector();

  /// The signature that takes records of these types, if they all exist; else null.
  const ir::RuleSignature* signature_for(const ir::Rule& rule, Labels records) const;

  // These give nothing for records without a signature.

  std::string message(const ir::Rule& rule, Labels records, std::string_view detail = {}) const;
  std::optional<Step> explain(const ir::Rule& rule, Labels records) const;

  /// Of all the content that the rule reads for this tuple.
  std::string digest(const ir::Rule& rule, Labels records) const;

 private:
  struct Known;
  class Tuple;

  const Tracker& tracker_;
  std::unique_ptr<Known> known_;
};

}  // namespace crosscheck::engine
