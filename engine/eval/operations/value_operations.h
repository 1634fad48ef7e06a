// The operations on strings and collections, for one tuple's operands. `type` is that of the
// string or collection.
#pragma once

#include "engine/eval/values/values.h"
#include "ir/core/arithmetic.h"

namespace crosscheck::engine {

using ir::Outcome;
using ir::Word;

Word size_of(const Values& values, const ir::Type& type, Word whole);
Outcome element_of(const Values& values, const ir::Type& type, Word collection, Word index_or_key);
bool has_member(const Values& values, const ir::Type& type, Word collection, Word member);
bool includes(const Values& values, const ir::Type& type, Word whole, Word part);
Outcome merged(Values& values, const ir::Type& type, Word first, Word second);
Outcome intersection(Values& values, Word first, Word second);
Outcome slice(Values& values, const ir::Type& type, Word whole, std::int64_t begin,
              std::int64_t end);
Outcome to_set(Values& values, const ir::Type& type, Word collection);

/// The share of their members that two sets have in common; 0 if they have none.
double similarity(const Values& values, Word first, Word second);

Outcome substring(Values& values, Word string, std::int64_t begin, std::int64_t end);
std::int64_t find_in(const Values& values, Word string, std::int64_t start, Word target);
bool are_related(Values& values, storage::Relation relation, Word first, Word second);

}  // namespace crosscheck::engine
