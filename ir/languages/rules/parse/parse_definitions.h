// The grammar of a definitions file. After a syntax error it goes on with the next field or
// definition, and keeps what it had read of the broken one, so that its users raise no more errors.
#pragma once

#include <cstdint>

#include "ir/languages/rules/parse/syntax.h"

namespace crosscheck::ir::rules {

/// Adds the source's definitions to `syntax`.
void parse_definitions(const Source& source, std::uint32_t source_index, Syntax& syntax,
                       ErrorLog& errors);

}  // namespace crosscheck::ir::rules
