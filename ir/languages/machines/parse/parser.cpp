#include "ir/languages/machines/parse/parser.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include <fmt/core.h>

#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "ir/core/limits.h"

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

/// A long text counts as many parts.
std::size_t weight_of(const std::string& text) {
  return 1 + text.size() / 256;
}

}  // namespace

Parser::Scope::Scope(Parser& parser, std::span<const Name> variables)
    : parser_(parser), outer_(parser.variables_.size()) {
  if (variables.size() > max_nesting) {
    parser.errors.abandon(variables[max_nesting].span,
                          fmt::format("this has more than {} variables", max_nesting), "");
  }
  for (const Name& variable : variables) {
    parser.variables_.push_back(variable.text);
  }
}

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
  count(token.span, weight_of(token.text) - 1);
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
  if (peek().is("```")) {
    errors.abandon(peek().span, "a template string is not supported", "use STRING_FORMAT");
  }
  if (peek().kind == Token::Kind::symbol && static_cast<unsigned char>(peek().text[0]) >= 0x80) {
    errors.abandon(peek().span, fmt::format("'{}' is not supported", peek().text),
                   "write operators in ASCII");
  }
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
  if (!token.is_name() || is_keyword(token)) {
    fail_expected("a name");
  }
  take();
  const auto argument = place_.arguments.find(token.text);
  return argument != place_.arguments.end() && argument->second.is("name")
             ? Name{argument->second.text, argument->second.span}
             : Name{token.text, token.span};
}

Name Parser::global_name() {
  Name declared = name();
  if (const auto found = definitions_.find(declared.text); found != definitions_.end()) {
    refuse_redefined(errors, declared, found->second.name.span);
  }
  return declared;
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

  // The arguments of a function become one nested pair.
  const auto levels = static_cast<std::uint32_t>(node.is("apply") ? node.children.size() - 1 : 1);
  for (const Node& child : node.children) {
    node.height = std::max(node.height, child.height + levels);
  }
  if (node.height > max_nesting) {
    fail_too_deep(errors, start);
  }
  count(start, 1);
  return node;
}

std::optional<Node> Parser::expand(const std::function<Node()>& parse_body,
                                   const std::function<Node()>& parse_each_argument) {
  const Token& token = peek();
  const auto variables = std::span(variables_).subspan(place_.first_variable);
  if (!token.is_name() || std::ranges::count(variables, token.text) > 0) {
    return std::nullopt;
  }
  if (const auto argument = place_.arguments.find(token.text); argument != place_.arguments.end()) {
    for_each_node(argument->second, [&](const Node& node) {
      count(token.span, weight_of(node.text) + node.names.size());
    });
    take();
    return argument->second;
  }
  const auto found = definitions_.find(token.text);
  if (found == definitions_.end()) {
    require_usual_bound(token);
    return std::nullopt;
  }

  take();
  const Definition& definition = found->second;
  Place inner{definition.body, variables_.size()};
  for (const Name& parameter : definition.parameters) {
    expect(inner.arguments.empty() ? "(" : ",");
    inner.arguments.insert_or_assign(parameter.text, parse_each_argument());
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

/// A machine may set ProB's bounds of the integers, as long as it reads nothing that they change.
void Parser::require_usual_bound(const Token& word) const {
  const auto require = [&](const std::string& preference, std::string_view usual) {
    const auto found = definitions_.find(preference);
    if (found == definitions_.end()) {
      return;
    }
    std::string value;
    for (const Token& token : found->second.body.first(found->second.body.size() - 1)) {
      value += token.text;
    }
    if (value != usual) {
      errors.abandon(word.span,
                     fmt::format("'{}' is not supported together with {}", word.text, preference),
                     "write the bound out");
    }
  };
  if (word.is("MAXINT") || word.is("INT") || word.is("NAT") || word.is("NAT1")) {
    require("SET_PREF_MAXINT", "2147483647");
  }
  if (word.is("MININT") || word.is("INT")) {
    require("SET_PREF_MININT", "-2147483648");
  }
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
