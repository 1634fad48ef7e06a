#include "tools/cli/git/git.h"

#include <algorithm>
#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ir/source/source.h"

namespace crosscheck::tools {
namespace {

[[noreturn]] void fail_to_start(int error) {
  throw InputError(ir::error_in({}, "cannot run git: " + std::generic_category().message(error),
                                "--since needs git"));
}

/// Holds what a child process writes, however much that is.
class Capture {
 public:
  Capture() : descriptor(::memfd_create("git", MFD_CLOEXEC)) {
    if (descriptor < 0) {
      fail_to_start(errno);
    }
  }

  ~Capture() { ::close(descriptor); }

  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;

  std::string text() const {
    std::string bytes(
        static_cast<std::size_t>(std::max<off_t>(0, ::lseek(descriptor, 0, SEEK_END))), '\0');
    bytes.resize(static_cast<std::size_t>(
        std::max<ssize_t>(0, ::pread(descriptor, bytes.data(), bytes.size(), 0))));
    return bytes;
  }

  const int descriptor;
};

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  for (std::string& word : words) {
    pointers.push_back(word.data());
  }
  pointers.push_back(nullptr);
  return pointers;
}

std::vector<std::string> environment_with(const std::string& index) {
  constexpr std::string_view variable = "GIT_INDEX_FILE=";
  std::vector<std::string> environment;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    if (index.empty() || !std::string_view(*entry).starts_with(variable)) {
      environment.emplace_back(*entry);
    }
  }
  if (!index.empty()) {
    environment.push_back(std::string(variable) + index);
  }
  return environment;
}

}  // namespace

GitResult git(std::vector<std::string> arguments, const std::string& index,
              const std::string& input) {
  arguments.insert(arguments.begin(), "git");
  std::vector<std::string> environment = environment_with(index);
  const Capture output;
  const Capture errors;

  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  ::posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, input.c_str(), O_RDONLY, 0);
  ::posix_spawn_file_actions_adddup2(&actions, output.descriptor, STDOUT_FILENO);
  ::posix_spawn_file_actions_adddup2(&actions, errors.descriptor, STDERR_FILENO);
  pid_t child = 0;
  const int error = ::posix_spawnp(&child, "git", &actions, nullptr, pointers_to(arguments).data(),
                                   pointers_to(environment).data());
  ::posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    fail_to_start(error);
  }

  int status = 0;
  while (::waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  const std::string complaint = errors.text();
  return {WIFEXITED(status) && WEXITSTATUS(status) == 0, output.text(),
          complaint.substr(0, complaint.find('\n'))};
}

}  // namespace crosscheck::tools
