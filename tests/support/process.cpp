#include "tests/support/process.h"

#include <array>
#include <csignal>
#include <filesystem>
#include <stdexcept>
#include <utility>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/paths.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {

Finished shell(const std::string& line) {
  const int exit_code = Background(fmt::format("({}\n) >.out 2>.err", line)).wait();
  return {exit_code, read_file(".out"), read_file(".err")};
}

Background::Background(const std::string& line) {
  std::string script = fmt::format(
      "PATH='{}':$PATH\n{}", std::filesystem::path(program_path()).parent_path().string(), line);
  std::string bash = "bash";
  std::string flag = "-c";
  const std::array<char*, 4> words{bash.data(), flag.data(), script.data(), nullptr};

  std::array<int, 2> ends{};
  posix_spawn_file_actions_t actions;
  if (::pipe2(ends.data(), O_CLOEXEC) != 0 || ::posix_spawn_file_actions_init(&actions) != 0 ||
      ::posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0) != 0 ||
      ::posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO) != 0 ||
      ::posix_spawnp(&process_, "bash", &actions, nullptr, words.data(), environ) != 0) {
    throw std::runtime_error("cannot start bash");
  }
  ::posix_spawn_file_actions_destroy(&actions);
  ::close(ends[1]);
  output_ = ends[0];
}

Background::~Background() {
  if (process_ != 0) {
    signal(SIGKILL);
    wait();
  }
  ::close(output_);
}

std::string Background::read_line() {
  constexpr int patience_in_milliseconds = 60'000;
  while (unread_.find('\n') == std::string::npos) {
    std::array<char, 4096> bytes{};
    pollfd wanted{output_, POLLIN, 0};
    const ssize_t count = ::poll(&wanted, 1, patience_in_milliseconds) > 0
                              ? ::read(output_, bytes.data(), bytes.size())
                              : 0;
    if (count <= 0) {
      return "";
    }
    unread_.append(bytes.data(), static_cast<std::size_t>(count));
  }
  std::string line = unread_.substr(0, unread_.find('\n'));
  unread_.erase(0, line.size() + 1);
  return line;
}

void Background::signal(int number) const {
  ::kill(process_, number);
}

int Background::wait() {
  int status = 0;
  ::waitpid(std::exchange(process_, 0), &status, 0);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

}  // namespace crosscheck::tests
