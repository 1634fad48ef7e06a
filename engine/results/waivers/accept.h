// Changes the file of waivers that a report was reviewed by.
#pragma once

#include <cstddef>

#include "engine/crosscheck.h"
#include "engine/results/waivers/open_report.h"

namespace crosscheck::engine {

/// As Checker::accept and Checker::prune_waivers.
std::size_t accept_findings(const OpenReport& report, const Checker::Acceptance& acceptance);
std::size_t prune_waivers(const OpenReport& report);

}  // namespace crosscheck::engine
