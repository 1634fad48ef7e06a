// Decides what a load has to keep, from what the rules read and what the checker is used for.
#pragma once

#include "engine/crosscheck.h"
#include "ir/core/program.h"
#include "storage/corpus/projection.h"

namespace crosscheck::engine {

storage::Projection choose_projection(const ir::Program& program, Options::Use use);

}  // namespace crosscheck::engine
