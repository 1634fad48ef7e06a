#include <csignal>
#include <cstdlib>
#include <exception>
#include <new>
#include <optional>
#include <string_view>

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include "ir/source/source.h"
#include "tools/cli/parse_arguments.h"

namespace {

using crosscheck::tools::ExitCode;

/// For an exception that nothing can catch: oneTBB throws one on its own threads when the system
/// refuses it another. Files appear only when they are whole, so there is nothing to clean up.
[[noreturn]] void end_with_message() {
  const auto say = [](std::string_view text) {
    [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, text.data(), text.size());
  };
  say("crosscheck: error: ");
  try {
    if (const std::exception_ptr current = std::current_exception()) {
      std::rethrow_exception(current);
    }
    say("out of memory");  // not even the exception could be made
  } catch (const std::bad_alloc&) {
    say("out of memory");
  } catch (const std::exception& error) {
    say(error.what());
    say("\n  help: if the system is short of memory or threads, try fewer --threads");
  } catch (...) {
    say("an unknown failure");
  }
  say("\n");
  std::_Exit(static_cast<int>(ExitCode::not_checked));
}

void prepare_for_failures() {
  // A closed pipe or a file size limit is then an error of the write, and gets its message.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  std::set_terminate(end_with_message);

  // Each thread's heap sets 64 MiB of addresses aside, which many would use up a cap with.
  constexpr rlim_t addresses_per_heap = rlim_t{512} << 20U;
  if (rlimit cap{}; ::getrlimit(RLIMIT_AS, &cap) == 0 && cap.rlim_cur < 64 * addresses_per_heap) {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): there is one thread so far
    ::mallopt(M_ARENA_MAX, static_cast<int>(1 + cap.rlim_cur / addresses_per_heap));
  }
}

}  // namespace

int main(int count, char** words) {
  using namespace crosscheck;

  prepare_for_failures();
  tools::Console console;
  try {
    const std::optional<tools::Arguments> arguments = tools::parse_arguments(count, words);
    return static_cast<int>(arguments ? arguments->command(*arguments, console) : ExitCode::passed);
  } catch (const InputError& error) {
    for (const Diagnostic& diagnostic : error.diagnostics()) {
      console.print(diagnostic);
    }
  } catch (const std::bad_alloc&) {
    console.print(ir::error_in({}, "out of memory"));
  } catch (const std::exception& error) {
    console.print(ir::error_in({}, error.what()));
  }
  return static_cast<int>(ExitCode::not_checked);
}
