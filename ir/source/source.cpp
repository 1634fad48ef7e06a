#include "ir/source/source.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "ir/base/utf8.h"
#include "ir/source/encoding.h"

namespace crosscheck::ir {
namespace {

constexpr std::size_t excerpt_reach = 80;  // bytes on either side of the caret
constexpr std::size_t max_errors = 1000;

std::size_t start_of_line(std::string_view text, std::size_t offset) {
  return text.substr(0, offset).find_last_of("\r\n") + 1;
}

std::size_t start_of_character(std::string_view text, std::size_t offset) {
  while (offset > 0 && offset < text.size() && is_continuation_byte(text[offset])) {
    --offset;
  }
  return offset;
}

std::string shown(std::string_view text) {
  std::string spaced(text);
  std::ranges::replace(spaced, '\t', ' ');
  return printable(spaced);
}

void quote_line(Diagnostic& diagnostic, std::string_view text, std::size_t offset,
                std::size_t length) {
  const std::size_t line_begin = start_of_line(text, offset);
  const std::string_view ahead = text.substr(offset, excerpt_reach + 1);
  const std::size_t line_end = offset + std::min(ahead.find_first_of("\r\n"), ahead.size());

  const std::size_t begin = offset - line_begin > excerpt_reach
                                ? start_of_character(text, offset - excerpt_reach)
                                : line_begin;
  const std::size_t end = line_end - offset > excerpt_reach
                              ? std::max(offset, start_of_character(text, offset + excerpt_reach))
                              : line_end;

  const std::string before =
      (begin > line_begin ? "..." : "") + shown(text.substr(begin, offset - begin));
  const std::string_view rest = text.substr(offset, end - offset);
  const std::size_t marked = display_width(shown(rest.substr(0, length)));

  diagnostic.excerpt = before + shown(rest) + (end < line_end ? "..." : "");
  diagnostic.caret =
      std::string(display_width(before), ' ') + '^' + std::string(marked > 0 ? marked - 1 : 0, '~');
}

}  // namespace

Source read_source(const FileSystem& files, const std::string& path, std::size_t limit) {
  std::string text = files.open(path)->read_all(limit);
  if (std::optional<std::string> converted = convert_wide_text(text, path)) {
    text = std::move(*converted);
  }
  text.erase(0, utf8_mark_length(text));

  if (const std::size_t offset = first_invalid_utf8(text); offset != std::string::npos) {
    throw InputError(error_at({path, text}, offset, 1, "the text is not valid UTF-8",
                              "save the file as UTF-8 or UTF-16"));
  }
  return {path, std::move(text)};
}

std::size_t count_line_breaks(std::string_view text, std::size_t begin, std::size_t end) {
  std::size_t count = 0;
  for (std::size_t i = begin; i < end; ++i) {
    const bool lone_return = text[i] == '\r' && (i + 1 == text.size() || text[i + 1] != '\n');
    count += text[i] == '\n' || lone_return ? 1 : 0;
  }
  return count;
}

std::vector<Source> read_sources(const FileSystem& files, const std::vector<std::string>& paths) {
  std::vector<Source> sources;
  std::vector<Diagnostic> errors;
  for (const std::string& path : paths) {
    const auto is_same_file = [&](const Source& source) {
      return files.is_same_file(source.path, path);
    };
    try {
      if (std::ranges::none_of(sources, is_same_file)) {
        sources.push_back(read_source(files, path));
      }
    } catch (const InputError& error) {
      errors.push_back(error.diagnostics().front());
    }
  }

  if (!errors.empty()) {
    throw InputError(std::move(errors));
  }
  return sources;
}

Position SourceView::position_of(std::size_t offset) const {
  const std::size_t line_begin = start_of_line(text, offset);
  return {known_line + count_line_breaks(text, known_offset, offset),
          1 + count_code_points(text.substr(line_begin, offset - line_begin))};
}

Diagnostic error_at(const SourceView& source, std::size_t offset, std::size_t length,
                    std::string message, std::string help) {
  Diagnostic diagnostic = error_in(std::string(source.path), std::move(message), std::move(help));
  const Position position = source.position_of(offset);
  diagnostic.line = position.line;
  diagnostic.column = position.column;

  const std::string_view meant = source.text.substr(offset, length);
  const std::size_t last_line = start_of_line(meant, meant.size());
  diagnostic.end_line = position.line + count_line_breaks(meant, 0, meant.size());
  diagnostic.end_column =
      (last_line == 0 ? position.column : 1) + count_code_points(meant.substr(last_line));

  quote_line(diagnostic, source.text, offset, length);
  return diagnostic;
}

void ErrorLog::add(Span span, std::string message, std::string help) {
  Entry entry{span, std::move(message), std::move(help)};
  if (entries_.size() == max_errors && !entries_.contains(entry)) {
    std::vector<Diagnostic> all = diagnostics();
    all.push_back(error_in({}, "there are too many errors to go on"));
    throw InputError(std::move(all));
  }
  entries_.insert(std::move(entry));
}

std::string ErrorLog::place_of(Span span) const {
  const Source& source = sources_[span.source];
  return fmt::format("{}:{}", source.path, 1 + count_line_breaks(source.text, 0, span.begin));
}

void ErrorLog::throw_if_any() const {
  if (!entries_.empty()) {
    throw InputError(diagnostics());
  }
}

std::vector<Diagnostic> ErrorLog::diagnostics() const {
  std::vector<Diagnostic> all;
  for (const auto& [span, message, help] : entries_) {
    const Source& source = sources_[span.source];
    all.push_back(
        error_at({source.path, source.text}, span.begin, span.end - span.begin, message, help));
  }
  return all;
}

}  // namespace crosscheck::ir
