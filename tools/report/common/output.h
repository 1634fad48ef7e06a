// Where a report goes: standard output, or a file.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "ir/base/replacement.h"

namespace crosscheck::tools {

/// Every failure is an InputError that names the file and the cause.
class Output {
 public:
  enum class Mode : std::uint8_t {
    whole,   // a file appears at `commit`; without it, an earlier one stays
    stream,  // a file grows with each write
  };

  /// An empty path or "-" means standard output. Opens at once, so that a bad path fails early.
  explicit Output(std::string path, Mode mode = Mode::whole);
  ~Output();

  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  void write(std::string_view text);

  /// With `is_durable`, a file is on the disk before it appears.
  void commit(bool is_durable = false);

  /// Whether it is a terminal that wants colour.
  bool takes_colour() const;

 private:
  std::string path_;
  std::optional<ir::Replacement> file_;
  int stream_ = -1;
};

/// Whether the descriptor is a terminal that understands escapes; and whether colour is welcome.
bool is_smart_terminal(int descriptor);
bool takes_colour(int descriptor);

}  // namespace crosscheck::tools
