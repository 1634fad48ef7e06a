// The files that a machine reads with READ_XML and READ_CSV, as values of B.
#pragma once

#include "ir/core/program.h"
#include "storage/values/hash.h"
#include "storage/values/portable.h"

namespace crosscheck::storage {

struct MachineFile {
  Portable parts;
  ir::Word value = 0;
  Digest digest{};  ///< Of its bytes.
};

/// Throws InputError.
MachineFile read_machine_file(const ir::FileSystem& files, const ir::Global& file);

}  // namespace crosscheck::storage
