// Looks at single tuples of a result. Nothing here is stored with the findings, so none of it can
// go stale. Any threads may use an inspector.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "engine/check/result.h"
#include "engine/report.h"
#include "ir/core/program.h"

namespace crosscheck::engine {

class Inspector {
 public:
  using Labels = std::span<const std::string_view>;  ///< Of requirements.

  /// The result must outlive it.
  explicit Inspector(const CheckResult& result);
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

  const CheckResult& result_;
  std::unique_ptr<Known> known_;
};

}  // namespace crosscheck::engine
