// The operations that read a string as text, for one tuple's operands.
#pragma once

#include <string>

#include "engine/eval/values/values.h"

namespace crosscheck::engine {

/// Whether the expression can give its string as a transient word; see Values::hold.
bool can_be_transient(const ir::Expr& expr);

/// Whether the operation reads just the bytes of its operands, so that they may be transient.
bool takes_transients(const ir::Expr& expr);

/// The operations that give a string, for one batch. Their operands may be transient.
class TextMaker {
 public:
  /// With `transients`, results may be transient too, and lie there.
  TextMaker(Values& values, Scratch* transients) : values_(values), transients_(transients) {}

  ir::Outcome lower(ir::Word string);
  ir::Outcome trim(ir::Word string);
  ir::Outcome replace(ir::Word string, const ir::Regex& pattern, ir::Word replacement);

 private:
  /// `text` was made of `string`. If it does not lie in the buffer, it is a part of that string.
  ir::Outcome finish(std::string_view text, ir::Word string, bool is_in_buffer);

  Values& values_;
  Scratch* transients_;
  std::string buffer_;
};

ir::Outcome words_of(Values& values, ir::Word string);
ir::Outcome joined(Values& values, ir::Word list, ir::Word separator);
ir::Outcome all_matches(Values& values, ir::Word string, const ir::Regex& pattern);

}  // namespace crosscheck::engine
