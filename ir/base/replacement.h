// Writing files. Every failure is an InputError that names the file and the cause.
#pragma once

#include <string>
#include <string_view>

namespace crosscheck::ir {

/// `path` is for the message; if it is empty, that speaks of standard output.
void write_all(int descriptor, std::string_view bytes, const std::string& path);

[[noreturn]] void fail_to_write(const std::string& path, int error);

/// A file that appears whole or not at all. Without `commit`, an earlier one stays as it was.
///
/// It has no name until it is whole, where the file system can do that; then not even a killed
/// process leaves anything behind. Its name on the way is hidden and ends in ".tmp".
class Replacement {
 public:
  explicit Replacement(std::string path);
  ~Replacement();

  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;

  void write(std::string_view bytes) const { write_all(descriptor_, bytes, path_); }

  /// Waits until the bytes would survive a loss of power.
  void sync() const;

  void commit();

 private:
  std::string path_;
  std::string target_;     // behind any symbolic link
  std::string temporary_;  // its name, while it has one
  int descriptor_ = -1;
};

}  // namespace crosscheck::ir
