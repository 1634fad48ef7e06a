#include "storage/corpus.h"

namespace crosscheck::storage {

Corpus::Corpus(const ir::Model& of_model)
    : model(of_model), rows(1), requirements_of_type(model.records().size()) {
  for (const ir::RecordType& type : model.records()) {
    types.push_back(&type);
    tables.emplace_back(type, values);
  }
}

}  // namespace crosscheck::storage
