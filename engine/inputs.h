// Reads what a project names, apart from its data.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "ir/program.h"
#include "storage/thesaurus/thesaurus.h"

namespace crosscheck::engine {

/// A file that is named twice is read once. Throws InputError.
std::unique_ptr<const ir::Program> read_program(std::span<const std::string> paths);

/// From `folder`, or if that is empty from WordNet, but only if the program has a use for it.
std::unique_ptr<const storage::Thesaurus> read_thesaurus(const std::string& folder,
                                                         const ir::Program& program,
                                                         std::vector<Diagnostic>& warnings);

}  // namespace crosscheck::engine
