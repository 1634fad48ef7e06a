// The command line as plain data, for those that document it.
#pragma once

#include <string>
#include <vector>

namespace crosscheck::tools {

struct OptionHelp {
  std::vector<std::string> names;  ///< With their dashes; or the name of an operand.
  std::string placeholder;         ///< Empty for a flag.
  std::string description;
  std::vector<std::string> choices;

  bool operator==(const OptionHelp&) const = default;
};

struct CommandHelp {
  std::string name;
  std::string description;
  std::string examples;
  std::vector<OptionHelp> operands;
  std::vector<OptionHelp> options;  ///< Those that the help lists.
  std::vector<CommandHelp> commands;
};

CommandHelp describe_commands();

}  // namespace crosscheck::tools
