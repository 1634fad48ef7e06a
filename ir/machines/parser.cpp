#include "ir/machines/parser.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include <fmt/core.h>

#include "ir/limits.h"
#include "ir/text/utf8.h"
#include "ir/text/wording.h"

namespace crosscheck::ir::machines {
namespace {

bool is_keyword(const Token& token) {
  static const std::set<std::string_view> words{
      "END",        "IF",         "THEN",        "ELSE",     "ELSIF",          "IN",
      "BE",         "DO",         "BODY",        "WHERE",    "WHEN",           "EXPECT",
      "ERROR_TYPE", "ON_SUCCESS", "UNCHECKED",   "VALUE",    "COUNTEREXAMPLE", "TYPE",
      "OPERATIONS", "PROPERTIES", "CONSTANTS",   "SETS",     "DEFINITIONS",    "REFERENCES",
      "RULE",       "RULE_FAIL",  "RULE_FORALL", "FUNCTION", "COMPUTATION",    "or"};
  return token.kind == Token::Kind::word && words.contains(token.text);
}

[[noreturn]] void fail_too_deep(ErrorLog& errors, Span span) {
  errors.abandon(span, fmt::format("this nests more than {} deep", max_nesting),
                 "give a part of it a name");
}

}  // namespace

Parser::Nested::Nested(Parser& parser) : parser_(parser) {
  if (++parser.depth_ > max_nesting) {
    fail_too_deep(parser.errors, parser.peek().span);
  }
}

const Token& Parser::peek(std::size_t ahead) const {
  if (place_.at + ahead + 1 < place_.tokens.size()) {
    return place_.tokens[place_.at + ahead];
  }
  end_.span = place_.tokens.back().span;
  return end_;
}

const Token& Parser::take() {
  const Token& token = peek();
  place_.at += at_end() ? 0 : 1;
  return token;
}

bool Parser::accept(std::string_view spelling) {
  const bool is_there = peek().is(spelling);
  place_.at += is_there ? 1 : 0;
  return is_there;
}

void Parser::expect(std::string_view spelling) {
  if (!accept(spelling)) {
    fail_expected(fmt::format("'{}'", spelling));
  }
}

void Parser::fail_expected(std::string_view what) const {
  const std::string found = at_end() ? "the end" : "'" + abbreviate(peek().text, 40) + "'";
  errors.abandon(peek().span, fmt::format("expected {}, found {}", what, found),
                 expanding_.empty()
                     ? ""
                     : "this is in the expansion of " +
                           quoted_list(std::vector(expanding_.begin(), expanding_.end())));
}

void Parser::refuse(const Token& token) const {
  errors.abandon(token.span, fmt::format("'{}' is not supported", token.text),
                 "it lies outside the part of B that Crosscheck runs");
}

Name Parser::name() {
  const Token& token = peek();
  if ((token.kind != Token::Kind::word && token.kind != Token::Kind::quoted_name) ||
      is_keyword(token)) {
    fail_expected("a name");
  }
  take();
  const auto argument = place_.arguments.find(token.text);
  return argument != place_.arguments.end() && argument->second.is("name")
             ? Name{argument->second.text, argument->second.span}
             : Name{token.text, token.span};
}

std::vector<Name> Parser::names() {
  std::vector<Name> all;
  do {
    all.push_back(name());
  } while (accept(","));
  return all;
}

std::int64_t Parser::integer() {
  const Node node = parse_formula(*this);
  std::int64_t value = 0;
  if (!node.is("integer") ||
      std::from_chars(node.text.data(), node.text.data() + node.text.size(), value).ec !=
          std::errc()) {
    errors.abandon(node.span, "expected a whole number", "write it as a literal");
  }
  return value;
}

Node Parser::make(std::string op, Span start, std::vector<Node> children, std::vector<Name> bound) {
  const Span last = place_.at > 0 ? place_.tokens[place_.at - 1].span : start;
  Node node{std::move(op),
            last.source == start.source && last.end >= start.end ? start.through(last) : start,
            {},
            std::move(children),
            std::move(bound)};
  for (const Node& child : node.children) {
    node.height = std::max(node.height, child.height + 1);
  }
  if (node.height > max_nesting) {
    fail_too_deep(errors, start);
  }
  count(start, 1);
  return node;
}

std::optional<Node> Parser::expand(const std::function<Node()>& parse_body,
                                   const std::function<Node()>& parse_argument) {
  const Token& token = peek();
  if (token.kind != Token::Kind::word) {
    return std::nullopt;
  }
  if (const auto argument = place_.arguments.find(token.text); argument != place_.arguments.end()) {
    for_each_node(argument->second, [&](const Node&) { count(token.span, 1); });
    take();
    return argument->second;
  }
  const auto found = definitions_.find(token.text);
  if (found == definitions_.end()) {
    return std::nullopt;
  }

  take();
  const Definition& definition = found->second;
  Place inner{definition.body};
  for (const Name& parameter : definition.parameters) {
    expect(inner.arguments.empty() ? "(" : ",");
    inner.arguments.insert_or_assign(parameter.text, parse_argument());
  }
  if (!definition.parameters.empty()) {
    expect(")");
  }
  if (!expanding_.insert(token.text).second) {
    errors.abandon(token.span, fmt::format("the definition '{}' uses itself", token.text),
                   "a constant that is a lambda may recurse");
  }

  count(token.span, 1);
  Place outer = std::exchange(place_, std::move(inner));
  Node node = parse_body();
  if (!at_end()) {
    fail_expected("the end of the definition");
  }
  place_ = std::move(outer);
  expanding_.erase(token.text);
  return node;
}

void Parser::count(Span span, std::size_t nodes) {
  nodes_ += nodes;
  if (nodes_ > max_expanded_size) {
    errors.abandon(span,
                   fmt::format("with its definitions written out, this has more than {} parts",
                               with_commas(max_expanded_size)),
                   "make a constant or a function of a definition that is used often");
  }
}

}  // namespace crosscheck::ir::machines
