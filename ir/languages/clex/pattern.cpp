#include "ir/languages/clex/pattern.h"

#include <utility>

#include <fmt/core.h>

#include "ir/languages/clex/check.h"
#include "ir/languages/clex/parse.h"

namespace crosscheck::ir::clex {

Diagnostic Pattern::error_at(Span span, std::string message, std::string help) const {
  return ir::error_at({source.path, source.text}, span.begin, span.end - span.begin,
                      std::move(message), std::move(help));
}

Diagnostic Pattern::capture_without_value(const Operand& reference) const {
  return error_at(reference.span, fmt::format("capture {} has no value yet", reference.capture),
                  "a capture must run before it is used: put it earlier, and outside any group "
                  "that may repeat 0 times");
}

Diagnostic Pattern::empty_range(const Unit& unit, std::int64_t low, std::int64_t high) const {
  if (unit.kind == UnitKind::string) {
    return error_at(unit.span,
                    fmt::format("the least length, {}, is above the greatest, {}", low, high),
                    "write the lesser first; a length that is left out is 1 or 12");
  }
  return error_at(unit.span, fmt::format("the minimum, {}, is above the maximum, {}", low, high),
                  "write the lesser bound first");
}

Diagnostic Pattern::no_characters(const Unit& unit) const {
  return error_at(unit.span, "the string has no characters to choose from",
                  "list some between the quotes");
}

Pattern compile(Source source) {
  Pattern pattern;
  pattern.source = std::move(source);
  parse(pattern);
  check(pattern);
  return pattern;
}

}  // namespace crosscheck::ir::clex
