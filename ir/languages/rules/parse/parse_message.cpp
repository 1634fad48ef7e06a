#include "ir/languages/rules/parse/parse_message.h"

#include <utility>

#include "ir/languages/rules/parse/parse_expression.h"
#include "ir/languages/rules/parse/token_stream.h"

namespace crosscheck::ir::rules {
namespace {

/// Follows the braces of some code, apart from those in its strings.
struct Nesting {
  int braces = 0;
  char quote = 0;
  bool is_escaped = false;

  void take(char character) {
    if (std::exchange(is_escaped, false)) {
      return;
    }
    if (quote != 0) {
      is_escaped = quote == '"' && character == '\\';
      quote = character == quote ? '\0' : quote;
    } else if (character == '"' || character == '`') {
      quote = character;
    } else if (character == '{' || character == '}') {
      braces += character == '{' ? 1 : -1;
    }
  }
};

/// Reads the string as it stands in the source, so that errors have their true places.
class MessageParser {
 public:
  MessageParser(const Token& string, const std::vector<std::string>& variables, ErrorLog& errors)
      : string_(string), text_(string.text), variables_(variables), errors_(errors) {}

  std::vector<MessagePartSyntax> run() {
    std::vector<MessagePartSyntax> parts;
    std::string literal;
    while (at_ + 1 < text_.size()) {
      const char character = text_[at_];
      if (character != '{' && character != '}') {
        literal += text_[at_++];
      } else if (text_[at_ + 1] == character) {
        literal += character;
        at_ += 2;
      } else if (character == '{') {
        parts.push_back({decoded(std::exchange(literal, {})), embedded()});
      } else {
        fail("this '}' closes nothing", "write '}}' for a brace");
      }
    }
    parts.push_back({decoded(literal)});
    return parts;
  }

 private:
  Span here() const {
    const auto offset = static_cast<std::uint32_t>(string_.span.begin + at_);
    return {string_.span.source, offset, offset + 1};
  }

  [[noreturn]] void fail(std::string message, std::string help) {
    errors_.add(here(), std::move(message), std::move(help));
    throw SyntaxError();
  }

  std::string decoded(const std::string& literal) {
    return tokenize(text_[0] + literal + text_[0], string_.span, errors_).front().value;
  }

  /// Up to the closing brace, and without the message's escapes of quotes and backslashes. Blanks
  /// between the tokens make up for those, so that each token keeps its place.
  std::string unescaped() {
    std::string code;
    Nesting nesting;
    for (std::size_t at = at_; at + 1 < text_.size(); ++at) {
      if (text_[0] == '"' && text_[at] == '\\' && (text_[at + 1] == '"' || text_[at + 1] == '\\')) {
        ++at;
      }
      if (nesting.quote == 0) {
        code.resize(at - at_, ' ');
      }
      code += text_[at];
      nesting.take(text_[at]);
      if (nesting.braces == 0) {
        return code;
      }
    }
    fail("this '{' is not closed within the message", "add '}', or write '{{' for a brace");
  }

  Node embedded() {
    const std::string code = unescaped();
    TokenStream tokens(tokenize(code, here(), errors_), errors_);
    const Token& opening = tokens.take();
    Node value = parse_expression(tokens, variables_);
    tokens.expect_closing(opening, "}");
    at_ += code.size();
    return value;
  }

  const Token& string_;
  std::string_view text_;  // with its quotes
  const std::vector<std::string>& variables_;
  ErrorLog& errors_;
  std::size_t at_ = 1;
};

}  // namespace

std::vector<MessagePartSyntax> parse_message(const Token& string,
                                             const std::vector<std::string>& variables,
                                             ErrorLog& errors) try {
  return MessageParser(string, variables, errors).run();
} catch (const SyntaxError&) {
  return {};
}

}  // namespace crosscheck::ir::rules
