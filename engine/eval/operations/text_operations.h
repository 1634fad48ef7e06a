// The operations that read a string as text, for one tuple's operands.
#pragma once

#include "engine/eval/values.h"

namespace crosscheck::engine {

ir::Outcome words_of(Values& values, ir::Word string);
ir::Outcome joined(Values& values, ir::Word list, ir::Word separator);
ir::Outcome all_matches(Values& values, ir::Word string, const ir::Regex& pattern);
ir::Outcome replaced(Values& values, ir::Word string, const ir::Regex& pattern,
                     ir::Word replacement);

}  // namespace crosscheck::engine
