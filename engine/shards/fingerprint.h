// Digests of all that a check's findings depend on, by which shards are known to belong together.
#pragma once

#include <string>

#include "engine/tracker/tracker.h"
#include "engine/value.h"

namespace crosscheck::engine {

/// Of a tracker that is loaded: an object, with a member for each kind of input.
Value fingerprint_of(const Tracker& tracker);

/// The kinds that differ, as in "data and options"; empty if none does.
std::string differing_inputs(const Value& one, const Value& other);

}  // namespace crosscheck::engine
