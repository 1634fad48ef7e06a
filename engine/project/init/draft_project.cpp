// draft_project of engine/project.h: from a survey of the files to the texts of a new project.

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "engine/project.h"
#include "engine/project/init/model_builder.h"
#include "engine/project/init/side_sheets.h"
#include "engine/project/toml.h"
#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "ir/source/source.h"
#include "storage/readers/headers.h"

namespace crosscheck {

namespace engine {
extern const std::string_view starter_rules;  // the build embeds starter_rules.txt
}

namespace {

using engine::ColumnSurvey;
using engine::Group;
using engine::Roles;
using engine::toml_string;
using engine::toml_strings;

std::string unused_name(const std::string& stem) {
  std::string name = stem + ".txt";
  std::error_code ignored;
  for (int number = 2; std::filesystem::exists(std::filesystem::symlink_status(name, ignored));
       ++number) {
    name = fmt::format("{}-{}.txt", stem, number);
  }
  return name;
}

std::string one_or_many(const std::vector<std::string>& texts) {
  return texts.size() == 1 ? toml_string(texts.front()) : toml_strings(texts);
}

std::string as_toml(const DataSource& source) {
  std::string text = fmt::format("\n[[source]]\npath = {}\n", one_or_many(source.paths));
  for (const auto& [key, value] : {std::pair("type", source.type),
                                   {"format", source.format},
                                   {"encoding", source.encoding},
                                   {"separator", source.separator}}) {
    text += value.empty() ? "" : fmt::format("{} = {}\n", key, toml_string(value));
  }
  text += source.sheets.empty() ? "" : fmt::format("sheets = {}\n", toml_strings(source.sheets));
  text += source.header_row == 0 ? "" : fmt::format("header_row = {}\n", source.header_row);
  text += source.numbered ? "numbered = true\n" : "";

  text += "\n[source.columns]  # field = \"column\"\n";
  for (const bool is_main : {true, false}) {
    for (const auto& [field, columns] : source.columns) {
      text += is_main == (field == "id" || field == "text")
                  ? fmt::format("{} = {}\n", engine::toml_key(field), one_or_many(columns))
                  : "";
    }
  }
  return text;
}

std::string as_toml(const std::vector<Group>& groups, const std::vector<std::string>& definitions) {
  std::string text = fmt::format(R"(# What 'crosscheck run' checks. Paths are relative to this file.
version = 1
definitions = {}

[options]
fail_on = "error"  # or "warning", "note", "never"
)",
                                 toml_strings(definitions));
  for (const Group& group : groups) {
    text += as_toml(group.source);
  }
  return text;
}

std::string describe(const Group& group, const Roles& roles, const engine::Ids& ids) {
  const auto line = [](const char* what, const std::string& guess) {
    return fmt::format("  {:<10}{}\n", what, ir::printable(guess));
  };
  const auto names = [](const std::vector<const ColumnSurvey*>& columns) {
    std::string text;
    for (const ColumnSurvey* column : columns) {
      text += (text.empty() ? "" : ", ") + toml_string(column->name);
    }
    return text.empty() ? "none found" : text;
  };

  std::string text = fmt::format("{}: {}\n", ir::printable(group.title),
                                 ir::counted(engine::count_requirements(group, roles), "record"));
  if (const std::string& encoding = group.first_document->guessed_encoding; !encoding.empty()) {
    text += line("encoding", encoding + ", a guess; set 'encoding' if letters look wrong");
  }
  if (group.first_sheet->lacks_header) {
    text += line("header", "none found; give --header-row if there is one");
  } else if (group.first_sheet->header_line > 1) {
    text += line("header", fmt::format("row {}", group.first_sheet->header_line));
  }
  if (roles.id != nullptr) {
    text += line("ID",
                 names({roles.id}) +
                     (roles.other_ids.empty() ? "" : "; links also use " + names(roles.other_ids)));
  } else {
    text += line("ID", group.has_keys() ? "each record's own name"
                                        : "none found, so the records are numbered");
  }
  text += line("text", names(roles.texts)) + line("links", names(roles.links));
  for (const ColumnSurvey* column : roles.links) {
    if (const engine::LinkCount count = engine::count_links(*column, ids);
        count.all > 0 && count.resolved == 0 && roles.other_ids.empty()) {
      text +=
          line("", fmt::format("no link of {} leads to these files; add the file that it refers to",
                               toml_string(column->name)));
    }
  }
  return text;
}

std::vector<Roles> guess_ids(const std::vector<Group>& groups, const DataSource& given) {
  std::vector<Roles> roles(groups.size());
  for (std::size_t i = 0; i < groups.size(); ++i) {
    roles[i].id = engine::guess_id(groups[i], given);
  }
  if (!given.columns.contains("id")) {
    for (std::size_t i = 0; i < groups.size(); ++i) {
      engine::Ids of_others;
      for (std::size_t other = 0; other < groups.size(); ++other) {
        if (other != i) {
          groups[other].add_values(roles[other].id, of_others);
        }
      }
      roles[i].id = engine::own_id(groups[i], roles[i].id, of_others);
    }
  }
  return roles;
}

void refuse_unknown_columns(const std::vector<Group>& groups, const DataSource& given) {
  std::vector<std::string> known;
  for (const Group& group : groups) {
    std::ranges::transform(group.columns, std::back_inserter(known), &ColumnSurvey::name);
  }
  for (const auto& [field, names] : given.columns) {
    if (std::ranges::count(known, storage::field_name_for(names.front()),
                           storage::field_name_for) == 0) {
      throw InputError(ir::error_in(groups.front().title,
                                    fmt::format("there is no column '{}'", names.front()),
                                    ir::suggest(names.front(), known, "the columns are", "")));
    }
  }
}

}  // namespace

ProjectDraft draft_project(const DataSource& given) {
  engine::Survey survey = engine::survey(given);
  std::vector<Group>& groups = survey.groups;
  ProjectDraft draft;
  refuse_unknown_columns(groups, given);
  draft.guesses = engine::drop_side_sheets(groups, given);

  std::vector<Roles> roles = guess_ids(groups, given);
  engine::Ids ids;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    roles[i].texts = engine::guess_texts(groups[i], roles[i].id, given);
    groups[i].add_values(roles[i].id, ids);
  }

  engine::ModelBuilder model;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    roles[i].links = engine::guess_links(groups[i], roles[i], ids);
    roles[i].other_ids = engine::guess_other_ids(groups[i], roles[i], ids);
    model.add(groups[i], roles[i]);
    draft.guesses += describe(groups[i], roles[i], ids) + '\n';
  }
  for (Group& group : groups) {
    model.pin_columns(group);
  }
  if (!model.headings().empty()) {
    draft.guesses +=
        fmt::format("A record counts as a heading if {}\n\n",
                    ir::printable(fmt::to_string(fmt::join(model.headings(), " || "))));
  }
  for (const std::string& column : model.ambiguous()) {
    draft.guesses += fmt::format(
        "{} is kept as text: its numbers could have a decimal mark or a separator of thousands.\n"
        "To use them, set 'decimal' in its source, and make its field a float.\n\n",
        ir::printable(column));
  }

  const std::vector definitions{unused_name("model"), unused_name("rules")};
  draft.files = {{definitions[0], model.text()},
                 {definitions[1], std::string(engine::starter_rules)},
                 {project_file_name, as_toml(groups, definitions)}};
  return draft;
}

}  // namespace crosscheck
