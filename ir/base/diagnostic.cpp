#include "ir/diagnostic.h"

#include <string_view>
#include <utility>

#include <fmt/core.h>

#include "ir/base/utf8.h"

namespace crosscheck {

std::string place_of(const Diagnostic& diagnostic) {
  std::string place = diagnostic.path.empty() ? "crosscheck" : ir::printable(diagnostic.path);
  if (diagnostic.line != 0) {
    place += fmt::format(":{}", diagnostic.line);
  }
  if (diagnostic.column != 0) {
    place += fmt::format(":{}", diagnostic.column);
  }
  return place;
}

const char* name_of(Severity severity) {
  switch (severity) {
    case Severity::note:
      return "note";
    case Severity::warning:
      return "warning";
    case Severity::error:
      break;
  }
  return "error";
}

std::optional<Severity> severity_named(std::string_view name) {
  for (const Severity severity : {Severity::note, Severity::warning, Severity::error}) {
    if (name == name_of(severity)) {
      return severity;
    }
  }
  return std::nullopt;
}

std::string render(const Diagnostic& diagnostic, bool colour) {
  const auto styled = [colour](std::string_view style, std::string_view text) {
    return colour ? fmt::format("\x1b[{}m{}\x1b[0m", style, text) : std::string(text);
  };
  const char* tint = diagnostic.severity == Severity::error ? "1;31" : "1;33";

  std::string text =
      fmt::format("{}: {}: {}\n", styled("1", place_of(diagnostic)),
                  styled(tint, name_of(diagnostic.severity)), ir::printable(diagnostic.message));
  if (!diagnostic.caret.empty()) {
    text += fmt::format("{:>6} | {}\n", diagnostic.line, diagnostic.excerpt);
    text += fmt::format("{:>{}} | {}\n", "",
                        std::max<std::size_t>(6, std::to_string(diagnostic.line).size()),
                        styled(tint, diagnostic.caret));
  }
  if (!diagnostic.help.empty()) {
    text += fmt::format("  {}: {}\n", styled("1;36", "help"), ir::printable(diagnostic.help));
  }
  return text;
}

InputError::InputError(Diagnostic diagnostic) : InputError(std::vector{std::move(diagnostic)}) {}

InputError::InputError(std::vector<Diagnostic> diagnostics) : diagnostics_(std::move(diagnostics)) {
  for (const Diagnostic& diagnostic : diagnostics_) {
    text_ += render(diagnostic);
  }
}

}  // namespace crosscheck
