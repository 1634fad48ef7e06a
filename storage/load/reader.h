// A file format is a Reader and a line in the table of reader.cpp.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "ir/type.h"
#include "storage/load/draft.h"

namespace crosscheck::storage {

/// One open file, cut into pieces that hold whole records.
class Reader {
 public:
  virtual ~Reader() = default;

  /// Of the bytes that were opened.
  virtual Digest digest() const = 0;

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

/// A file with an unknown ending is read as JSON. Throws InputError.
std::unique_ptr<Reader> open_reader(const std::string& path, const ir::Model& model);

}  // namespace crosscheck::storage
