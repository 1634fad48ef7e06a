#include "ir/program.h"

#include <fmt/core.h>

namespace crosscheck::ir {

std::string Program::describe(Fault fault) const {
  const Span span = sites[fault.site()];
  const Position position = position_of(span);
  return fmt::format("{} at {}:{}:{}", ir::describe(fault.kind()), sources[span.source].path,
                     position.line, position.column);
}

Position Program::position_of(Span span) const {
  const Source& source = sources[span.source];
  return SourceView{source.path, source.text}.position_of(span.begin);
}

}  // namespace crosscheck::ir
