// Runs a machine in the current folder through the public API.
#pragma once

#include "tests/support/check.h"

namespace crosscheck::tests {

/// Writes NAME.rmch around the clauses.
void write_machine(const std::string& clauses, const std::string& name = "M");

/// For each operation "NAME STATUS", and after it each finding as "TYPE: TEXT RECORD..." or "!
/// ERROR".
Lines outcomes(const Report& report);

/// The same for M.rmch; or the first error, after its place.
Lines outcomes(const std::string& clauses, Project project = {}, const Options& options = {});

/// The text of the one finding, or else the last line that `outcomes` gives.
std::string only_outcome(const std::string& clauses);

}  // namespace crosscheck::tests
