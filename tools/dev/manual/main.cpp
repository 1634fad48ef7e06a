// Writes the man page and the completion for bash, as part of the build.
#include <exception>
#include <iostream>

#include "tools/cli/describe_commands.h"
#include "tools/dev/manual/completion.h"
#include "tools/dev/manual/man_page.h"
#include "tools/report/common/output.h"

int main(int count, char** words) try {
  using namespace crosscheck::tools;
  if (count != 3) {
    std::cerr << "usage: crosscheck_manual MAN_PAGE COMPLETION\n";
    return 2;
  }

  const auto save = [](const char* path, const std::string& text) {
    Output output(path);
    output.write(text);
    output.commit();
  };
  const CommandHelp program = describe_commands();
  save(words[1], man_page(program));
  save(words[2], bash_completion(program));
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what();
  return 2;
}
