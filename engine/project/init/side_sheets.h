// Leaves out what merely accompanies requirements: a workbook's cover, history and glossary, and a
// folder's other YAML and JSON files.
#pragma once

#include <string>
#include <vector>

#include "engine/project/init/survey.h"

namespace crosscheck::engine {

/// Returns a paragraph for each group that it removes. At least one is left.
std::string drop_side_sheets(std::vector<Group>& groups, const DataSource& given);

}  // namespace crosscheck::engine
