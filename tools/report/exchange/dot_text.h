// Labels and nodes for Graphviz, in which a user's text stays text.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "engine/report.h"

namespace crosscheck::tools::exchange {

/// Part of a label: lines that are set flush left, and broken at spaces. Graphviz refuses a string
/// of 16 KiB, so the text is cut, and a label may have a dozen of these.
std::string paragraph(std::string_view text, std::size_t width = 40);

/// The attributes of an ellipse for a rule, or of a box for a computation. The label ends with
/// `more`. It names the status, so that colour is never the only sign of it.
std::string rule_node(const RuleSummary& rule, std::string_view more = {});

}  // namespace crosscheck::tools::exchange
