// The Reader of every Document: decides which source takes each record, and under which ID.
#pragma once

#include <memory>
#include <span>

#include "storage/formats/document.h"
#include "storage/load/reader.h"

namespace crosscheck::storage {

/// The names by which the header of a table can be known.
std::vector<std::string> wanted_columns(std::span<const DataSource* const> sources,
                                        const ir::Model& model);

/// The sources must outlive the reader. Throws InputError.
std::unique_ptr<Reader> bind_document(Document document, Digest digest,
                                      std::span<const DataSource* const> sources,
                                      const ir::Model& model);

}  // namespace crosscheck::storage
