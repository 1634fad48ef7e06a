// The Reader of every Document. It first reads each piece as if that were the whole file, then puts
// together what the pieces have shown, and reads those again for which that makes a difference.
#pragma once

#include <memory>
#include <span>

#include "storage/readers/document.h"
#include "storage/readers/reader.h"

namespace crosscheck::storage {

/// The names by which the header of a table can be known.
std::vector<std::string> wanted_columns(std::span<const DataSource* const> sources,
                                        const ir::Model& model);

/// The sources must outlive the reader.
std::unique_ptr<Reader> bind_document(std::unique_ptr<Document> document,
                                      std::vector<const DataSource*> sources,
                                      const ir::Model& model);

}  // namespace crosscheck::storage
