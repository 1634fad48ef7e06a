#include "tools/cli/arguments.h"

#include <charconv>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "ir/text/source.h"
#include "ir/text/wording.h"

namespace crosscheck::tools {
namespace {

constexpr const char* main_examples = R"(Examples:
  crosscheck run --model model.txt --rules rules.txt --data requirements/
  crosscheck watch --model model.txt --rules rules.txt --data requirements/
  crosscheck diff monday.jsonl tuesday.jsonl
  crosscheck lint --model model.txt --rules rules.txt --plan

'crosscheck COMMAND --help' lists a command's options.)";

constexpr const char* run_examples = R"(Examples:
  Check a folder, and read the report:
    crosscheck run --model model.txt --rules rules.txt --data requirements/
  Fail a build on any finding, and keep them all for other programs:
    crosscheck run --rules rules.txt --data a.json --fail-on note --format jsonl -o findings.jsonl
  Every night, check only what changed, and list what is new:
    crosscheck run --rules rules.txt --data requirements/ --state .crosscheck --diff
  See what a branch adds and resolves:
    crosscheck run --rules rules.txt --data requirements/ --since main

Exit codes:
  0  checked; nothing at or above --fail-on
  1  checked; findings at or above --fail-on
  2  not checked: bad usage, definitions or data
  3  checked in part: an evaluation error, or a limit was hit)";

constexpr const char* watch_examples = R"(Examples:
  See what each save adds and resolves:
    crosscheck watch --model model.txt --rules rules.txt --data requirements/
  The same on a network mount, for an editor to read:
    crosscheck watch --rules rules.txt --data requirements/ --poll --format jsonl)";

constexpr const char* diff_examples = R"(Examples:
  Compare two reports that 'run --format jsonl' wrote, and fail on any new finding:
    crosscheck diff monday.jsonl tuesday.jsonl --fail-on note)";

constexpr const char* lint_examples = R"(Examples:
  Show every error in the definitions:
    crosscheck lint --model model.txt --rules rules.txt
  See which rules are joined by keys, and which must try every pair:
    crosscheck lint --model model.txt --rules rules.txt --plan)";

constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();

[[noreturn]] void refuse(std::string message, std::string help) {
  throw InputError(ir::error_in({}, std::move(message), std::move(help)));
}

template <class Value>
std::vector<std::string> names_in(const std::map<std::string, Value>& table) {
  std::vector<std::string> names;
  for (const auto& [name, value] : table) {
    names.push_back(name);
  }
  return names;
}

/// Declares the options of one command.
class CommandOptions {
 public:
  CommandOptions(CLI::App& command, Arguments& arguments)
      : command_(command), arguments_(arguments) {}

  void inputs() {
    group_ = "Input";
    paths("--model", "FILE", arguments_.project.definitions,
          "Definitions of types; may be repeated");
    paths("--rules", "FILE", arguments_.project.definitions,
          "Definitions of rules; may be repeated");
    paths("--data", "PATH", arguments_.project.data,
          "A JSON file, or a folder to search; may be repeated");
    text("--thesaurus", "DIR", arguments_.project.thesaurus,
         "Holds the files 'synonym' and 'antonym' [WordNet]");
  }

  void checking() {
    group_ = "Checking";
    Options& options = arguments_.options;
    number("--max-length", "K", options.max_length, {1, Options::longest_list},
           "Longest sequence given to a list rule [4]");
    number("--max-findings", "N", options.max_findings, {1, unlimited},
           "For each rule; past it the rule is incomplete [10000000]");
    number("--threads", "N", options.threads, {1, Options::max_threads},
           "The output is the same for any number [all cores]");
    flag("--naive", options.naive, "Try every tuple: slow, and the reference for the planner");
  }

  void outputs() {
    static const std::map<std::string, std::optional<Severity>> levels{
        {"note", Severity::note},
        {"warning", Severity::warning},
        {"error", Severity::error},
        {"never", std::nullopt}};

    group_ = "Output";
    choice("--format", "NAME", names_in(formats()), "text or jsonl [text]",
           [&format = arguments_.format](const std::string& name) { format = name; });
    text("-o,--output", "FILE", arguments_.output,
         "Write there, atomically, instead of standard output");
    number("--show", "N", arguments_.writing.shown, {0, unlimited},
           "Findings listed for each rule in text; 0 for all [10]");
    text("--stats", "FILE", arguments_.stats, "Write counts and times there, as JSON");
    choice("--fail-on", "LEVEL", names_in(levels), "note, warning, error or never [error]",
           [&fail_on = arguments_.fail_on](const std::string& name) { fail_on = levels.at(name); });
  }

  void history() {
    group_ = "Changes";
    text("--state", "DIR", arguments_.project.state,
         "Keep state there, and check only what changed since the last run");
    flag("--diff", arguments_.prints_diff, "With --state: print only what was added and removed");
    text("--since", "REF", arguments_.since,
         "Print what was added and removed since a git revision");
  }

  void watching() {
    group_ = "Watching";
    flag("--poll", arguments_.polls, "Look at the files at intervals, as a network mount needs");
    number("--interval", "MS", arguments_.poll_milliseconds, {1, 86'400'000},
           "Milliseconds between looks [250]");
  }

  void reports() {
    command_.add_option("OLD_NEW", arguments_.reports, "Two saved jsonl reports")->option_text(" ");
  }

  void printing() {
    group_ = "Printing";
    flag("--ir", arguments_.prints_ir, "Print the typed IR of every definition");
    flag("--plan", arguments_.prints_plans, "Print how each rule would be run");
  }

  /// Accepts options without listing them in the help, so that one set of flags serves all
  /// commands.
  void hide(std::initializer_list<const char*> names) {
    for (const char* name : names) {
      command_.get_option(name)->group("");
    }
  }

 private:
  struct Range {
    std::size_t least;
    std::size_t most;
  };

  using Setter = std::function<void(const std::string&)>;

  CLI::Option* add(const char* name, const char* placeholder, const char* help, const Setter& set) {
    return command_.add_option_function<std::string>(name, set, help)
        ->type_name(placeholder)
        ->group(group_)
        ->take_last();
  }

  void text(const char* name, const char* placeholder, std::string& target, const char* help) {
    add(name, placeholder, help, [name, &target](const std::string& value) {
      if (value.empty()) {
        refuse(fmt::format("{} is empty", name), "give a value, or leave the option out");
      }
      target = value;
    });
  }

  void paths(const char* name, const char* placeholder, std::vector<std::string>& target,
             const char* help) {
    const auto append = [&target](const std::vector<std::string>& values) {
      target.insert(target.end(), values.begin(), values.end());
    };
    command_.add_option_function<std::vector<std::string>>(name, append, help)
        ->option_text(placeholder)
        ->group(group_);
  }

  void number(const char* name, const char* placeholder, std::size_t& target, Range range,
              const char* help) {
    add(name, placeholder, help, [=, &target](const std::string& digits) {
      const auto [end, error] =
          std::from_chars(digits.data(), digits.data() + digits.size(), target);
      if (error != std::errc() || end != digits.data() + digits.size() || target < range.least ||
          target > range.most) {
        refuse(fmt::format("{} does not take '{}'", name, digits),
               range.most == unlimited
                   ? fmt::format("give a whole number, {} or more", range.least)
                   : fmt::format("give a whole number from {} to {}", range.least, range.most));
      }
    });
  }

  void choice(const char* name, const char* placeholder, const std::vector<std::string>& known,
              const char* help, const Setter& set) {
    add(name, placeholder, help, [=](const std::string& value) {
      if (std::ranges::count(known, value) == 0) {
        refuse(fmt::format("{} does not take '{}'", name, value),
               "give " + ir::quoted_list(known, "or"));
      }
      set(value);
    });
  }

  void flag(const char* name, bool& target, const char* help) {
    command_.add_flag(name, target, help)->group(group_);
  }

  CLI::App& command_;
  Arguments& arguments_;
  const char* group_ = "";
};

CommandOptions add_command(CLI::App& app, Arguments& arguments, Arguments::Command command,
                           const char* name, const char* description, const char* examples) {
  CLI::App* added = app.add_subcommand(name, description)->footer(examples)->group("Commands");
  added->callback([&arguments, command] { arguments.command = command; });
  return {*added, arguments};
}

void declare_commands(CLI::App& app, Arguments& arguments) {
  CommandOptions run_options =
      add_command(app, arguments, run, "run", "Check a corpus once", run_examples);
  run_options.inputs();
  run_options.checking();
  run_options.outputs();
  run_options.history();

  CommandOptions watch_options = add_command(
      app, arguments, watch, "watch", "Check, then check again on every change", watch_examples);
  watch_options.inputs();
  watch_options.checking();
  watch_options.outputs();
  watch_options.history();
  watch_options.watching();
  watch_options.hide({"--state", "--diff", "--since", "--fail-on"});

  CommandOptions diff_options =
      add_command(app, arguments, diff, "diff", "Compare two saved reports", diff_examples);
  diff_options.reports();
  diff_options.outputs();
  diff_options.hide({"--stats"});

  CommandOptions lint_options =
      add_command(app, arguments, lint, "lint", "Check definitions without data", lint_examples);
  lint_options.inputs();
  lint_options.checking();
  lint_options.outputs();
  lint_options.history();
  lint_options.printing();
  lint_options.hide({"--data", "--thesaurus", "--max-findings", "--threads", "--naive", "--format",
                     "--show", "--stats", "--fail-on", "--state", "--diff", "--since"});
}

void refuse_leftovers(CLI::App& app) {
  const std::vector<std::string> leftovers = app.remaining(true);
  const std::vector<CLI::App*> chosen = app.get_subcommands();

  std::vector<std::string> known;
  if (chosen.empty()) {
    for (const CLI::App* command : app.get_subcommands({})) {
      known.push_back(command->get_name());
    }
    const std::string word = leftovers.empty() ? "" : leftovers.front();
    refuse(word.empty() || word.starts_with('-') ? "no command given"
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
    refuse(fmt::format("unexpected argument '{}'", leftovers.front()),
           "put --model, --rules or --data before a path");
  }
  const std::optional<std::string> nearest = ir::nearest_name(word, known);
  refuse(fmt::format("unknown option '{}'", word),
         nearest ? fmt::format("did you mean '{}'?", *nearest)
                 : fmt::format("see 'crosscheck {} --help'", chosen.front()->get_name()));
}

void require_inputs(const Arguments& arguments) {
  if (arguments.command == diff) {
    if (arguments.reports.size() != 2) {
      refuse("diff takes two reports", "write 'crosscheck diff OLD NEW'");
    }
    return;
  }
  if (arguments.command == run && arguments.prints_diff && arguments.project.state.empty() &&
      arguments.since.empty()) {
    refuse("--diff has nothing to compare with",
           "add --state DIR for the last run, or --since REF for a git revision");
  }
  if (!arguments.since.empty() &&
      (arguments.command == watch || !arguments.project.state.empty())) {
    refuse("--since goes with neither --state nor watch", "leave one of them out");
  }
  if (arguments.project.definitions.empty()) {
    refuse("no definitions given", "name the files of types and rules with --model and --rules");
  }
  if (arguments.command != lint && arguments.project.data.empty()) {
    refuse("no data given", "name a file or folder of requirements with --data");
  }
}

}  // namespace

std::optional<Arguments> parse_arguments(int count, const char* const* words) {
  Arguments arguments;
  CLI::App app("Finds the conflicts, duplicates and cycles in a set of requirements.",
               "crosscheck");
  app.allow_extras()->require_subcommand(0, 1)->footer(main_examples);
  app.set_help_flag("-h,--help", "Print this help");
  app.set_version_flag("--version", fmt::format("crosscheck {}", version()), "Print the version");
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.get_formatter()->column_width(22);
  declare_commands(app, arguments);

  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    refuse(error.what(), "see 'crosscheck --help'");
  }
  refuse_leftovers(app);
  require_inputs(arguments);
  return arguments;
}

}  // namespace crosscheck::tools
