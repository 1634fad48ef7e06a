// The bodies of rules, computations and functions.

#include <utility>

#include "ir/languages/machines/parse/parser.h"

namespace crosscheck::ir::machines {
namespace {

class SubstitutionParser {
 public:
  explicit SubstitutionParser(Parser& parser) : in_(parser) {}

  Node sequence() {
    const Parser::Nested nested(in_);
    const Span start = in_.peek().span;
    std::vector<Node> all;
    do {
      all.push_back(single());
    } while (in_.accept(";"));
    if (in_.peek().is("||")) {
      in_.refuse(in_.peek());
    }
    return in_.make(";", start, std::move(all));
  }

 private:
  Node single() {
    const Token& first = in_.peek();
    const bool is_target = in_.peek(1).is(":=") || in_.peek(1).is("<--") || in_.peek(1).is(",");
    if (std::optional<Node> expanded = is_target
                                           ? std::nullopt
                                           : in_.expand([this] { return sequence(); },
                                                        [this] { return parse_argument(in_); })) {
      return std::move(*expanded);
    }
    for (const char* word : {"ANY", "ASSERT", "CASE", "CHOICE", "PRE", "SELECT"}) {
      if (first.is(word)) {
        in_.refuse(first);
      }
    }
    if (in_.accept("skip")) {
      return nothing();
    }

    using Parse = Node (SubstitutionParser::*)(Span);
    static const std::map<std::string, Parse> blocks{
        {"BEGIN", &SubstitutionParser::block},
        {"VAR", &SubstitutionParser::variables},
        {"LET", &SubstitutionParser::let},
        {"IF", &SubstitutionParser::conditional},
        {"WHILE", &SubstitutionParser::while_loop},
        {"FOR", &SubstitutionParser::for_loop},
        {"DEFINE", &SubstitutionParser::define},
        {"RULE_FAIL", &SubstitutionParser::rule_fail},
        {"RULE_FORALL", &SubstitutionParser::rule_forall}};
    const auto found = blocks.find(first.text);
    if (found == blocks.end() || !in_.accept(found->first)) {
      return assignment(first.span);
    }
    Node node = (this->*found->second)(first.span);
    in_.expect("END");
    return node;
  }

  Node formula() { return parse_formula(in_); }
  Node nothing() { return in_.make("skip", in_.peek().span); }

  Node after(std::string_view keyword) {
    in_.expect(keyword);
    return formula();
  }

  Node optional(std::string_view keyword, const char* otherwise = "skip") {
    return in_.accept(keyword) ? formula() : in_.make(otherwise, in_.peek().span);
  }

  Node body_after(std::string_view keyword) {
    in_.expect(keyword);
    return sequence();
  }

  std::vector<Node> formulas(Node (*parse)(Parser&)) {
    std::vector<Node> all;
    do {
      all.push_back(parse(in_));
    } while (in_.accept(","));
    return all;
  }

  static Node binding(Node node, std::vector<Name> names) {
    node.names = std::move(names);
    return node;
  }

  Node assignment(Span start) {
    if (in_.peek().kind == Token::Kind::symbol || in_.peek().is("END") || in_.at_end()) {
      in_.fail_expected("a substitution");
    }
    std::vector<Name> targets = in_.names();
    if (in_.accept("<--")) {
      const Name function = in_.name();
      std::vector<Node> arguments;
      if (in_.accept("(")) {
        arguments = formulas(parse_argument);
        in_.expect(")");
      }
      Node call = in_.make("<--", function.span, std::move(arguments), std::move(targets));
      call.text = function.text;
      return call;
    }
    if (targets.size() == 1 && in_.accept("(")) {
      return assignment_at(start, std::move(targets));
    }
    if (in_.peek().is("::") || in_.peek().is(":") || in_.peek().is("'")) {
      in_.refuse(in_.peek());
    }
    in_.expect(":=");
    std::vector<Node> values = formulas(parse_formula);
    return in_.make(":=", start, std::move(values), std::move(targets));
  }

  /// `f(x) := y` is `f := f <+ {x |-> y}`.
  Node assignment_at(Span start, std::vector<Name> target) {
    Node pair = formula();
    while (in_.accept(",")) {
      pair = in_.with("|->", start, std::move(pair), formula());
    }
    in_.expect(")");
    if (!in_.peek().is(":=")) {
      in_.errors.abandon(target[0].span,
                         "'" + target[0].text + "' is not supported as a substitution",
                         "call a function as in 'x <-- f(1)'");
    }
    pair = in_.with("|->", start, std::move(pair), after(":="));
    Node old{"name", target[0].span, target[0].text};
    return binding(
        in_.with(":=", start,
                 in_.with("<+", start, std::move(old), in_.with("{}", start, std::move(pair)))),
        std::move(target));
  }

  Node block(Span /*start*/) { return sequence(); }

  Node variables(Span start) {
    std::vector<Name> names = in_.names();
    const Parser::Scope scope(in_, names);
    return binding(in_.with("VAR", start, body_after("IN")), std::move(names));
  }

  Node let(Span start) {
    std::vector<Name> names = in_.names();
    const Parser::Scope scope(in_, names);
    Node equations = after("BE");
    return binding(in_.with("let", start, std::move(equations), body_after("IN")),
                   std::move(names));
  }

  Node conditional(Span start) {
    const Parser::Nested nested(in_);
    Node condition = formula();
    Node then = body_after("THEN");
    Node otherwise = nothing();
    if (in_.accept("ELSIF")) {
      otherwise = conditional(start);
    } else if (in_.accept("ELSE")) {
      otherwise = sequence();
    }
    return in_.with("if", start, std::move(condition), std::move(then), std::move(otherwise));
  }

  Node while_loop(Span start) {
    Node condition = formula();
    Node body = body_after("DO");
    Node variant = optional("VARIANT");
    Node invariant = optional("INVARIANT");
    if (variant.is("skip")) {
      variant = optional("VARIANT");
    }
    return in_.with("WHILE", start, std::move(condition), std::move(body), std::move(invariant),
                    std::move(variant));
  }

  Node for_loop(Span start) {
    std::vector<Name> names = in_.names();
    Node set = after("IN");
    const Parser::Scope scope(in_, names);
    return binding(in_.with("FOR", start, std::move(set), body_after("DO")), std::move(names));
  }

  Node define(Span start) {
    const Name name = in_.global_name();
    Node type = optional("TYPE");
    Node dummy = optional("DUMMY_VALUE");
    return binding(in_.with("DEFINE", start, after("VALUE"), std::move(type), std::move(dummy)),
                   {name});
  }

  Node rule_fail(Span start) {
    const bool has_names =
        !in_.peek().is("WHEN") && !in_.peek().is("ERROR_TYPE") && !in_.peek().is("COUNTEREXAMPLE");
    std::vector<Name> names = has_names ? in_.names() : std::vector<Name>();
    const Parser::Scope scope(in_, names);
    Node when = has_names ? source_after("WHEN") : optional("WHEN", "btrue");
    return check(start, std::move(names), std::move(when), std::nullopt);
  }

  Node rule_forall(Span start) {
    std::vector<Name> names = in_.names();
    const Parser::Scope scope(in_, names);
    Node where = source_after("WHERE");
    return check(start, std::move(names), std::move(where), after("EXPECT"));
  }

  /// The predicate that gives a check's variables their values.
  Node source_after(const std::string& keyword) {
    Node source = after(keyword);
    if (source.is("=>")) {
      in_.errors.abandon(
          source.span, keyword + " cannot be an implication",
          "use RULE_FORALL, with its left side after WHERE and its right side after EXPECT");
    }
    return source;
  }

  /// A RULE_FAIL has no `expectation`, and no message but its counterexample.
  Node check(Span start, std::vector<Name> names, Node where, std::optional<Node> expectation) {
    const std::int64_t error_type = in_.accept("ERROR_TYPE") ? in_.integer() : 1;
    Node on_success = expectation ? optional("ON_SUCCESS") : nothing();
    Node unchecked = expectation ? optional("UNCHECKED") : nothing();
    Node expect = expectation ? std::move(*expectation) : in_.make("bfalse", start);
    Node node = in_.with("check", start, std::move(where), std::move(expect),
                         after("COUNTEREXAMPLE"), std::move(on_success), std::move(unchecked));
    node.text = std::to_string(error_type);
    return binding(std::move(node), std::move(names));
  }

  Parser& in_;
};

}  // namespace

Node parse_substitution(Parser& parser) {
  return SubstitutionParser(parser).sequence();
}

}  // namespace crosscheck::ir::machines
