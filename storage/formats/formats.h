// A parser for each format. Each throws InputError, with the place and cause.
#pragma once

#include <string>
#include <vector>

#include "storage/data_source.h"
#include "storage/formats/document.h"
#include "storage/load/file_text.h"

namespace crosscheck::storage::formats {

struct Input {
  const std::string& path;
  const FileText& file;
  std::vector<const DataSource*> sources;  ///< At least one.
  std::vector<std::string> wanted;         ///< Names that columns are expected to have.

  const DataSource& settings() const { return *sources.front(); }
};

void parse_csv(const Input& input, Document& document);
void parse_xlsx(const Input& input, Document& document);
void parse_reqif(const Input& input, Document& document);
void parse_yaml(const Input& input, Document& document);
void parse_json(const Input& input, Document& document);
void parse_needs(const Input& input, Document& document);

/// Whether JSON text is a needs.json of sphinx-needs.
bool is_needs_export(std::string_view text);

}  // namespace crosscheck::storage::formats
