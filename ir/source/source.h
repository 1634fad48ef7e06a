// Text that a user wrote, places in it, and diagnostics that point at those places.
#pragma once

#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "ir/base/error.h"
#include "ir/base/file_system.h"

namespace crosscheck::ir {

/// A whole file in valid UTF-8, without a byte-order mark.
struct Source {
  std::string path;
  std::string text;
  bool is_built_in = false;  ///< It is no file.

  bool operator==(const Source&) const = default;
};

/// Reads and decodes a file of at most `limit` bytes. Throws InputError.
Source read_source(const FileSystem& files, const std::string& path,
                   std::size_t limit = std::size_t{1} << 28U);

/// A file that is named twice is read once. Throws an InputError with every file that fails.
std::vector<Source> read_sources(const FileSystem& files, const std::vector<std::string>& paths);

/// A run of bytes in one of a program's sources.
struct Span {
  std::uint32_t source = 0;
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  Span through(Span last) const { return {source, begin, last.end}; }
};

struct Position {
  std::size_t line;
  std::size_t column;
};

/// Text to point into. A reader that knows the line at some offset says so, to spare the count.
struct SourceView {
  std::string_view path;
  std::string_view text;
  std::size_t known_offset = 0;
  std::size_t known_line = 1;

  /// `offset` must not lie before the known one.
  Position position_of(std::size_t offset) const;
};

/// Counts LF, CR LF and a lone CR in `text[begin, end)`; CR LF counts at its LF.
std::size_t count_line_breaks(std::string_view text, std::size_t begin, std::size_t end);

Diagnostic error_at(const SourceView& source, std::size_t offset, std::size_t length,
                    std::string message, std::string help);

/// A front end gives up, and its log has the reason.
struct Abandoned : std::exception {};

/// Collects a front end's errors, so that one run shows them all, up to a thousand.
class ErrorLog {
 public:
  explicit ErrorLog(const std::vector<Source>& sources) : sources_(sources) {}

  /// Throws the errors so far as an InputError, if there is no room for this one.
  void add(Span span, std::string message, std::string help);

  [[noreturn]] void abandon(Span span, std::string message, std::string help) {
    add(span, std::move(message), std::move(help));
    throw Abandoned();
  }

  /// "FILE:LINE", for a message that refers to a second place.
  std::string place_of(Span span) const;

  /// Throws the errors, if there are any, in the order of the sources.
  void throw_if_any() const;

 private:
  struct Entry {
    Span span;
    std::string message;
    std::string help;

    /// A body with several signatures is checked once for each, and may repeat its errors.
    bool operator<(const Entry& other) const {
      return std::tie(span.source, span.begin, message) <
             std::tie(other.span.source, other.span.begin, other.message);
    }
  };

  std::vector<Diagnostic> diagnostics() const;

  const std::vector<Source>& sources_;
  std::set<Entry> entries_;
};

}  // namespace crosscheck::ir
