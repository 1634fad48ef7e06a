// Finds the records in the values of a YAML or JSON file. They may be:
//
//   the values themselves, or the members of a list            - id: A
//   the members of lists under keys, each of which is a sheet   requirements: [{id: A}]
//   the values of a map whose keys are their IDs                A: {text: ...}, or A: ...
//
// What merely holds records, such as a document or a section without an ID, is looked into.
#pragma once

#include <span>
#include <vector>

#include "storage/formats/formats.h"

namespace crosscheck::storage::formats {

/// Lists and maps inside one another.
inline constexpr std::size_t max_tree_depth = 200;

/// The values of JSON text, of which there may be several, as in JSON Lines.
std::vector<Datum> json_values(const Input& input, Document& document);

/// Throws InputError for a key that a map has twice.
void refuse_repeated_keys(const Datum& map, const Document& document);

/// Adds the first of `members` for each key that the map lacks.
void add_missing_members(Datum& map, std::span<const Datum> members);

void find_records(std::vector<Datum> roots, const Input& input, Document& document);

/// The member with this key, even if it is empty; or null.
Datum* member(Datum& map, std::string_view key, const Document& document);

}  // namespace crosscheck::storage::formats
