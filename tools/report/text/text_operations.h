// What the text report says about the operations of machines, beside their findings.
#pragma once

#include <cstddef>
#include <string>

#include "engine/report.h"
#include "tools/report/text/style.h"

namespace crosscheck::tools {

/// An operation's status, in its colour.
std::string status_text(const RuleSummary& operation, const Style& style);

/// A section with its first `most_shown` messages of ON_SUCCESS and UNCHECKED, if it has any.
std::string messages_text(const RuleSummary& operation, std::size_t most_shown, const Style& style);

/// A line for each status that some operation has. Those that went well are only counted, so that
/// the lines can follow every diff.
std::string statuses_text(const Summary& summary, const Style& style);

}  // namespace crosscheck::tools
