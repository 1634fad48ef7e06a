#include "tools/cli/job/origin.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <stdexcept>

#include "engine/project.h"
#include "tools/cli/job/job.h"

namespace crosscheck::tools {
namespace {

namespace fs = std::filesystem;

/// Calls `visit(key, member)` for each argument that bears on what is found.
template <class SomeArguments, class Visit>
void for_each_input(SomeArguments& arguments, Visit visit) {
  visit("project", arguments.project_path);
  for (const engine::OptionRow& row : engine::option_table()) {
    if (!row.shard_key.empty()) {
      std::visit([&](auto member) { visit(row.shard_key, arguments.*member); }, row.member);
    }
  }
}

Value to_value(const std::string& text) {
  return text;
}

Value to_value(bool flag) {
  return flag;
}

Value to_value(const std::vector<std::string>& texts) {
  return Value::array({texts.begin(), texts.end()});
}

Value to_value(const std::optional<std::size_t>& number) {
  return number ? Value(static_cast<std::int64_t>(*number)) : Value();
}

void assign(std::string& text, const Value& value) {
  text = value.string();
}

void assign(bool& flag, const Value& value) {
  flag = value.boolean();
}

void assign(std::vector<std::string>& texts, const Value& value) {
  for (std::size_t i = 0; i < value.size(); ++i) {
    texts.emplace_back(value.at(i).string());
  }
}

void assign(std::optional<std::size_t>& number, const Value& value) {
  if (value.kind() != Value::Kind::null) {
    number = static_cast<std::size_t>(value.integer());
  }
}

bool is_project_here(const Arguments& arguments) {
  std::vector<std::string> named = arguments.definitions;
  if (named.empty() || !arguments.project_path.empty()) {
    named.push_back(arguments.project_path.empty() ? project_file_name : arguments.project_path);
  }
  std::error_code ignored;
  return std::ranges::any_of(named, [](const fs::path& path) { return path.is_relative(); }) &&
         std::ranges::all_of(named,
                             [&](const fs::path& path) { return fs::exists(path, ignored); });
}

void make_outputs_absolute(Arguments& arguments) {
  const auto absolute = [](const std::string& path) {
    return path.empty() || path == "-" ? path : fs::absolute(path).string();
  };
  for (std::string* path : {&arguments.output, &arguments.stats, &arguments.state}) {
    *path = absolute(*path);
  }
  for (std::string& report : arguments.reports) {
    const auto [format, path] = parse_destination(report);
    report = format + '=' + absolute(path);
  }
}

}  // namespace

Value origin_of(Arguments arguments, const Project& project) {
  if (arguments.project_path.empty() && project.file != project_file_name) {
    arguments.project_path = project.file;  // it was found in a folder above
  }
  std::vector<std::pair<std::string, Value>> members;
  members.emplace_back("folder", fs::current_path().string());
  for_each_input(arguments, [&](std::string_view key, const auto& member) {
    members.emplace_back(key, to_value(member));
  });
  return Value::object(members);
}

void return_to_origin(const Value& origin, Arguments& arguments) {
  std::string folder;
  try {
    assign(folder, origin.find("folder").value_or(Value()));
    for_each_input(arguments, [&](std::string_view key, auto& member) {
      assign(member, origin.find(key).value_or(Value()));
    });
  } catch (const std::invalid_argument&) {
    refuse_usage("these shards do not say where their project is",
                 "merge them with the program that wrote them");
  }

  std::error_code ignored;
  if (!is_project_here(arguments) && fs::is_directory(folder, ignored) &&
      !fs::equivalent(folder, ".", ignored)) {
    make_outputs_absolute(arguments);
    fs::current_path(folder);
  }
}

}  // namespace crosscheck::tools
