// Diagnostics that have no place within a text. ir/source/source.h makes those that have one.
#pragma once

#include <string>

#include "ir/diagnostic.h"

namespace crosscheck::ir {

/// An error about a file as a whole, or about no file if the path is empty.
Diagnostic error_in(std::string path, std::string message, std::string help = {});

Diagnostic as_warning(Diagnostic diagnostic);

}  // namespace crosscheck::ir
