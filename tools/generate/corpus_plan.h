// What a made-up corpus is to hold: the user's counts and patterns, checked against the model.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ir/core/type.h"
#include "ir/languages/clex/pattern.h"
#include "tools/generate/vocabulary.h"

namespace crosscheck::tools {

/// Of one type. The product of two counts fits in 64 bits.
inline constexpr std::uint64_t max_generated_records = 4'000'000'000;

struct FieldPlan {
  Topic topic = Topic::thing;
  std::optional<ir::clex::Pattern> values{};
  std::optional<ir::clex::Pattern> keys{};  ///< Of its outermost maps.
};

struct TypePlan {
  const ir::RecordType* type = nullptr;
  std::uint64_t count = 0;
  std::optional<ir::clex::Pattern> id;  ///< Of what stands before the record's number.
  std::vector<FieldPlan> fields;        ///< As in the type.

  /// Shared by the types whose links lead to one another; and by those whose links do so without
  /// passing a type that declares `id string`, where a cycle of records would be an error.
  std::size_t circle = 0;
  std::size_t circle_without_ids = 0;
};

/// Points into the model.
struct CorpusPlan {
  std::vector<TypePlan> types;  ///< As in the model.

  /// How many values a field chooses from. It is the root of the number of requirements, so that
  /// the pairs that agree in two fields grow only as fast as the corpus.
  std::uint64_t choices = 0;

  std::vector<Diagnostic> warnings;
};

/// Each count is "N" or "TYPE=N", and each pattern "TYPE.FIELD=PATTERN" or
/// "TYPE.FIELD.key=PATTERN". Of two for the same thing, the later holds. Throws InputError.
CorpusPlan plan_corpus(const ir::Model& model, std::span<const std::string> counts,
                       std::span<const std::string> patterns);

}  // namespace crosscheck::tools
