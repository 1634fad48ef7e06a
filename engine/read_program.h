// Reads definitions from disk, with the files that they name.
#pragma once

#include <memory>
#include <string>

#include "engine/crosscheck.h"
#include "ir/program.h"

namespace crosscheck::engine {

/// A file that is named twice is read once. If the texts are those of `known`, that is the result.
/// Throws InputError.
std::shared_ptr<const ir::Program> read_program(const Project& project,
                                                std::shared_ptr<const ir::Program> known = nullptr);

/// As ir::compile_validator. Throws InputError.
std::shared_ptr<const ir::Program> read_validator(const std::string& path);

/// The files that the project's scripts name, as far as errors let them be known.
std::vector<std::string> files_named_by_scripts(const Project& project);

}  // namespace crosscheck::engine
