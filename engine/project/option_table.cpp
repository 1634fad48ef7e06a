#include "engine/project/option_table.h"

#include "ir/source/source.h"

namespace crosscheck::engine {
namespace {

using Given = GivenOptions;
using Group = OptionRow::Group;
using Text = OptionRow::Text;

template <auto from, auto to>
void add_to_project(const Given& given, ProjectFile& file) {
  (file.project.*to).insert((file.project.*to).end(), (given.*from).begin(), (given.*from).end());
}

template <auto from, auto to>
void set_in_project(const Given& given, ProjectFile& file) {
  file.project.*to = given.*from;
}

template <auto from, auto to>
void set_number(const Given& given, ProjectFile& file) {
  file.options.*to = *(given.*from);
}

void set_constants(const Given& given, ProjectFile& file) {
  for (const std::string& constant : given.constants) {
    const std::size_t equals = constant.find('=');
    if (equals == std::string::npos) {
      throw InputError(
          ir::error_in({}, "--set does not take '" + constant + "'", "write it as NAME=VALUE"));
    }
    file.project.constants[constant.substr(0, equals)] = constant.substr(equals + 1);
  }
}

/// Names and tags are one choice of rules, so either replaces both.
void select_by_name_or_tag(const Given& given, ProjectFile& file) {
  file.project.only = given.only;
  file.project.tags = given.tags;
}

std::vector<OptionRow> make_option_table() {
  return {
      {.flag = "--model",
       .placeholder = "FILE",
       .help = "Definitions of types; may be repeated",
       .key = "definitions",
       .shard_key = "definitions",
       .member = &Given::definitions,
       .text = Text::many_paths,
       .apply = add_to_project<&Given::definitions, &Project::definitions>},
      {.flag = "--rules",
       .placeholder = "FILE",
       .help = "Definitions of rules; may be repeated",
       .member = &Given::definitions,
       .text = Text::many_paths},
      {.flag = "--data",
       .placeholder = "PATH",
       .help = "A file, a folder to search, or a glob; may be repeated",
       .key = "data",
       .shard_key = "data",
       .member = &Given::data,
       .text = Text::many_paths,
       .apply = add_to_project<&Given::data, &Project::data>},
      {.flag = "--set",
       .placeholder = "NAME=VALUE",
       .help = "Gives a machine's constant its value; may be repeated",
       .shard_key = "set",
       .member = &Given::constants,
       .apply = set_constants},
      {.flag = "--thesaurus",
       .placeholder = "DIR",
       .help = "Holds the files 'synonym' and 'antonym' [WordNet]",
       .key = "thesaurus",
       .shard_key = "thesaurus",
       .member = &Given::thesaurus,
       .text = Text::path,
       .apply = set_in_project<&Given::thesaurus, &Project::thesaurus>},
      {.flag = "--waivers",
       .placeholder = "FILE",
       .help = "The accepted findings [crosscheck-waivers.toml]",
       .key = "waivers",
       .shard_key = "waivers",
       .member = &Given::waivers,
       .text = Text::path,
       .apply = set_in_project<&Given::waivers, &Project::waivers>},
      {.flag = "--allow-read",
       .placeholder = "PATH",
       .help = "Lets scripts and machines read this, outside the project; may be repeated",
       .key = "allow_read",
       .shard_key = "allow_read",
       .member = &Given::readable,
       .text = Text::path,
       .apply = add_to_project<&Given::readable, &Project::readable>},

      {.flag = "--only",
       .placeholder = "RULE",
       .help = "Check just this rule; may be repeated",
       .group = Group::checking,
       .key = "options.only",
       .shard_key = "only",
       .member = &Given::only,
       .text = Text::name,
       .apply = select_by_name_or_tag},
      {.flag = "--tag",
       .placeholder = "TAG",
       .help = "Check just the rules with this tag; may be repeated",
       .group = Group::checking,
       .key = "options.tags",
       .shard_key = "tags",
       .member = &Given::tags,
       .text = Text::name,
       .apply = select_by_name_or_tag},
      {.flag = "--max-length",
       .placeholder = "K",
       .help = "Longest sequence given to a list rule [4]",
       .group = Group::checking,
       .key = "options.max_length",
       .shard_key = "max_length",
       .member = &Given::max_length,
       .range = {1, Options::longest_list},
       .apply = set_number<&Given::max_length, &Options::max_length>},
      {.flag = "--max-findings",
       .placeholder = "N",
       .help = "For each rule; past it the rule is incomplete [10000000]",
       .group = Group::checking,
       .key = "options.max_findings",
       .shard_key = "max_findings",
       .member = &Given::max_findings,
       .range = {1},
       .apply = set_number<&Given::max_findings, &Options::max_findings>},
      {.flag = "--threads",
       .placeholder = "N",
       .help = "The output is the same for any number [all cores]",
       .group = Group::checking,
       .key = "options.threads",
       .member = &Given::threads,
       .range = {1, Options::max_threads},
       .apply = set_number<&Given::threads, &Options::threads>},
      {.flag = "--naive",
       .help = "Try every tuple: slow, and the reference for the planner",
       .group = Group::checking,
       .shard_key = "naive",
       .member = &Given::naive,
       .apply = [](const Given& given, ProjectFile& file) { file.options.naive = given.naive; }},

      {.flag = "--report",
       .placeholder = "FILE",
       .help = "Also write this, by its ending or as FORMAT=FILE; may be repeated",
       .group = Group::output,
       .key = "options.reports",
       .member = &Given::reports,
       .text = Text::report,
       .apply = [](const Given& given, ProjectFile& file) { file.reports = given.reports; }},
      {.flag = "--show",
       .placeholder = "N",
       .help = "Findings listed for each rule in text and markdown; 0 for all [10]",
       .group = Group::output,
       .key = "options.show",
       .member = &Given::shown,
       .apply = [](const Given& given, ProjectFile& file) { file.show = given.shown; }},
      {.flag = "--fail-on",
       .placeholder = "LEVEL",
       .help = "[error]",
       .group = Group::output,
       .key = "options.fail_on",
       .member = &Given::fail_on,
       .choices = {"note", "warning", "error", "never"},
       .apply = [](const Given& given,
                   ProjectFile& file) { file.fail_on = severity_named(given.fail_on); }},

      {.flag = "--state",
       .placeholder = "DIR",
       .help = "Keep state there, and check only what changed since the last run",
       .group = Group::changes,
       .key = "options.state",
       .member = &Given::state,
       .text = Text::path,
       .apply = set_in_project<&Given::state, &Project::state>},
  };
}

bool is_given(const OptionRow& row, const Given& given) {
  static const Given nothing;
  return std::visit([&](auto member) { return given.*member != nothing.*member; }, row.member);
}

}  // namespace

std::span<const OptionRow> option_table() {
  static const std::vector<OptionRow> table = make_option_table();
  return table;
}

void apply_options(const GivenOptions& given, ProjectFile& file) {
  for (const OptionRow& row : option_table()) {
    if (row.apply != nullptr && is_given(row, given)) {
      row.apply(given, file);
    }
  }
}

}  // namespace crosscheck::engine
