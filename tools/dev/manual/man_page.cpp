#include "tools/dev/manual/man_page.h"

#include <algorithm>
#include <sstream>

#include <fmt/format.h>

#include "engine/crosscheck.h"

namespace crosscheck::tools {
namespace {

constexpr const char* opening = R"(.TH CROSSCHECK 1 "" "Crosscheck {}" "User Commands"
.nh
.ad l
.SH NAME
crosscheck \- find the conflicts, duplicates and cycles in a set of requirements
.SH SYNOPSIS
.B crosscheck
.I COMMAND
.RI [ OPTION ]...
.RI [ OPERAND ]...
.SH DESCRIPTION
Crosscheck reads requirements from CSV, Excel, ReqIF, YAML or JSON, and checks them against typed
rules over one, two or many of them. Start with
.BR "crosscheck init" .
Results go to standard output, and diagnostics to standard error.
Defaults stand in square brackets.
.SH COMMANDS
)";

constexpr const char* closing = R"(.SH EXIT STATUS
.TP
0
Checked; nothing at or above \-\-fail\-on.
.TP
1
Checked; findings at or above \-\-fail\-on. For validate: a violation.
.TP
2
Not checked: bad usage, definitions or data, or the report could not be written.
.TP
3
Checked in part: an evaluation error, or a limit was hit. Outranks 1.
.SH ENVIRONMENT
.TP
.B NO_COLOR
Turns colour off.
.TP
.B WNSEARCHDIR
The folder of WordNet, which stands in for a missing thesaurus.
.SH FILES
.TP
.I crosscheck.toml
The project: its definitions, data and options.
.TP
.I crosscheck\-waivers.toml
The findings that were accepted.
.SH SEE ALSO
.BR crosscheck\-slurm (1).
The whole manual is installed in
.IR share/doc/crosscheck .
)";

/// The help is ASCII.
std::string as_roff(std::string_view text) {
  std::string roff = text.starts_with('.') ? R"(\&)" : "";
  for (const char each : text) {
    if (each == '-') {
      roff += R"(\-)";
    } else if (each == '\\') {
      roff += R"(\e)";
    } else if (each == '\'') {
      roff += R"(\(aq)";
    } else {
      roff += each;
    }
  }
  return roff;
}

std::string heading_of(const OptionHelp& option) {
  return fmt::format(
      R"(\fB{}\fR{})", as_roff(fmt::format("{}", fmt::join(option.names, ", "))),
      option.placeholder.empty() ? "" : fmt::format(R"( \fI{}\fR)", as_roff(option.placeholder)));
}

std::string entry_of(const OptionHelp& option) {
  return fmt::format(".TP\n{}\n{}\n", heading_of(option), as_roff(option.description));
}

/// The first paragraph of the text, after its title.
std::string examples_of(const CommandHelp& command) {
  std::istringstream lines(command.examples);
  std::string roff;
  std::string line;
  for (std::getline(lines, line); std::getline(lines, line) && !line.empty();) {
    const std::size_t indent = line.find_first_not_of(' ');
    roff += fmt::format(fmt::runtime(indent > 2 ? ".RS 4\n\\fB{}\\fR\n.RE\n" : ".PP\n{}\n"),
                        as_roff(line.substr(indent)));
  }
  return roff;
}

/// An option that `run` has described is only named.
std::string command_section(const CommandHelp& command, const CommandHelp* run) {
  std::string roff = fmt::format(".SS {}\n{}.\n", command.name, as_roff(command.description));
  for (const OptionHelp& operand : command.operands) {
    roff += entry_of(operand);
  }

  std::vector<std::string> shared;
  for (const OptionHelp& option : command.options) {
    if (option.names.back() == "--help") {
      continue;
    }
    if (run != nullptr && std::ranges::count(run->options, option) > 0) {
      shared.push_back(heading_of(option));
    } else {
      roff += entry_of(option);
    }
  }
  if (!shared.empty()) {
    roff += fmt::format(".PP\nAs for run: {}.\n", fmt::join(shared, ", "));
  }
  return roff + examples_of(command);
}

}  // namespace

std::string man_page(const CommandHelp& program) {
  std::string page = fmt::format(opening, version());
  const CommandHelp* run = nullptr;
  for (const CommandHelp& command : program.commands) {
    page += command_section(command, run);
    run = command.name == "run" ? &command : run;
  }

  page += ".SH OPTIONS\n";
  for (const OptionHelp& option : program.options) {
    page += entry_of(option);
  }
  return page + closing;
}

}  // namespace crosscheck::tools
