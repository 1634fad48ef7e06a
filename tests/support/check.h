// Checks the current folder through the public API: rules.txt, data/, and words/ if it is there.
#pragma once

#include <string>
#include <vector>

#include "engine/crosscheck.h"

namespace crosscheck::tests {

using Lines = std::vector<std::string>;

struct Checked {
  Lines findings;        ///< "rule r@A r@B", then any "[detail]", places and "! error".
  std::string messages;  ///< Warnings, and the errors that stopped the check, as rendered.
  Summary summary;       ///< Without the rules' places.
};

Project current_project();

Checked check(Options options = {});

/// Writes the rules and data/a.json first.
Checked check(const std::string& rules, const std::string& data, Options options = {});

std::string describe(const std::string& rule, const Finding& finding);
Lines describe(const Report& report);

/// The findings' identities: without places, and with just "!" for an error.
Lines identities(const Report& report);

/// All that can be read of a report but for the work done: also its waived findings, their reasons,
/// messages and records, and the explanations of the first few of each rule.
Lines everything_in(const Report& report);

/// An explanation on one line.
std::string flattened(const Step& step);

}  // namespace crosscheck::tests
