// Reads definitions from their files, with the files that they name.
#pragma once

#include <memory>
#include <string>

#include "engine/crosscheck.h"
#include "ir/core/program.h"

namespace crosscheck::engine {

inline const ir::FileSystem& files_of(const Project& project) {
  return project.files ? *project.files : ir::disk();
}

/// A file that is named twice is read once. If the texts are those of `known`, that is the result.
/// Throws InputError.
std::shared_ptr<const ir::Program> read_program(const Project& project,
                                                std::shared_ptr<const ir::Program> known = nullptr);

/// For a program that is not to run, so that constants may lack their values.
std::shared_ptr<const ir::Program> read_program_alone(const Project& project);

/// Throws InputError unless a machine may read this file.
void require_readable(const Project& project, const ir::Program& program, const ir::Global& file);

/// As ir::compile_validator. Throws InputError.
std::shared_ptr<const ir::Program> read_validator(const std::string& path,
                                                  const std::vector<std::string>& readable);

/// The files that its scripts and machines name.
std::vector<std::string> files_named_in(const ir::Program& program);

/// The same before there is a program, as far as errors let them be known.
std::vector<std::string> files_named_by_scripts(const Project& project);

}  // namespace crosscheck::engine
