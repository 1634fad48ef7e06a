// Where a report goes: standard output, or a file that appears whole or not at all.
#pragma once

#include <string>
#include <string_view>

namespace crosscheck::tools {

/// Every failure is an InputError that names the file and the cause.
class Output {
 public:
  /// An empty path or "-" means standard output. Opens at once, so that a bad path fails early.
  explicit Output(std::string path);

  /// Without `commit`, an earlier file at the path stays as it was.
  ~Output();

  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  void write(std::string_view text);
  void commit();

  /// Whether it is a terminal that wants colour.
  bool takes_colour() const;

 private:
  void open_replacement();
  [[noreturn]] void fail(int error) const;

  std::string path_;
  std::string target_;     // the file to replace, behind any symbolic link; empty for a stream
  std::string temporary_;  // the replacement's name, while it has one
  int descriptor_ = -1;
};

/// Whether the descriptor is a terminal that understands escapes; and whether colour is welcome.
bool is_smart_terminal(int descriptor);
bool takes_colour(int descriptor);

}  // namespace crosscheck::tools
