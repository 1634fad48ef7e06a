#include "ir/base/error.h"

#include <utility>

namespace crosscheck::ir {

Diagnostic error_in(std::string path, std::string message, std::string help) {
  Diagnostic diagnostic;
  diagnostic.path = std::move(path);
  diagnostic.message = std::move(message);
  diagnostic.help = std::move(help);
  return diagnostic;
}

Diagnostic as_warning(Diagnostic diagnostic) {
  diagnostic.severity = Severity::warning;
  return diagnostic;
}

}  // namespace crosscheck::ir
