// The words of valid UTF-8 text.
#pragma once

#include <string_view>

namespace crosscheck::ir {

/// Without the white space of any script at its ends.
std::string_view trim(std::string_view text);

/// Takes the next word from the front of `text`; empty if there is none.
///
/// A word is a run of letters, digits and '_'. An apostrophe between letters belongs to it, and so
/// does a point or comma between digits. Each Chinese or Japanese character is a word by itself.
std::string_view take_word(std::string_view& text);

}  // namespace crosscheck::ir
