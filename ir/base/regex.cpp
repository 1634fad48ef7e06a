#include "ir/base/regex.h"

#include <mutex>

#include <re2/re2.h>

#include "ir/base/regex_filter.h"
#include "ir/base/utf8.h"

namespace crosscheck::ir {

struct Regex::Compiled {
  explicit Compiled(const std::string& pattern) : automaton(pattern, re2::RE2::Quiet) {}

  /// The filter is made on first use, since most patterns of a large matcher never need one.
  bool may_match(std::string_view text) {
    std::call_once(has_filter, [&] {
      filter = automaton.ok() ? RegexFilter(automaton.pattern()) : RegexFilter();
    });
    return filter.may_match(text);
  }

  re2::RE2 automaton;
  std::once_flag has_filter;
  RegexFilter filter;
};

Regex::Regex(const std::string& pattern) : compiled_(std::make_shared<Compiled>(pattern)) {}

std::optional<std::string> Regex::problem() const {
  constexpr std::size_t longest = 200;  // RE2 may quote the whole pattern
  return compiled_->automaton.ok()
             ? std::nullopt
             : std::optional(abbreviate(compiled_->automaton.error(), longest));
}

bool Regex::occurs_in(std::string_view text) const {
  return re2::RE2::PartialMatch({text.data(), text.size()}, compiled_->automaton);
}

bool Regex::is_all_of(std::string_view text) const {
  return re2::RE2::FullMatch({text.data(), text.size()}, compiled_->automaton);
}

void Regex::for_each_match(std::string_view text,
                           const std::function<bool(std::string_view)>& visit) const {
  const auto splits_character = [&](std::size_t offset) {
    return offset < text.size() && is_continuation_byte(text[offset]);
  };

  if (!compiled_->may_match(text)) {
    return;
  }

  re2::StringPiece match;
  std::size_t last_end = std::string_view::npos;
  for (std::size_t at = 0;
       at <= text.size() && compiled_->automaton.Match({text.data(), text.size()}, at, text.size(),
                                                       re2::RE2::UNANCHORED, &match, 1);) {
    const auto begin = static_cast<std::size_t>(match.data() - text.data());
    const std::size_t end = begin + match.size();
    at = match.empty() ? end + 1 : end;

    // `\B` and `\C` know only bytes.
    if (end == last_end || splits_character(begin) || splits_character(end)) {
      continue;
    }
    last_end = end;
    if (!visit(text.substr(begin, end - begin))) {
      return;
    }
  }
}

}  // namespace crosscheck::ir
