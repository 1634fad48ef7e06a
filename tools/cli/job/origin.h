// How a shard's project was named, which its file keeps so that `merge` needs to be told nothing.
#pragma once

#include "engine/value.h"
#include "tools/cli/job/arguments.h"

namespace crosscheck::tools {

/// The current folder, and the arguments that bear on what is found.
Value origin_of(Arguments arguments, const Project& project);

/// Puts those arguments back. Unless the current folder holds the project, it then changes to the
/// shard's folder, and makes the other paths among the arguments absolute. Throws InputError.
void return_to_origin(const Value& origin, Arguments& arguments);

}  // namespace crosscheck::tools
