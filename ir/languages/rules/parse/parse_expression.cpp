#include "ir/languages/rules/parse/parse_expression.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include <fmt/core.h>

#include "ir/core/expr.h"
#include "ir/core/limits.h"
#include "ir/languages/rules/parse/numbers.h"

namespace crosscheck::ir::rules {
namespace {

constexpr const char* loop_help =
    "write 'for any x in collection (condition)' or 'for all i from 0 to n (condition)'";

enum Precedence : int {
  not_binary,
  disjunction,
  conjunction,
  bit_or,
  bit_xor,
  bit_and,
  equality,
  relation,
  shift,
  sum,
  product
};

Precedence precedence_of(const Token& token) {
  static const std::map<std::string_view, Precedence> table{
      {"||", disjunction},   {"or", disjunction},   {"&&", conjunction}, {"and", conjunction},
      {"==", equality},      {"!=", equality},      {"<", relation},     {"<=", relation},
      {">", relation},       {">=", relation},      {"in", relation},    {"include", relation},
      {"synonym", relation}, {"antonym", relation}, {"+", sum},          {"-", sum},
      {"union", sum},        {"inter", sum},        {"*", product},      {"/", product},
      {"%", product},        {"|", bit_or},         {"^", bit_xor},      {"&", bit_and},
      {"<<", shift},         {"IN", relation},
  };
  const auto found = table.find(token.text);
  return found == table.end() ? not_binary : found->second;
}

Name operator_name(const Token& token) {
  if (token.is("&&") || token.is("||")) {
    return {token.is("&&") ? "and" : "or", token.span};
  }
  return {std::string(token.text), token.span};
}

class ExpressionParser {
 public:
  ExpressionParser(TokenStream& tokens, std::vector<std::string> variables, bool is_open)
      : tokens_(tokens), variables_(std::move(variables)), is_open_(is_open) {}

  // expression = binary [ "?" expression ":" expression ]
  Node expression() {
    Node condition = binary(disjunction);
    if (!tokens_.peek().is("?")) {
      return condition;
    }

    const TokenStream::Nested nested(tokens_);
    Node node = start(NodeKind::choice, tokens_.take());
    adopt(node, std::move(condition));
    adopt(node, expression());
    tokens_.expect(":", "write 'condition ? one value : another value'");
    adopt(node, expression());
    return node;
  }

 private:
  // binary = unary { operator binary }, by precedence and from the left
  Node binary(int least) {
    Node left = unary();
    for (int level = 0; (level = next_precedence()) >= least;) {
      Node node = binary_operator();
      adopt(node, std::move(left));
      do {
        adopt(node, binary(level + 1));
      } while (level <= conjunction && precedence_of(tokens_.peek()) == level &&
               tokens_.accept(tokens_.peek().text));
      left = std::move(node);
    }
    return left;
  }

  /// `>>` is two tokens, as it also closes two types.
  bool is_at_pair(std::string_view symbol) const {
    return tokens_.peek().is(symbol) && tokens_.peek(1).is(symbol) &&
           tokens_.peek().span.end == tokens_.peek(1).span.begin;
  }

  int next_precedence() const { return is_at_pair(">") ? shift : precedence_of(tokens_.peek()); }

  Node binary_operator() {
    refuse_decrement();
    const bool is_shift = is_at_pair(">");
    Node node = start(NodeKind::operation, tokens_.take());
    if (is_shift) {
      node.name = {">>", node.span.through(tokens_.take().span)};
    } else if (node.name.text == "IN") {
      node.name.text = "in";
    }
    return node;
  }

  /// Go reads it as one token, which is no operator.
  void refuse_decrement() {
    if (is_open_ && is_at_pair("-")) {
      tokens_.fail(tokens_.peek().span.through(tokens_.peek(1).span), "'--' is not an operator",
                   "write '- -'");
    }
  }

  /// Where any name may be a variable, a word is an operator only before what cannot follow one.
  bool is_keyword(const Token& token) const {
    const Token& next = tokens_.peek(1);
    const bool starts_operand = next.kind != TokenKind::end && precedence_of(next) == not_binary &&
                                (next.kind != TokenKind::symbol || next.is("(") || next.is("{"));
    return !is_variable(token) && (!is_open_ || starts_operand);
  }

  // unary = ( "!" | "~" | "-" | "size_of" | "is_null" ) unary | "-" "(" arguments ")"
  //       | loop | let | postfix
  Node unary() {
    const TokenStream::Nested nested(tokens_);
    const Token& token = tokens_.peek();
    refuse_decrement();
    if (token.is("for") &&
        (is_keyword(token) || tokens_.peek(1).is("any") || tokens_.peek(1).is("all"))) {
      return loop(quantifier());
    }
    if (const std::optional<Op> op = collecting_loop()) {
      return loop(start_loop(*op, tokens_.take()));
    }
    if (token.is("let") && tokens_.peek(1).kind == TokenKind::name && tokens_.peek(2).is("=")) {
      return let();
    }
    if (token.is("-") && tokens_.peek(1).kind == TokenKind::integer &&
        !tokens_.peek(1).text.starts_with("0x")) {
      tokens_.take();
      return integer(token.span, "-");
    }
    if (token.is("-") && tokens_.peek(1).is("(")) {
      return minus_with_brackets();
    }
    if (token.is("!") || token.is("~") || token.is("-") ||
        ((token.is("size_of") || token.is("is_null")) && is_keyword(token))) {
      Node node = start(NodeKind::operation, tokens_.take());
      adopt(node, unary());
      return node;
    }
    return postfix(primary());
  }

  /// `-(a, b)` subtracts, while `-(a).b` negates the field.
  Node minus_with_brackets() {
    Node node = application(NodeKind::operation);
    if (node.children.size() != 1) {
      return postfix(std::move(node));
    }
    Node operand = postfix(std::move(node.children.back()));
    node.children.clear();
    adopt(node, std::move(operand));
    return node;
  }

  static Node start_loop(Op op, const Token& token) {
    Node node = start(NodeKind::loop, token);
    node.word = static_cast<Word>(op);
    return node;
  }

  Node quantifier() {
    const Token& token = tokens_.take();
    if (!tokens_.peek().is("any") && !tokens_.peek().is("all")) {
      tokens_.fail_expected("'any' or 'all'", loop_help);
    }
    return start_loop(tokens_.take().is("any") ? Op::for_any : Op::for_all, token);
  }

  std::optional<Op> collecting_loop() const {
    static const std::map<std::string_view, Op> loops{
        {"count", Op::count}, {"filter", Op::filter}, {"map", Op::map}};
    const auto found = loops.find(tokens_.peek().text);
    const Token& third = tokens_.peek(2);
    const bool is_loop = found != loops.end() && tokens_.peek(1).kind == TokenKind::name &&
                         (third.is("in") || third.is("from") || third.is(":")) &&
                         !(is_variable(tokens_.peek()) && is_variable(tokens_.peek(1)));
    return is_loop ? std::optional(found->second) : std::nullopt;
  }

  // loop = ( "for" ( "any" | "all" ) | "count" | "filter" | "map" ) name
  //        ( "in" postfix | "from" sum "to" sum | ":" name ) unary
  Node loop(Node node) {
    node.name = tokens_.expect_name("a name for the loop's variable", loop_help);
    if (tokens_.accept("from")) {
      adopt(node, binary(sum));
      tokens_.expect("to", loop_help);
      adopt(node, binary(sum));
    } else if (tokens_.accept("in")) {
      adopt(node,
            is_free_variable() ? start(NodeKind::variable, tokens_.take()) : postfix(primary()));
      refuse_type_as_collection(node);
    } else if (tokens_.accept(":")) {
      tokens_.expect_name("a requirement type", loop_help);
      adopt(node, start(NodeKind::records, tokens_.previous()));
    } else {
      tokens_.fail_expected("'in', 'from' or ':'", loop_help);
    }
    return with_body(std::move(node), &ExpressionParser::unary);
  }

  /// Variables of JSON are not declared, so in `for any x in xs (condition)` only the lack of a
  /// second pair of brackets tells that `xs` is no function.
  bool is_free_variable() const {
    if (!is_open_ || tokens_.peek().kind != TokenKind::name || !tokens_.peek(1).is("(")) {
      return false;
    }
    std::size_t ahead = 2;
    for (int depth = 1; depth > 0 && tokens_.peek(ahead).kind != TokenKind::end; ++ahead) {
      depth += static_cast<int>(tokens_.peek(ahead).is("(")) -
               static_cast<int>(tokens_.peek(ahead).is(")"));
    }
    return !tokens_.peek(ahead).is("(");
  }

  /// In `for any t in test (condition)`, the condition has been read as an argument.
  void refuse_type_as_collection(const Node& loop) {
    const Node& domain = loop.children.front();
    const Token& next = tokens_.peek();
    if (domain.kind == NodeKind::call && domain.children.size() == 1 &&
        (next.is("}") || next.is(")") ||
         (precedence_of(next) != not_binary && !next.is("-") && !next.is("%") &&
          !tokens_.peek(1).is("(")))) {
      tokens_.fail_expected("the loop's body",
                            fmt::format("to loop over all records of a type, write '{}: {} (...)'",
                                        loop.name.text, domain.name.text));
    }
  }

  // let = "let" name "=" expression ";" expression
  Node let() {
    constexpr const char* help = "write 'let name = value; expression'";
    Node node = start(NodeKind::let, tokens_.take());
    node.name = tokens_.expect_name("a name", help);
    tokens_.take();
    adopt(node, expression());
    tokens_.expect(";", help);
    return with_body(std::move(node), &ExpressionParser::expression);
  }

  Node with_body(Node node, Node (ExpressionParser::*parse)()) {
    variables_.push_back(node.name.text);
    adopt(node, (this->*parse)());
    variables_.pop_back();
    return node;
  }

  // postfix = primary { "." name | "[" subscript "]" }
  Node postfix(Node operand) {
    while (tokens_.peek().is(".") || tokens_.peek().is("[")) {
      const Token& opening = tokens_.take();
      Node node = start(opening.is(".") ? NodeKind::field : NodeKind::element, opening);
      adopt(node, std::move(operand));
      if (node.kind == NodeKind::field) {
        node.name = tokens_.expect_name("a field's name", "write 'record.field'");
      } else {
        subscript(node);
        tokens_.expect_closing(opening, "]");
      }
      node.span = node.span.through(tokens_.previous().span);
      operand = std::move(node);
    }
    return operand;
  }

  // subscript = expression | [ expression ] ":" [ expression ]
  void subscript(Node& node) {
    const auto bound = [&](std::string_view next) {
      return tokens_.peek().is(next) ? start(NodeKind::nil, tokens_.peek()) : expression();
    };
    adopt(node, bound(":"));
    if (tokens_.accept(":")) {
      node.kind = NodeKind::slice;
      adopt(node, bound("]"));
    }
  }

  // primary = literal | position | name | ( name | operator ) "(" arguments ")"
  //         | "(" expression ")" | "{" expression "}" | "[" arguments "]" | object
  Node primary() {
    const Token& token = tokens_.peek();
    if (token.is("[")) {
      return arguments(start(NodeKind::array, token), "]");
    }
    if (token.kind == TokenKind::name && (is_open_ || !tokens_.at_definition())) {
      return named();
    }
    if (token.kind == TokenKind::integer) {
      return integer(token.span, "");
    }
    if (token.kind == TokenKind::floating || token.kind == TokenKind::string) {
      return float_or_string();
    }
    if (token.is("(") || token.is("{")) {
      return group();
    }
    if (precedence_of(token) != not_binary && tokens_.peek(1).is("(")) {
      return application(NodeKind::operation);
    }
    if (token.is("$") || token.is("%")) {
      return position();
    }
    tokens_.fail_expected("a value", "write a parameter, a literal, a call or a loop here");
  }

  Node named() {
    const Token& token = tokens_.peek();
    if (!is_variable(token) && (token.is("true") || token.is("false"))) {
      Node node = start(NodeKind::boolean, tokens_.take());
      node.word = from_bool(token.is("true"));
      return node;
    }
    if (!is_variable(token) && (token.is("nil") || token.is("null"))) {
      return start(NodeKind::nil, tokens_.take());
    }
    if (!is_variable(token) && tokens_.peek(1).is("(")) {
      return application(NodeKind::call);
    }
    return start(NodeKind::variable, tokens_.take());
  }

  Node group() {
    const Token& opening = tokens_.take();
    const bool is_empty_object = opening.is("{") && tokens_.peek().is("}");
    Node node = is_empty_object ? start(NodeKind::object, opening) : expression();
    if (opening.is("{") && tokens_.peek().is(":")) {
      node = object(opening, std::move(node));
    }
    tokens_.expect_closing(opening, opening.is("(") ? ")" : "}");
    node.span = opening.span.through(tokens_.previous().span);
    return node;
  }

  // object = "{" [ expression ":" expression { "," expression ":" expression } ] "}"
  Node object(const Token& opening, Node first_key) {
    Node node = start(NodeKind::object, opening);
    adopt(node, std::move(first_key));
    while (true) {
      tokens_.expect(":", R"(write an object as {"key": value})");
      adopt(node, expression());
      if (!tokens_.accept(",")) {
        return node;
      }
      adopt(node, expression());
    }
  }

  Node application(NodeKind kind) { return arguments(start(kind, tokens_.take()), ")"); }

  // arguments = [ expression { "," expression } ]
  Node arguments(Node node, std::string_view closing) {
    const Token& opening = tokens_.take();
    if (!tokens_.peek().is(closing)) {
      do {
        adopt(node, expression());
      } while (tokens_.accept(","));
    }
    tokens_.expect_closing(opening, closing);
    node.span = node.span.through(tokens_.previous().span);
    return node;
  }

  // position = "$" integer "$" | "%" integer "%"
  Node position() {
    constexpr const char* help = "write a parameter as $1$ or %1%, or give it a name";
    const Token& sigil = tokens_.take();
    if (tokens_.peek().kind != TokenKind::integer) {
      tokens_.fail_expected("a parameter's number", help);
    }
    Node node = integer(sigil.span, "");
    tokens_.expect(sigil.text, help);
    node.kind = NodeKind::position;
    node.span = node.span.through(tokens_.previous().span);
    return node;
  }

  Node integer(Span begin, std::string_view sign) {
    Node node = start(NodeKind::integer, tokens_.take());
    node.span = begin.through(node.span);

    node.word = integer_value(tokens_, node.span, std::string(sign) + node.name.text);
    return node;
  }

  Node float_or_string() {
    const Token& token = tokens_.take();
    if (token.kind == TokenKind::string) {
      Node node = start(NodeKind::string, token);
      node.name.text = token.value;
      return node;
    }

    Node node = start(NodeKind::floating, token);
    node.word = float_value(tokens_, token);
    return node;
  }

  bool is_variable(const Token& token) const {
    return std::ranges::find(variables_, token.text) != variables_.end();
  }

  static Node start(NodeKind kind, const Token& token) {
    Node node;
    node.kind = kind;
    node.span = token.span;
    node.name = operator_name(token);
    return node;
  }

  void adopt(Node& parent, Node&& child) {
    parent.span.begin = std::min(parent.span.begin, child.span.begin);
    parent.span.end = std::max(parent.span.end, child.span.end);
    parent.height = std::max(parent.height, child.height + 1);
    if (parent.height > max_nesting) {
      tokens_.fail_too_deep(parent.name.span);
    }
    parent.children.push_back(std::move(child));
  }

  TokenStream& tokens_;
  std::vector<std::string> variables_;
  bool is_open_;
};

}  // namespace

Node parse_expression(TokenStream& tokens, std::vector<std::string> variables) {
  return ExpressionParser(tokens, std::move(variables), false).expression();
}

Node parse_open_expression(TokenStream& tokens) {
  Node node = ExpressionParser(tokens, {}, true).expression();
  if (!tokens.at_end()) {
    tokens.fail_expected("an operator, or the end",
                         tokens.peek().is("=") ? "write '==' to compare" : "");
  }
  return node;
}

}  // namespace crosscheck::ir::rules
