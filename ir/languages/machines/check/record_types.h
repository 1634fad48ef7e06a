// The model's records as structs of B.
//
// A list is a sequence, a map a relation, and an `any` its JSON. A link is the struct of its
// target, or its ID where that type can lead back. A requirement also has its `id`. A field is left
// out if it holds records in a map, or in a collection of collections.
#pragma once

#include "ir/languages/machines/check/types.h"

namespace crosscheck::ir::machines {

/// By the index of each record type.
std::vector<TypeId> struct_types(const Model& model, Types& types);

}  // namespace crosscheck::ir::machines
