#include "tools/cli/describe_commands.h"

#include "tools/cli/declare_commands.h"

namespace crosscheck::tools {
namespace {

OptionHelp help_of(const CLI::Option& option) {
  OptionHelp help;
  help.description = option.get_description();
  if (option.get_positional()) {
    help.names = {option.get_name(true)};
    return help;
  }

  for (const std::string& name : option.get_snames()) {
    help.names.push_back('-' + name);
  }
  for (const std::string& name : option.get_lnames()) {
    help.names.push_back("--" + name);
  }
  help.placeholder =
      option.get_option_text().empty() ? option.get_type_name() : option.get_option_text();
  help.choices = choices_of(help.names.back());
  return help;
}

CommandHelp help_of(const CLI::App& command) {
  CommandHelp help;
  help.name = command.get_name();
  help.description = command.get_description();
  help.examples = command.get_footer();
  for (const CLI::Option* option : command.get_options()) {
    if (!option->get_group().empty()) {
      (option->get_positional() ? help.operands : help.options).push_back(help_of(*option));
    }
  }
  for (const CLI::App* part : command.get_subcommands({})) {
    help.commands.push_back(help_of(*part));
  }
  return help;
}

}  // namespace

CommandHelp describe_commands() {
  CLI::App app;
  Arguments unused;
  declare_commands(app, unused);
  return help_of(app);
}

}  // namespace crosscheck::tools
