// Lowers a script to the IR. Variables, blocks and files are all resolved on the way.
#pragma once

#include "ir/languages/vld/emitter.h"
#include "ir/languages/vld/files.h"

namespace crosscheck::ir::vld {

/// A function from a document to the script's result, which prelude.txt describes. Throws
/// Abandoned.
const Function& lower_script(Emitter& emit, Files& files, std::uint32_t source);

}  // namespace crosscheck::ir::vld
