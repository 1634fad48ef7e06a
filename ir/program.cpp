#include "ir/program.h"

#include <algorithm>

#include <fmt/core.h>

namespace crosscheck::ir {

std::string Program::describe(Fault fault) const {
  const Span span = sites[fault.site()];
  const Position position = position_of(span);
  return fmt::format("{} at {}:{}:{}", ir::describe(fault.kind()), sources[span.source].path,
                     position.line, position.column);
}

std::optional<std::size_t> Program::find_rule(const std::string& name) const {
  const auto found = std::ranges::lower_bound(rules, name, {}, &Rule::name);
  return found != rules.end() && found->name == name ? std::optional(found - rules.begin())
                                                     : std::nullopt;
}

Position Program::position_of(Span span) const {
  const Source& source = sources[span.source];
  return SourceView{source.path, source.text}.position_of(span.begin);
}

}  // namespace crosscheck::ir
