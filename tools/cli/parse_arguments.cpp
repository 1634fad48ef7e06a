#include "tools/cli/parse_arguments.h"

#include <sstream>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "ir/base/wording.h"
#include "tools/cli/declare_commands.h"
#include "tools/cli/job/job.h"

namespace crosscheck::tools {
namespace {

void refuse_leftovers(CLI::App& app, const Arguments& arguments) {
  std::vector<std::string> leftovers = app.remaining(true);
  std::erase(leftovers, "--");  // it ends the options, and CLI11 keeps it
  const std::vector<CLI::App*> chosen = app.get_subcommands();

  std::vector<std::string> known;
  if (chosen.empty()) {
    for (const CLI::App* command : app.get_subcommands({})) {
      known.push_back(command->get_name());
    }
    const std::string word = leftovers.empty() ? "" : leftovers.front();
    refuse_usage(word.empty() || word.starts_with('-') ? "no command given"
                                                       : fmt::format("unknown command '{}'", word),
                 ir::suggest(word, known, "see 'crosscheck --help'; the commands are", ""));
  }
  if (leftovers.empty()) {
    return;
  }

  for (const CLI::Option* option : chosen.front()->get_options()) {
    known.push_back(option->get_name());
  }
  const std::string word = leftovers.front().substr(0, leftovers.front().find('='));
  if (!word.starts_with('-')) {
    refuse_usage(fmt::format("unexpected argument '{}'", leftovers.front()),
                 arguments.written ? "put it all between quotes, for the shell"
                                   : "put --model, --rules or --data before a path");
  }
  const std::optional<std::string> nearest = ir::nearest_name(word, known);
  refuse_usage(fmt::format("unknown option '{}'", word),
               nearest ? fmt::format("did you mean '{}'?", *nearest)
                       : fmt::format("see 'crosscheck {} --help'", chosen.front()->get_name()));
}

}  // namespace

std::optional<Arguments> parse_arguments(int count, const char* const* words) {
  Arguments arguments;
  CLI::App app;
  declare_commands(app, arguments);

  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    app.exit(request, text);
    Output({}).write(text.str());
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    refuse_usage(error.what(), "see 'crosscheck --help'");
  }
  refuse_leftovers(app, arguments);
  return arguments;
}

}  // namespace crosscheck::tools
