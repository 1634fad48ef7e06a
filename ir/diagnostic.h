// What Crosscheck says about bad input. Part of the public API.
#pragma once

#include <cstddef>
#include <exception>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace crosscheck {

/// The weight of a diagnostic or a finding, in rising order.
enum class Severity { note, warning, error };

const char* name_of(Severity severity);
std::optional<Severity> severity_named(std::string_view name);

struct Diagnostic {
  Severity severity = Severity::error;
  std::string path;        ///< Empty if no file is at fault.
  std::size_t line = 0;    ///< From 1; 0 if the file as a whole is meant.
  std::size_t column = 0;  ///< From 1, in code points; 0 if only the line is known.
  std::string message;     ///< The cause.
  std::string help;        ///< The fix; may be empty.
  std::string excerpt;     ///< The line, or a window on it, safe to print; may be empty.
  std::string caret;       ///< To print below the excerpt.

  /// Just past what is meant; 0 if that is not known.
  std::size_t end_line = 0;
  std::size_t end_column = 0;
};

/// "FILE:LINE:COLUMN", as far as they are known.
std::string place_of(const Diagnostic& diagnostic);

/// Formats "FILE:LINE:COLUMN: error: cause", the excerpt and the fix, each ending in a line break.
std::string render(const Diagnostic& diagnostic, bool colour = false);

/// Definitions or data cannot be used. Holds at least one error, and any warnings found with it.
class InputError : public std::exception {
 public:
  explicit InputError(Diagnostic diagnostic);
  explicit InputError(std::vector<Diagnostic> diagnostics);

  const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }

  /// All the diagnostics, rendered.
  const char* what() const noexcept override { return text_.c_str(); }

 private:
  std::vector<Diagnostic> diagnostics_;
  std::string text_;
};

/// The caller has asked for the work to stop. See Checker::set_stop_token.
class Cancelled : public std::exception {
 public:
  const char* what() const noexcept override { return "the check was cancelled"; }
};

}  // namespace crosscheck
