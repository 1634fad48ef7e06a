#include <csignal>
#include <exception>
#include <new>
#include <optional>
#include <string>

#include "ir/text/source.h"
#include "tools/cli/arguments.h"

int main(int count, char** words) {
  using namespace crosscheck;
  using tools::ExitCode;

  // A closed pipe or a file size limit is then an error of the write, and gets its message.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));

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
