// The file formats, each of which is a line in the table of formats.cpp, and how a file's is
// chosen.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ir/core/type.h"
#include "storage/load/find_files.h"
#include "storage/readers/document.h"
#include "storage/readers/reader.h"

namespace crosscheck::storage {

/// The endings of the files that are read from a folder.
std::vector<std::string> data_extensions();
bool has_data_extension(const std::string& path);

/// What a source's `format` may be.
std::vector<std::string> format_names();

Digest digest_of_settings(const std::string& path, std::span<const DataSource* const> sources);

/// For `open_reader`. A file with an unknown ending is read as JSON.
std::string_view format_of(const DataFile& file, std::string_view text, const ir::Model& model);

/// After a file has given errors: the format that it turns out to have, if that is another.
std::optional<std::string_view> other_format(std::string_view format, std::string_view text,
                                             const ir::Model& model);

/// The file and its text must outlive the reader. Throws InputError or NeedsWholeFile.
std::unique_ptr<Reader> open_reader(std::string_view format, const DataFile& file,
                                    const FileText& text, const ir::Model& model, Cutting cutting);

/// The same without a model.
std::unique_ptr<Document> open_document(const std::string& path, const FileText& text,
                                        const DataSource& source, Cutting cutting);

/// Returns `read(cutting)`. If that fails, the cuts may be at fault, and the uncut file decides.
template <class Read>
auto with_cuts_or_whole(Cutting cutting, Read read) {
  try {
    return read(cutting);
  } catch (const NeedsWholeFile&) {
    return read(Cutting::none());
  } catch (const InputError&) {
    return read(Cutting::none());
  }
}

}  // namespace crosscheck::storage
