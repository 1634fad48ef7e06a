// Users' text as Markdown that shows just that text, on one line, cut after `limit` code points.
//
// Backslashes are not enough: GitHub and GitLab look for mentions, references, addresses and emoji
// after they have rendered the Markdown. Both leave code spans alone.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace crosscheck::tools::exchange {

/// All of it as a code span. Blank text gives nothing.
std::string code(std::string_view text, std::size_t limit);

/// Ordinary words as they are, and all else in code spans. It may start a line.
std::string prose(std::string_view text, std::size_t limit);

/// Fits the result of either into a table, where a bar ends the cell even within a code span.
std::string in_cell(std::string_view markdown);

}  // namespace crosscheck::tools::exchange
