// Reads JSON and JSON Lines: frames the records, parses them with simdjson, and decodes them.
#pragma once

#include <memory>
#include <string_view>

#include "storage/readers/reader.h"
#include "storage/readers/text/cutting.h"

namespace crosscheck::storage::json {

/// The path and the padded text must outlive it.
std::unique_ptr<Reader> open(std::string_view path, std::string_view text, const ir::Model& model,
                             Cutting cutting);

}  // namespace crosscheck::storage::json
