// The requirements of a type as a machine sees them: a set of structs.
#pragma once

#include "ir/core/program.h"
#include "storage/corpus/corpus.h"
#include "storage/values/portable.h"

namespace crosscheck::engine {

/// ir/languages/machines/check/record_types.h says what becomes of each field.
ir::Word requirement_set(const storage::Corpus& corpus, const ir::Global& global,
                         storage::Portable& parts);

}  // namespace crosscheck::engine
