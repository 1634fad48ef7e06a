// Finds the records in the values of a YAML or JSON file. They may be:
//
//   the values themselves, or the members of a list            - id: A
//   the members of lists under keys, each of which is a sheet   requirements: [{id: A}]
//   the values of a map whose keys are their IDs                A: {text: ...}, or A: ...
//
// What merely holds records, such as a document or a section without an ID, is looked into.
#pragma once

#include "storage/readers/document.h"

namespace crosscheck::storage::formats {

/// Each throws InputError, with the place and cause, or NeedsWholeFile.
void open_json(const Input& input, Document& document);
void open_yaml(const Input& input, Document& document);

}  // namespace crosscheck::storage::formats
