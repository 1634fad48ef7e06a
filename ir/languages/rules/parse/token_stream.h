// The parsers' place in the tokens, and their one way to give up on a definition.
#pragma once

#include <cstddef>
#include <exception>
#include <string>
#include <string_view>
#include <vector>

#include "ir/languages/rules/parse/lexer.h"
#include "ir/languages/rules/parse/syntax.h"

namespace crosscheck::ir::rules {

/// Unwinds to the nearest place where parsing can go on. The error is already reported.
struct SyntaxError : std::exception {};

class TokenStream {
 public:
  TokenStream(std::vector<Token> tokens, ErrorLog& errors,
              const char* end_name = "the end of the file")
      : tokens_(std::move(tokens)), errors_(errors), end_name_(end_name) {}

  const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(at_ + ahead, tokens_.size() - 1)];
  }
  const Token& previous() const { return tokens_[at_ - 1]; }
  bool at_end() const { return peek().kind == TokenKind::end; }

  /// Whether a type, function or rule clearly starts here.
  bool at_definition() const;

  const Token& take();
  bool accept(std::string_view spelling);
  void expect(std::string_view spelling, std::string help);
  Name expect_name(std::string_view what, std::string help);
  void expect_closing(const Token& opening, std::string_view closing);

  /// Reports "expected `what`, found ..." at the next token.
  void report_expected(std::string_view what, std::string help);
  [[noreturn]] void fail_expected(std::string_view what, std::string help);
  [[noreturn]] void fail(Span span, std::string message, std::string help);

  /// Counts a level of nesting while it lives.
  class Nested {
   public:
    explicit Nested(TokenStream& tokens);
    ~Nested() { --tokens_.depth_; }

    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;

   private:
    TokenStream& tokens_;
  };

  [[noreturn]] void fail_too_deep(Span span);

 private:
  std::vector<Token> tokens_;
  ErrorLog& errors_;
  const char* end_name_;
  std::size_t at_ = 0;
  std::size_t depth_ = 0;
};

}  // namespace crosscheck::ir::rules
