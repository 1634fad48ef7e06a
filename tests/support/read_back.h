// Reads a report with parsers that are not ours, through tests/reports/read_back.py.
#pragma once

#include <string>
#include <vector>

namespace crosscheck::tests {

/// A line for each item. The test fails if the report is not well formed.
std::vector<std::string> read_back(const std::string& file);

/// The same lines as one text.
std::string read_back_text(const std::string& file);

}  // namespace crosscheck::tests
