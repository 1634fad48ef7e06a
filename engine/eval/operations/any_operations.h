// The operations on values of the type `any`, for one tuple's operands.
#pragma once

#include <span>

#include "engine/eval/values/values.h"
#include "ir/core/any/any.h"

namespace crosscheck::engine {

ir::Outcome apply_any_op(Values& values, ir::AnyOp op, std::span<const ir::Any> operands);

/// A fault if it is past the limits of size or depth.
ir::Outcome make_any(Values& values, std::string_view bytes);

}  // namespace crosscheck::engine
