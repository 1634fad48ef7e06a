#include <deque>
#include <filesystem>

#include <fmt/format.h>

#include "engine/project.h"
#include "ir/source/source.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/job/job.h"

namespace crosscheck::tools {

ExitCode init(const Arguments& arguments, Console& /*console*/) {
  if (arguments.operands.empty()) {
    refuse_usage("init takes the files that hold your requirements",
                 "write 'crosscheck init export.csv'");
  }
  if (std::error_code ignored;
      std::filesystem::exists(std::filesystem::symlink_status(project_file_name, ignored))) {
    throw InputError(ir::error_in(project_file_name, "this folder has a project already",
                                  "add a [[source]] to it, or start in another folder"));
  }

  DataSource source = arguments.source;
  source.paths = arguments.operands;
  source.header_row = arguments.header_row.value_or(0);
  source.separator =
      source.separator == "tab" || source.separator == "\\t" ? "\t" : source.separator;
  if (!source.separator.empty() && !is_separator(source.separator)) {
    refuse_usage(fmt::format("--separator does not take '{}'", source.separator),
                 "give one character, or 'tab'");
  }
  for (const auto& [field, column] :
       {std::pair("id", arguments.id_column), {"text", arguments.text_column}}) {
    if (!column.empty()) {
      source.columns[field] = {column};
    }
  }

  // The project file comes last, so that there is none without its definitions.
  const ProjectDraft draft = draft_project(source);
  std::deque<Output> files;
  for (const auto& [name, text] : draft.files) {
    files.emplace_back(name).write(text);
  }
  for (Output& file : files) {
    file.commit();
  }

  Output output("");
  output.write(
      fmt::format("{}Wrote {} (which column is which), {} (the fields) and {} (starter "
                  "rules).\nNext: crosscheck run\n",
                  draft.guesses, draft.files[2].name, draft.files[0].name, draft.files[1].name));
  output.commit();
  return ExitCode::passed;
}

}  // namespace crosscheck::tools
