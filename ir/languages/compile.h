// Text to a checked program. A file's extension chooses its front end.
#pragma once

#include <memory>
#include <vector>

#include "ir/core/program.h"

namespace crosscheck::ir {

/// Any source may hold any definition, in any order. `read` gives the files that scripts and
/// machines name. Throws an InputError with all their errors.
std::unique_ptr<const Program> compile(std::vector<Source> sources, ScriptSettings scripts = {},
                                       const SourceReader& read = {});

/// The same for a script that checks documents, not records. Its function is the program's last: it
/// takes an `any`, and gives a list of violations and one of recommendations. Each is a list of a
/// path, a message and a type.
std::unique_ptr<const Program> compile_validator(Source script, const SourceReader& read);

}  // namespace crosscheck::ir
