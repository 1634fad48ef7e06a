#include "tools/report/exchange/markdown_text.h"

#include <algorithm>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "tools/report/exchange/phrases.h"

namespace crosscheck::tools::exchange {
namespace {

bool is_digit(char byte) {
  return byte >= '0' && byte <= '9';
}

/// Nothing outside ASCII has a meaning in Markdown.
bool is_letter(char byte) {
  return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') ||
         static_cast<unsigned char>(byte) >= 0x80;
}

bool might_name_a_commit(std::string_view word) {
  constexpr std::size_t shortest_hash = 7;
  std::size_t run = 0;
  return std::ranges::any_of(word, is_digit) && std::ranges::any_of(word, [&](char byte) {
           const bool is_hex =
               is_digit(byte) || (byte >= 'a' && byte <= 'f') || (byte >= 'A' && byte <= 'F');
           run = is_hex ? run + 1 : 0;
           return run == shortest_hash;
         });
}

/// `word` has no punctuation around it.
bool is_ordinary(std::string_view word) {
  for (std::size_t i = 0; i < word.size(); ++i) {
    if (is_letter(word[i]) || is_digit(word[i])) {
      continue;
    }
    if (i == 0 || i + 1 == word.size()) {
      return false;
    }

    // "GH-12" is a reference, and "www.example" an address; but "3.5" and "e.g" are neither.
    const bool is_harmless =
        word[i] == '\'' || word[i] == '/' || word[i] == ',' ||
        (word[i] == '-' && is_letter(word[i + 1])) ||
        (word[i] == '.' && (i == 1 || (is_digit(word[i - 1]) && is_digit(word[i + 1]))));
    if (!is_harmless) {
      return false;
    }
  }
  return !word.empty() && !might_name_a_commit(word);
}

bool is_inert(std::string_view word, bool is_first) {
  const std::size_t begin = std::min(word.find_first_not_of("(\"'"), word.size());
  const std::size_t end = std::max(word.find_last_not_of(".,;:?!%)\"'") + 1, begin);
  const std::string_view bare = word.substr(begin, end - begin);

  // "1." would start a list, and "www." an address.
  const bool starts_something = (is_first && is_digit(word.front())) || bare == "www";
  return is_ordinary(bare) && !(starts_something && end < word.size());
}

std::string span(std::string_view line) {
  // Parsers limit the length of a fence, so a longer run of backticks is broken by spaces.
  constexpr std::size_t longest_run = 16;
  std::string content;
  std::size_t run = 0;
  std::size_t longest = 0;
  for (const char byte : line) {
    run = byte == '`' ? run + 1 : 0;
    if (run > longest_run) {
      content += ' ';
      run = 1;
    }
    content += byte;
    longest = std::max(longest, run);
  }
  return fmt::format("{0}{1}{2}{1}{0}", std::string(longest + 1, '`'), longest > 0 ? " " : "",
                     content);
}

}  // namespace

std::string code(std::string_view text, std::size_t limit) {
  const std::string line = one_line(text, limit);
  return line.empty() ? line : span(line);
}

std::string prose(std::string_view text, std::size_t limit) {
  const std::string line = one_line(text, limit);
  std::vector<std::string> pieces;
  std::string unusual;  // neighbours share a span
  const auto close_span = [&] {
    if (!unusual.empty()) {
      pieces.push_back(span(std::exchange(unusual, {})));
    }
  };

  for (std::size_t begin = 0, end = 0; begin < line.size(); begin = end + 1) {
    end = std::min(line.find(' ', begin), line.size());
    const std::string_view word = std::string_view(line).substr(begin, end - begin);
    if (is_inert(word, begin == 0)) {
      close_span();
      pieces.emplace_back(word);
    } else {
      unusual.append(unusual.empty() ? "" : " ").append(word);
    }
  }
  close_span();
  return fmt::to_string(fmt::join(pieces, " "));
}

std::string in_cell(std::string_view markdown) {
  // Parsers disagree about "\\|", so the bar is spelled out as a control character would be.
  std::string cell;
  for (const char byte : markdown) {
    cell += byte == '|' ? "\\u007c" : std::string(1, byte);
  }
  return cell;
}

}  // namespace crosscheck::tools::exchange
