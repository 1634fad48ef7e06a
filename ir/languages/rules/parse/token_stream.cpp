#include "ir/languages/rules/parse/token_stream.h"

#include <utility>

#include <fmt/core.h>

#include "ir/base/utf8.h"
#include "ir/core/limits.h"

namespace crosscheck::ir::rules {

bool TokenStream::at_definition() const {
  if (peek(1).kind != TokenKind::name || peek(1).is("in")) {
    return false;
  }
  if (peek().is("type") || peek().is("requirement")) {
    return peek(2).is("{");
  }
  return (peek().is("function") || peek().is("rule") || peek().is("revrule")) && peek(2).is("(");
}

const Token& TokenStream::take() {
  const Token& token = peek();
  at_ += at_end() ? 0 : 1;
  return token;
}

bool TokenStream::accept(std::string_view spelling) {
  const bool found = peek().is(spelling);
  at_ += found ? 1 : 0;
  return found;
}

void TokenStream::expect(std::string_view spelling, std::string help) {
  if (!accept(spelling)) {
    fail_expected(fmt::format("'{}'", spelling), std::move(help));
  }
}

Name TokenStream::expect_name(std::string_view what, std::string help) {
  if (peek().kind != TokenKind::name) {
    fail_expected(what, std::move(help));
  }
  const Token& token = take();
  return {std::string(token.text), token.span};
}

void TokenStream::expect_closing(const Token& opening, std::string_view closing) {
  if (accept(closing)) {
    return;
  }

  std::string help = fmt::format("add '{}', or an operator before this", closing);
  if (peek().is("=")) {
    help = "write '==' to compare";
  } else if (at_end() || at_definition() || peek().kind == TokenKind::symbol) {
    help = fmt::format("add '{}' before this", closing);
  }
  fail_expected(fmt::format("'{}' to close '{}' at {}", closing, opening.text,
                            errors_.place_of(opening.span)),
                std::move(help));
}

void TokenStream::report_expected(std::string_view what, std::string help) {
  if (peek().kind == TokenKind::broken) {
    return;
  }
  const std::string found =
      at_end() ? std::string(end_name_) : fmt::format("'{}'", abbreviate(peek().text, 40));
  errors_.add(peek().span, fmt::format("expected {}, found {}", what, found), std::move(help));
}

void TokenStream::fail_expected(std::string_view what, std::string help) {
  report_expected(what, std::move(help));
  throw SyntaxError();
}

void TokenStream::fail(Span span, std::string message, std::string help) {
  errors_.add(span, std::move(message), std::move(help));
  throw SyntaxError();
}

void TokenStream::fail_too_deep(Span span) {
  fail(span, fmt::format("this nests more than {} levels deep", max_nesting),
       "move a part of it into a function");
}

TokenStream::Nested::Nested(TokenStream& tokens) : tokens_(tokens) {
  if (tokens_.depth_ == max_nesting) {
    tokens_.fail_too_deep(tokens_.peek().span);
  }
  ++tokens_.depth_;
}

}  // namespace crosscheck::ir::rules
