#include "engine/check/rule_selection.h"

#include <algorithm>

#include <fmt/format.h>

#include "ir/base/wording.h"

namespace crosscheck::engine {
namespace {

std::vector<std::string> all_names(const ir::Program& program) {
  std::vector<std::string> names;
  for (const ir::Rule& rule : program.rules) {
    names.push_back(rule.name);
  }
  names.insert(names.end(), {ir::dangling_link_rule, ir::duplicate_id_rule});
  return names;
}

void add_tagged(const ir::Program& program, const std::string& tag,
                std::vector<std::string>& names) {
  std::set<std::string> known;
  for (const ir::Rule& rule : program.rules) {
    known.insert(rule.tags.begin(), rule.tags.end());
    if (std::ranges::count(rule.tags, tag) > 0) {
      names.push_back(rule.name);
    }
  }
  if (!known.contains(tag)) {
    throw InputError(ir::error_in({}, fmt::format("no rule has the tag '{}'", tag),
                                  ir::suggest(tag, std::vector(known.begin(), known.end()),
                                              "the tags are", "give rules tags with @tags")));
  }
}

}  // namespace

std::string rule_named(const ir::Program& program, const std::string& name) {
  if (program.find_rule(name) || ir::is_built_in(name)) {
    return name;
  }
  const auto found = std::ranges::find(program.rules, name, &ir::Rule::id);
  if (name.empty() || found == program.rules.end()) {
    throw InputError(ir::error_in({}, fmt::format("there is no rule '{}'", name),
                                  ir::suggest(name, all_names(program), "the rules are", "")));
  }
  return found->name;
}

std::set<std::string> select_rules(const ir::Program& program, const Project& project) {
  std::vector<std::string> pending = project.only.empty() && project.tags.empty()
                                         ? all_names(program)
                                         : std::vector<std::string>();
  for (const std::string& name : project.only) {
    pending.push_back(rule_named(program, name));
  }
  for (const std::string& tag : project.tags) {
    add_tagged(program, tag, pending);
  }

  std::set<std::string> selected;
  while (!pending.empty()) {
    const auto [name, is_new] = selected.insert(pending.back());
    pending.pop_back();
    if (const std::optional<std::size_t> rule = is_new ? program.find_rule(*name) : std::nullopt) {
      std::ranges::copy(program.rules[*rule].depends_on, std::back_inserter(pending));
      std::ranges::copy(program.rules[*rule].runs_after, std::back_inserter(pending));
    }
  }
  return selected;
}

}  // namespace crosscheck::engine
