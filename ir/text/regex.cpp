#include "ir/text/regex.h"

#include <re2/re2.h>

#include "ir/text/utf8.h"

namespace crosscheck::ir {

Regex::Regex(const std::string& pattern)
    : compiled_(std::make_shared<re2::RE2>(pattern, re2::RE2::Quiet)) {}

std::optional<std::string> Regex::problem() const {
  constexpr std::size_t longest = 200;  // RE2 may quote the whole pattern
  return compiled_->ok() ? std::nullopt : std::optional(abbreviate(compiled_->error(), longest));
}

bool Regex::occurs_in(std::string_view text) const {
  return re2::RE2::PartialMatch({text.data(), text.size()}, *compiled_);
}

bool Regex::is_all_of(std::string_view text) const {
  return re2::RE2::FullMatch({text.data(), text.size()}, *compiled_);
}

void Regex::for_each_match(std::string_view text,
                           const std::function<bool(std::string_view)>& visit) const {
  const auto splits_character = [&](std::size_t offset) {
    return offset < text.size() && is_continuation_byte(text[offset]);
  };

  re2::StringPiece match;
  std::size_t last_end = std::string_view::npos;
  for (std::size_t at = 0;
       at <= text.size() && compiled_->Match({text.data(), text.size()}, at, text.size(),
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
