#include "ir/languages/clex/parse.h"

#include <algorithm>
#include <charconv>
#include <map>
#include <string_view>
#include <utility>

#include <fmt/core.h>

#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "ir/core/limits.h"

namespace crosscheck::ir::clex {
namespace {

constexpr std::string_view blanks = " \t\n\r\f\v";
constexpr std::string_view digits = "0123456789";
constexpr std::int64_t usual_longest_string = 12;
constexpr std::size_t max_warnings = 20;

const std::map<std::string, std::string>& named_sets() {
  static const std::string upper = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
  static const std::string lower = "abcdefghijklmnopqrstuvwxyz";
  static const std::string alphanumeric = upper + lower + std::string(digits);
  static const std::map<std::string, std::string> sets{
      {"CH_ALL", alphanumeric + "!#$%&()*@^~"},
      {"CH_ALNUM", alphanumeric},
      {"CH_ALPHA", upper + lower},
      {"CH_LOWER", lower},
      {"CH_NEWLINE", "\n"},
      {"CH_NUM", std::string(digits)},
      {"CH_UPPER", upper},
  };
  return sets;
}

std::string trimmed_capitals(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  std::string name(text.substr(0, text.find_last_not_of(blanks) + 1));
  for (char& letter : name) {
    letter = letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
  }
  return name;
}

const char* help_for_stray(char character) {
  switch (character) {
    case 'n':
    case 'f':
    case 's':
    case 'c':
      return "write N, F, S and C as capitals";
    case ')':
      return "no '(' is open here";
    case '{':
      return "one count may follow N, F, S, C or '(?:...)'; to repeat a capture, write "
             "'(?:(N)){2}'";
    case '[':
      return "one range may follow N, F or S, before the count";
    default:
      return "a pattern is made of N, F, S, C, '(N)' and '(?:...)'";
  }
}

/// Reads characters directly, since no token is ambiguous. Blanks may stand before any token.
class Parser {
 public:
  explicit Parser(Pattern& pattern) : pattern_(pattern), text_(pattern.source.text) {}

  // pattern = unit*
  void parse() {
    refuse_all_but_ascii();
    pattern_.root.members = units(0);
    if (!is_at_end()) {
      refuse_stray();
    }
    pattern_.root.span = since(0);
  }

 private:
  std::vector<Unit> units(std::uint32_t depth) {
    std::vector<Unit> parsed;
    while (!is_at_end() && !sees(")")) {
      parsed.push_back(unit(depth));
    }
    return parsed;
  }

  // unit = "(" "N" range? ")"
  //      | ("(" "?:" unit* ")" | ("N" | "F") range? | "S" shape? | "C") count?
  Unit unit(std::uint32_t depth) {
    const std::size_t begin = next_token();
    Unit parsed;
    if (!accept("(")) {
      value(parsed);
    } else if (accept("?:")) {
      group(parsed, begin, depth);
    } else {
      capture(parsed);
    }

    // count = "{" operand? "}"
    if (parsed.kind != UnitKind::capture && accept("{")) {
      natural_operand(parsed.count, "a count");
      expect("}", R"(a count is one number, as in '{3}' or '{\1}')");
    }
    parsed.span = since(begin);
    return parsed;
  }

  void group(Unit& unit, std::size_t begin, std::uint32_t depth) {
    if (depth == max_nesting) {
      fail(since(begin), fmt::format("groups nest more than {} deep", max_nesting),
           "a group without a count can be left out");
    }
    const Span opening = since(begin);
    unit.members = units(depth + 1);
    if (!accept(")")) {
      fail(opening, "this group is never closed", "add ')'");
    }
  }

  void capture(Unit& unit) {
    if (!accept("N")) {
      refuse_next("'N' or '?:' after '('", "'(N)' captures a number, and '(?:...)' groups");
    }
    unit.kind = UnitKind::capture;
    unit.capture = ++pattern_.capture_count;
    unit.high.literal = most_integer;
    if (accept("[")) {
      natural_operand(unit.low, "a capture");
      expect(",", "write a range like '[1,10]'");
      natural_operand(unit.high, "a capture");
      expect("]", "write a range like '[1,10]'");
    }
    expect(")", "a capture holds one N without a count; other things go in '(?:...)'");
  }

  void value(Unit& unit) {
    if (accept("N")) {
      number(unit, UnitKind::integer);
    } else if (accept("F")) {
      number(unit, UnitKind::floating);
    } else if (accept("C")) {
      usual_string(unit, 1);
    } else if (accept("S")) {
      usual_string(unit, usual_longest_string);
      shape(unit);
    } else {
      refuse_stray();
    }
  }

  // range = "[" operand? "," operand? "]"
  void number(Unit& unit, UnitKind kind) {
    constexpr const char* help = "write a range of whole numbers, like '[-5,10]' or '[1,]'";
    unit.kind = kind;
    unit.low.literal = least_integer;
    unit.high.literal = most_integer;
    if (accept("[")) {
      operand(unit.low);
      expect(",", help);
      operand(unit.high);
      expect("]", help);
    }
  }

  static void usual_string(Unit& unit, std::int64_t longest) {
    unit.kind = UnitKind::string;
    unit.low.literal = 1;
    unit.high.literal = longest;
    unit.characters = named_sets().at("CH_ALNUM");
  }

  // shape = "[" operand? "," operand? "," (listed_set | named_set)? "]"
  void shape(Unit& unit) {
    constexpr const char* help =
        "write both commas, as in S[1,8,], S[1,8,'abc'] or S[1,8,@CH_LOWER@]";
    if (!accept("[")) {
      return;
    }
    natural_operand(unit.low, "a length");
    expect(",", help);
    natural_operand(unit.high, "a length");
    expect(",", help);
    if (accept("'")) {
      unit.characters = listed_set();
    } else if (accept("@")) {
      unit.characters = named_set();
    }
    expect("]", help);
  }

  // listed_set = "'" (character | "\" character)* "'"
  std::string listed_set() {
    const Span opening = since(at_ - 1);
    std::string characters;
    while (at_ < text_.size() && text_[at_] != '\'') {
      const char character = text_[at_++];
      characters += character == '\\' && at_ < text_.size() ? escape() : character;
    }
    if (!accept("'")) {
      fail(opening, "this set of characters is never closed", "add the closing quote");
    }
    return characters;
  }

  char escape() {
    constexpr std::string_view written = R"(ntrabfv\'"0)";
    constexpr std::string_view meant{"\n\t\r\a\b\f\v\\'\"\0", written.size()};
    const std::size_t known = written.find(text_[at_++]);
    if (known != std::string_view::npos) {
      return meant[known];
    }

    if (pattern_.warnings.size() < max_warnings) {
      pattern_.warnings.push_back(as_warning(
          pattern_.error_at(since(at_ - 2), "this unknown escape stands for a backslash alone",
                            R"(write '\\' for a backslash, and any other character as it is)")));
    }
    return '\\';
  }

  // named_set = "@" name "@"
  std::string named_set() {
    const std::size_t begin = at_ - 1;
    const std::size_t closing = text_.find('@', at_);
    if (closing == std::string_view::npos) {
      fail(since(begin), "this name of a set is never closed", "write it like '@CH_LOWER@'");
    }

    const std::string name = trimmed_capitals(text_.substr(at_, closing - at_));
    at_ = closing + 1;
    if (!named_sets().contains(name)) {
      fail(since(begin), fmt::format("unknown set of characters '{}'", abbreviate(name, 40)),
           "list the characters between single quotes, or use " +
               quoted_list(names_in(named_sets()), "or"));
    }
    return named_sets().at(name);
  }

  // operand = integer | "\" integer
  // Where there is none, `target` keeps its default.
  void operand(Operand& target) {
    const std::size_t begin = next_token();
    if (accept("\\")) {
      if (!sees_integer()) {
        refuse_next(R"(the number of a capture after '\')", R"(the first capture is '\1')");
      }
      const std::int64_t number = integer();
      if (number < 1) {
        fail(since(begin), "captures are numbered from 1", R"(the first capture is '\1')");
      }
      target = {0, static_cast<std::uint64_t>(number), since(begin)};
    } else if (sees_integer()) {
      const std::int64_t number = integer();
      target = {number, 0, since(begin)};
    }
  }

  void natural_operand(Operand& target, std::string_view role) {
    operand(target);
    if (target.literal < 0) {
      fail(target.span, fmt::format("{} cannot be negative", role), "write 0 or more");
    }
  }

  // integer = "-"? digit+
  std::int64_t integer() {
    const std::size_t begin = next_token();
    std::int64_t number = 0;
    const auto [end, error] =
        std::from_chars(text_.data() + begin, text_.data() + text_.size(), number);
    if (error == std::errc::invalid_argument) {
      fail(one_character(begin), "expected a digit right after '-'", "write it like '-5'");
    }

    at_ = static_cast<std::size_t>(end - text_.data());
    if (error != std::errc()) {
      fail(since(begin), "the number does not fit in 64 bits",
           fmt::format("write one from {} to {}", least_integer, most_integer));
    }
    return number;
  }

  std::size_t next_token() const {
    return std::min(text_.find_first_not_of(blanks, at_), text_.size());
  }

  bool is_at_end() const { return next_token() == text_.size(); }

  bool sees(std::string_view token) const { return text_.substr(next_token()).starts_with(token); }

  bool sees_integer() const {
    return sees("-") ||
           (!is_at_end() && digits.find(text_[next_token()]) != std::string_view::npos);
  }

  bool accept(std::string_view token) {
    if (!sees(token)) {
      return false;
    }
    at_ = next_token() + token.size();
    return true;
  }

  void expect(std::string_view token, const char* help) {
    if (!accept(token)) {
      refuse_next(fmt::format("'{}'", token), help);
    }
  }

  Span since(std::size_t begin) const {
    return {0, static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(at_)};
  }

  static Span one_character(std::size_t offset) {
    return {0, static_cast<std::uint32_t>(offset), static_cast<std::uint32_t>(offset + 1)};
  }

  void refuse_all_but_ascii() const {
    for (std::size_t offset = 0; offset < text_.size(); ++offset) {
      if (static_cast<unsigned char>(text_[offset]) >= 0x80) {
        fail(one_character(offset), "a pattern holds only ASCII characters", "remove this one");
      }
    }
  }

  [[noreturn]] void refuse_stray() const {
    const char character = text_[next_token()];
    fail(one_character(next_token()), fmt::format("unexpected '{}'", character),
         help_for_stray(character));
  }

  [[noreturn]] void refuse_next(std::string_view wanted, const char* help) const {
    fail(one_character(next_token()),
         is_at_end() ? fmt::format("expected {}, but the pattern ends", wanted)
                     : fmt::format("expected {}, but found '{}'", wanted, text_[next_token()]),
         help);
  }

  [[noreturn]] void fail(Span span, std::string message, std::string help) const {
    throw InputError(pattern_.error_at(span, std::move(message), std::move(help)));
  }

  Pattern& pattern_;
  std::string_view text_;
  std::size_t at_ = 0;  // the end of the last token
};

}  // namespace

void parse(Pattern& pattern) {
  Parser(pattern).parse();
}

}  // namespace crosscheck::ir::clex
