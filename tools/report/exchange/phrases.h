// What several formats say in the same words, as plain text that each has yet to escape.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "tools/report/exchange/ledger.h"

namespace crosscheck::tools::exchange {

/// Valid UTF-8 that XML allows and a terminal does not obey. Tabs stay, a line break becomes LF,
/// and other control characters are spelled out.
std::string legible(std::string_view text);

/// Legible, with one space for each run of blanks, and cut after `limit` code points.
std::string one_line(std::string_view text, std::size_t limit);

/// Relative to the current folder, unless it is absolute and lies outside.
std::string portable_path(std::string_view path);

/// "FILE:LINE"; empty if it is unknown.
std::string place_text(const Place& place);

/// The finding's error, message or counterexample; else the rule's description or name.
std::string headline(const Entry& entry);

/// A line for each other place of a repeated ID, for each edit, and for a waiver's reason.
std::vector<std::string> remarks(const Finding& finding);

/// Why the rule's findings are not all known, as "not checked: ...", "disabled: ..." or
/// "incomplete: ..."; else empty.
std::string gap_in(const RuleSummary& rule);

/// "3 findings, 1 waived", or "2 new, 1 resolved; 7 findings in all", and what was not checked.
std::string totals(const Results& results, const std::vector<Account>& accounts);

}  // namespace crosscheck::tools::exchange
