// Digests of all that a check's findings depend on, by which shards are known to belong together.
#pragma once

#include <string>

#include "engine/check/setup.h"
#include "engine/results/waivers/waiver_table.h"
#include "engine/value.h"
#include "storage/corpus/corpus.h"

namespace crosscheck::engine {

/// An object, with a member for each kind of input.
Value fingerprint_of(const Setup& setup, const storage::Corpus& corpus, const WaiverTable& waivers);

/// The kinds that differ, as in "data and options"; empty if none does.
std::string differing_inputs(const Value& one, const Value& other);

}  // namespace crosscheck::engine
