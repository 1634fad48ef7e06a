#include "tools/cli/declare_commands.h"

#include <algorithm>
#include <charconv>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "ir/base/wording.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/examples.h"
#include "tools/cli/job/job.h"

namespace crosscheck::tools {
namespace {

using engine::OptionRow;
using Range = engine::NumberRange;

constexpr std::size_t unlimited = Range::unlimited;

/// Declares the options of one command.
class CommandOptions {
 public:
  CommandOptions(CLI::App& command, Arguments& arguments)
      : command_(command), arguments_(arguments) {}

  void as_for_run(bool has_project_operand) {
    takes_runs_ = has_project_operand;
    project(has_project_operand);
    inputs();
    checking();
    outputs();
    history();
  }

  void hide_reporting() {
    hide(
        {"--format", "--report", "--show", "--stats", "--fail-on", "--state", "--diff", "--since"});
  }

  void inputs() {
    group_ = "Input";
    from_table(OptionRow::Group::input);
  }

  void allowing() {
    group_ = "Input";
    from_table("--allow-read");
  }

  void sharding() {
    group_ = "Clusters";
    text("--shard", "I/N", arguments_.shard,
         "Check the I-th of N shares of the tuples, and write what 'merge' takes");
  }

  void merging() {
    operands("REPORT", "What 'run --shard' wrote, for each of the shards");
    group_ = "Checking";
    from_table("--threads");
    outputs();
    history();
    hide({"--since"});
  }

  /// The project as an operand, or where the operands are others, as an option.
  void project(bool is_operand) {
    constexpr const char* help = "The folder of a crosscheck.toml [this one, or the nearest above]";
    if (is_operand) {
      command_.add_option("PROJECT", arguments_.project_path, help)->option_text(" ");
    } else {
      group_ = "Input";
      text("--project", "DIR", arguments_.project_path, help);
    }
  }

  void operands(const char* name, const char* help) {
    command_.add_option(name, arguments_.operands, help)->option_text(" ");
  }

  void checking() {
    group_ = "Checking";
    from_table(OptionRow::Group::checking);
  }

  void outputs() {
    group_ = "Output";
    choice("--format", "NAME", arguments_.format, "[text]");
    text("-o,--output", "FILE", arguments_.output,
         "Write there, atomically, instead of standard output");
    from_table(OptionRow::Group::output);
    text("--stats", "FILE", arguments_.stats, "Write counts and times there, as JSON");
  }

  void reading() {
    group_ = "Where a guess is wrong";
    text("--id", "COLUMN", arguments_.id_column, "Holds the IDs");
    text("--text", "COLUMN", arguments_.text_column, "Holds the requirements' texts");
    text("--encoding", "NAME", arguments_.source.encoding,
         "Of text that is not Unicode, such as windows-1250");
    text("--separator", "CHAR", arguments_.source.separator,
         "Between the cells of a CSV file; or 'tab'");
    number("--header-row", "N", arguments_.header_row, {1, unlimited},
           "The row that names the columns");
  }

  void accepting() {
    group_ = "Accepting";
    text("--reason", "TEXT", arguments_.reason, "Why the findings are acceptable");
    flag("--all", arguments_.accepts_all, "All open findings, or all those of the rule");
    text("--detail", "TEXT", arguments_.detail,
         "Of several findings on the same records, just this one");
    flag("--prune", arguments_.prunes, "Remove the waivers that no finding needs");
  }

  void history() {
    group_ = "Changes";
    from_table(OptionRow::Group::changes);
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

  void printing() {
    group_ = "Printing";
    flag("--ir", arguments_.prints_ir, "Print the typed IR of every definition");
    flag("--plan", arguments_.prints_plans, "Print how each rule would be run");
  }

  void evaluating() {
    written("EXPRESSION", "After '--' if it starts with a minus");
    group_ = "Input";
    text("--vars", "FILE", arguments_.variables, "A JSON object of the variables");
  }

  void matching() {
    operands("RULES_FACTS", "A JSON object of named conditions, and JSON Lines or '-'");
    group_ = "Matching";
    flag("--skip-bad-rules", arguments_.skips_bad_rules,
         "A condition that is wrong or fails just does not match");
    from_table("--threads");
    flag("--naive", arguments_.naive, "Try every condition: slow, and the reference for the index");
  }

  void generating() {
    written("PATTERN", "A Clex pattern");

    group_ = "Output";
    number("--seed", "N", arguments_.seed, {0, unlimited},
           "The same seed gives the same output [a new one]");
    number("--max-bytes", "N", arguments_.max_bytes, {1, unlimited},
           "Fail rather than write more [1 GiB; for a corpus, no limit]");
    text("-o,--output", "FILE", arguments_.output,
         "Write there, atomically, instead of standard output");

    group_ = "A corpus instead of a pattern";
    list("--count", "[TYPE=]N", arguments_.counts,
         "Records of a type, or of each requirement type [100]; may be repeated");
    list("--field", "TYPE.FIELD=PATTERN", arguments_.field_patterns,
         "Fill the field from a Clex pattern; may be repeated");
    text("--project", "DIR", arguments_.project_path,
         "The folder of a crosscheck.toml [this one, or the nearest above]");
    takes_runs_ = true;
    from_table("--model");
    from_table("--rules");
    hide({"--rules"});
  }

  /// Accepts options without listing them in the help, so that one set of flags serves all
  /// commands.
  void hide(std::initializer_list<const char*> names) {
    for (const char* name : names) {
      command_.get_option(name)->group("");
    }
  }

 private:
  using Setter = std::function<void(const std::string&)>;

  CLI::Option* add(const char* name, const char* placeholder, const std::string& help,
                   const Setter& set) {
    return command_.add_option_function<std::string>(name, set, help)
        ->type_name(placeholder)
        ->group(group_)
        ->take_last();
  }

  void from_table(OptionRow::Group group) {
    for (const OptionRow& row : engine::option_table()) {
      if (row.group == group) {
        from_table(row.flag);
      }
    }
  }

  void from_table(std::string_view name) {
    const OptionRow& row = *std::ranges::find(engine::option_table(), name, &OptionRow::flag);
    std::visit([&](auto member) { declare(row, arguments_.*member); }, row.member);
  }

  void declare(const OptionRow& row, std::string& target) {
    if (row.choices.empty()) {
      text(row.flag, row.placeholder, target, row.help);
    } else {
      choice(row.flag, row.placeholder, target, row.help);
    }
  }

  void declare(const OptionRow& row, std::vector<std::string>& target) {
    CLI::Option* option = list(row.flag, row.placeholder, target, row.help);
    option->allow_extra_args(takes_runs_ && row.text == OptionRow::Text::many_paths);
    if (row.text == OptionRow::Text::name) {
      option->delimiter(',');
    }
  }

  void declare(const OptionRow& row, std::optional<std::size_t>& target) {
    number(row.flag, row.placeholder, target, row.range, row.help);
  }

  void declare(const OptionRow& row, bool& target) { flag(row.flag, target, row.help); }

  /// Not among the operands, where CLI11 would read brackets as a list.
  void written(const char* name, const char* help) {
    const auto set = [&target = arguments_.written](const std::string& value) { target = value; };
    command_.add_option_function<std::string>(name, set, help)->option_text(" ");
  }

  void text(const char* name, const char* placeholder, std::string& target, const char* help) {
    add(name, placeholder, help, [name, &target](const std::string& value) {
      if (value.empty()) {
        refuse_usage(fmt::format("{} is empty", name), "give a value, or leave the option out");
      }
      target = value;
    });
  }

  CLI::Option* list(const char* name, const char* placeholder, std::vector<std::string>& target,
                    const char* help) {
    const auto append = [&target](const std::vector<std::string>& values) {
      target.insert(target.end(), values.begin(), values.end());
    };
    return command_.add_option_function<std::vector<std::string>>(name, append, help)
        ->option_text(placeholder)
        ->allow_extra_args(false)
        ->group(group_);
  }

  void number(const char* name, const char* placeholder, std::optional<std::size_t>& target,
              Range range, const char* help) {
    add(name, placeholder, help, [=, &target](const std::string& digits) {
      const auto [end, error] =
          std::from_chars(digits.data(), digits.data() + digits.size(), target.emplace());
      if (error != std::errc() || end != digits.data() + digits.size() || target < range.least ||
          target > range.most) {
        refuse_usage(
            fmt::format("{} does not take '{}'", name, digits),
            range.most == unlimited
                ? fmt::format("give a whole number, {} or more", range.least)
                : fmt::format("give a whole number from {} to {}", range.least, range.most));
      }
    });
  }

  void choice(const char* name, const char* placeholder, std::string& target, const char* usual) {
    const std::vector<std::string> known = choices_of(name);
    add(name, placeholder, fmt::format("{} {}", fmt::join(known, ", "), usual),
        [=, &target](const std::string& value) {
          if (std::ranges::count(known, value) == 0) {
            refuse_usage(fmt::format("{} does not take '{}'", name, value),
                         "give " + ir::quoted_list(known, "or"));
          }
          target = value;
        });
  }

  void flag(const char* name, bool& target, const char* help) {
    command_.add_flag(name, target, help)->group(group_);
  }

  CLI::App& command_;
  Arguments& arguments_;
  const char* group_ = "";
  bool takes_runs_ = false;  // an option may be followed by many paths, as a shell expands them
};

CommandOptions add_command(CLI::App& app, Arguments& arguments, Arguments::Command command,
                           const char* name, const char* description, const char* examples) {
  CLI::App* added = app.add_subcommand(name, description)->footer(examples)->group("Commands");
  added->callback([&arguments, command] { arguments.command = command; });
  return {*added, arguments};
}

}  // namespace

std::vector<std::string> choices_of(std::string_view option) {
  if (option == "--format") {
    return ir::names_in(formats());
  }
  const auto row = std::ranges::find(engine::option_table(), option, &OptionRow::flag);
  return row != engine::option_table().end() ? row->choices : std::vector<std::string>();
}

void declare_commands(CLI::App& app, Arguments& arguments) {
  app.name("crosscheck");
  app.description("Finds the conflicts, duplicates and cycles in a set of requirements.");
  app.allow_extras()->require_subcommand(0, 1)->footer(main_examples);
  app.set_help_flag("-h,--help", "Print this help");
  app.set_version_flag("--version", fmt::format("crosscheck {}", version()), "Print the version");
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.get_formatter()->column_width(22);

  CommandOptions init_options = add_command(
      app, arguments, init, "init", "Start a project from the files that you have", init_examples);
  init_options.operands("FILE",
                        "CSV, xlsx, ReqIF, needs.json, YAML or JSON files, or folders of them");
  init_options.reading();

  CommandOptions run_options =
      add_command(app, arguments, run, "run", "Check a corpus once", run_examples);
  run_options.as_for_run(true);
  run_options.sharding();

  CommandOptions watch_options = add_command(
      app, arguments, watch, "watch", "Check, then check again on every change", watch_examples);
  watch_options.as_for_run(true);
  watch_options.watching();
  watch_options.hide({"--state", "--diff", "--since", "--fail-on"});

  CommandOptions explain_options =
      add_command(app, arguments, explain, "explain",
                  "Show why a rule holds or fails for some records", explain_examples);
  explain_options.operands("RULE_ID", "The rule, and then each record as ID or TYPE@ID");
  explain_options.as_for_run(false);
  explain_options.hide_reporting();
  explain_options.hide({"--only", "--tag", "--max-findings"});

  CommandOptions accept_options = add_command(app, arguments, accept, "accept",
                                              "Waive findings, with a reason", accept_examples);
  accept_options.operands("RULE_ID", "The rule, and then each record as ID or TYPE@ID");
  accept_options.accepting();
  accept_options.as_for_run(false);
  accept_options.hide_reporting();
  accept_options.hide({"--output"});

  CommandOptions diff_options =
      add_command(app, arguments, diff, "diff", "Compare two saved reports", diff_examples);
  diff_options.operands("OLD_NEW", "Two saved jsonl reports");
  diff_options.outputs();
  diff_options.hide({"--stats"});

  add_command(app, arguments, merge_shards, "merge", "Join the shards of a run into its report",
              merge_examples)
      .merging();

  CommandOptions lint_options =
      add_command(app, arguments, lint, "lint", "Check definitions without data", lint_examples);
  lint_options.as_for_run(true);
  lint_options.printing();
  lint_options.hide_reporting();
  lint_options.hide({"--data", "--thesaurus", "--waivers", "--only", "--tag", "--max-findings",
                     "--threads", "--naive"});

  add_command(app, arguments, eval, "eval", "Print the value of an expression", eval_examples)
      .evaluating();
  add_command(app, arguments, match, "match", "Name the conditions that each JSON fact meets",
              match_examples)
      .matching();
  CommandOptions validate_options =
      add_command(app, arguments, validate, "validate", "Run a VLD script on a JSON document",
                  validate_examples);
  validate_options.operands("SCRIPT_DOCUMENT", "The script, and the document");
  validate_options.allowing();
  add_command(app, arguments, generate, "generate",
              "Print what a Clex pattern generates, or make up a corpus", generate_examples)
      .generating();
}

}  // namespace crosscheck::tools
