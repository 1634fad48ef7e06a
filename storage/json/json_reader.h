// Reads JSON and JSON Lines: frames the records, parses them with simdjson, and decodes them.
#pragma once

#include <memory>
#include <string>

#include "storage/load/file_text.h"
#include "storage/load/reader.h"

namespace crosscheck::storage::json {

std::unique_ptr<Reader> open(const std::string& path, FileText text, const ir::Model& model);

}  // namespace crosscheck::storage::json
