// Says where the links that `reaches` follows lead.
#pragma once

#include <string>

#include "engine/results/explain/probe.h"

namespace crosscheck::engine {

/// "by A -> B -> C": a shortest way, and of those the first by its IDs. If there is none, what is
/// reached instead. The operands must have no fault.
std::string describe_way(const Probe& probe, const ir::Expr& reaches, const Frame& frame);

}  // namespace crosscheck::engine
