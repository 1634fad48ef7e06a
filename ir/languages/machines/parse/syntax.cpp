#include "ir/languages/machines/parse/syntax.h"

#include <fmt/core.h>

namespace crosscheck::ir::machines {

void refuse_repeated(ErrorLog& errors, const Name& name) {
  errors.abandon(name.span, fmt::format("'{}' is named twice here", name.text), "");
}

void refuse_redefined(ErrorLog& errors, const Name& name, Span first) {
  errors.abandon(name.span,
                 fmt::format("'{}' is already defined at {}", name.text, errors.place_of(first)),
                 "rename or remove one of the two");
}

}  // namespace crosscheck::ir::machines
