// Records as they were written: their tape, with links by ID.
#pragma once

#include <cstddef>
#include <string>

#include "storage/corpus/corpus.h"

namespace crosscheck::storage {

/// Whether two records of one type have the same values, whatever the order of their fields.
bool is_written_alike(const Corpus& corpus, RowId a, RowId b);

/// The field's value as plain JSON, with the members of sets and maps sorted.
std::string field_as_json(const Corpus& corpus, RowId row, std::size_t field);

}  // namespace crosscheck::storage
