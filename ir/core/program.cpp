#include "ir/core/program.h"

#include <algorithm>

#include <fmt/core.h>

namespace crosscheck::ir {

std::string Program::describe(Fault fault) const {
  return fmt::format("{} at {}", ir::describe(fault.kind()), place_of(sites[fault.site()].mark));
}

std::string Program::place_of(Span span) const {
  const Position position = position_of(span);
  return fmt::format("{}:{}:{}", sources[span.source].path, position.line, position.column);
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

std::string_view Program::text_of(Span span) const {
  return std::string_view(sources[span.source].text).substr(span.begin, span.end - span.begin);
}

}  // namespace crosscheck::ir
