#include "tools/dev/manual/completion.h"

#include <map>

#include <fmt/format.h>

namespace crosscheck::tools {
namespace {

// Where it offers nothing, bash completes the names of files.
constexpr const char* script = R"script(# Completion for crosscheck in bash.
_crosscheck() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} before=${{COMP_WORDS[COMP_CWORD - 1]}} offered=
  if [[ $word == = ]]; then
    word=
  elif [[ $before == = ]]; then
    before=${{COMP_WORDS[COMP_CWORD - 2]}}
  fi

  if ((COMP_CWORD == 1)); then
    offered="{}"
  elif [[ $word == -* ]]; then
    case ${{COMP_WORDS[1]}} in
{}    esac
  else
    case $before in
{}    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$offered" -- "$word")
}}
complete -o default -F _crosscheck crosscheck
)script";

std::vector<std::string> long_names(const std::vector<OptionHelp>& options) {
  std::vector<std::string> names;
  for (const OptionHelp& option : options) {
    names.push_back(option.names.back());
  }
  return names;
}

std::string arms_of(const std::map<std::string, std::vector<std::string>>& offers) {
  std::string arms;
  for (const auto& [pattern, words] : offers) {
    arms += fmt::format("      {}) offered=\"{}\" ;;\n", pattern, fmt::join(words, " "));
  }
  return arms;
}

}  // namespace

std::string bash_completion(const CommandHelp& program) {
  std::vector<std::string> first_words = long_names(program.options);
  std::map<std::string, std::vector<std::string>> options;
  std::map<std::string, std::vector<std::string>> choices;
  for (const CommandHelp& command : program.commands) {
    first_words.push_back(command.name);
    options[command.name] = long_names(command.options);
    for (const OptionHelp& option : command.options) {
      if (!option.choices.empty()) {
        choices[option.names.back()] = option.choices;
      }
    }
  }
  return fmt::format(script, fmt::join(first_words, " "), arms_of(options), arms_of(choices));
}

}  // namespace crosscheck::tools
