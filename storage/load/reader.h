// A file format is a line in the table of reader.cpp. Crosscheck's own JSON has a Reader of its
// own; each of the others is parsed into a Document, and one Reader binds that to the model.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "ir/type.h"
#include "storage/load/draft.h"
#include "storage/load/find_files.h"

namespace crosscheck::storage {

struct Document;

/// One open file, cut into pieces that hold whole records.
class Reader {
 public:
  virtual ~Reader() = default;

  virtual FileFacts facts() const = 0;

  /// At least 1. It depends on the file alone.
  virtual std::size_t pieces() const = 0;

  /// Threads may read different pieces at once. The draft's remarks may refer to the reader.
  virtual void read(std::size_t piece, Draft& draft) const = 0;
};

/// About the size of a piece. A file of this size or less is one.
inline constexpr std::size_t piece_bytes = std::size_t{1} << 19U;

/// The endings of the files that are read from a folder.
std::vector<std::string> data_extensions();
bool has_data_extension(const std::string& path);

/// What a source's `format` may be.
std::vector<std::string> format_names();

Digest digest_of_settings(const std::string& path, std::span<const DataSource* const> sources);

/// A file with an unknown ending is read as JSON. Throws InputError.
std::unique_ptr<Reader> open_reader(const DataFile& file, const ir::Model& model);

/// Reads a file without a model. Throws InputError.
Document read_document(const std::string& path, const DataSource& source);

}  // namespace crosscheck::storage
