// The grammar of a validator script.
#pragma once

#include "ir/languages/vld/syntax.h"

namespace crosscheck::ir::vld {

/// `text` is that of the source with this index. Throws Abandoned.
Block parse(std::string_view text, std::uint32_t source, ErrorLog& errors);

}  // namespace crosscheck::ir::vld
