// Runs the real program.
#pragma once

#include <string>

namespace crosscheck::tests {

struct Finished {
  int exit_code = 0;
  std::string out;
  std::string err;
};

/// Runs a line of shell in the current folder, where `crosscheck` is the program under test.
Finished shell(const std::string& line);

/// The program, running in the background with a pipe on its standard output.
class Background {
 public:
  /// A line of shell that ends by starting it with `exec`.
  explicit Background(const std::string& line);
  ~Background();

  Background(const Background&) = delete;
  Background& operator=(const Background&) = delete;

  /// Empty at the end of the output, or after a minute without any.
  std::string read_line();

  void signal(int number) const;

  /// Its exit code, or -1 if a signal ended it.
  int wait();

 private:
  int process_ = 0;
  int output_ = -1;
  std::string unread_;
};

}  // namespace crosscheck::tests
