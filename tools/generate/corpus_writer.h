// Writes a made-up corpus as JSON Lines, holding one record at a time.
//
// Each field of each record has a random sequence of its own, branched off the seed by names and
// the row. So a link can work out its target's ID, and a pattern for one field changes no other.
#pragma once

#include <cstdint>
#include <optional>

#include "tools/generate/corpus_plan.h"
#include "tools/generate/generator.h"

namespace crosscheck::tools {

/// Throws an InputError at a fault of a pattern or a field that is too long, or rather than write
/// more than `max_bytes`.
void write_corpus(const CorpusPlan& plan, std::uint64_t seed,
                  std::optional<std::uint64_t> max_bytes, const Write& write);

}  // namespace crosscheck::tools
