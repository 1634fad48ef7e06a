// Predicates and expressions, with the precedence that they have in ProB.

#include <utility>

#include "ir/languages/machines/parse/parser.h"

namespace crosscheck::ir::machines {
namespace {

using Kind = Token::Kind;

enum Precedence : int {
  none,
  implication,
  connective,
  equivalence,
  relation,
  arrow,
  set_operation,
  interval,
  sum,
  product,
  power,
  negation
};

Precedence precedence_of(const Token& token) {
  static const auto table = [] {
    std::map<std::string, Precedence> all;
    const auto add = [&](Precedence level, std::initializer_list<const char*> spellings) {
      for (const char* spelling : spellings) {
        all[spelling] = level;
      }
    };
    add(implication, {"=>"});
    add(connective, {"&", "or"});
    add(equivalence, {"<=>"});
    add(relation, {"=", "/=", "<", "<=", ">", ">=", ":", "/:", "<:", "<<:", "/<:", "/<<:"});
    add(arrow, {"<->", "+->", "-->", ">+>", ">->", "+->>", "-->>", ">+>>", ">->>", "<<->", "<->>",
                "<<->>"});
    add(set_operation, {"|->", "\\/", "/\\", "<|", "<<|", "|>", "|>>", "<+", "><", "^", "->", "<-",
                        "/|\\", "\\|/"});
    add(interval, {".."});
    add(sum, {"+", "-", "\\"});
    add(product, {"*", "/", "mod"});
    add(power, {"**"});
    return all;
  }();
  const auto found = table.find(token.text);
  return found != table.end() && token.is(found->first) ? found->second : none;
}

class FormulaParser {
 public:
  explicit FormulaParser(Parser& parser) : in_(parser) {}

  Node binary(int least = implication) {
    const Parser::Nested nested(in_);
    const Span start = in_.peek().span;
    Node left = in_.accept("-") ? in_.with("neg", start, binary(negation)) : postfix();
    for (Precedence level = none; (level = precedence_of(in_.peek())) >= least;) {
      const std::string op = in_.take().text;
      std::vector<Node> operands;
      operands.push_back(std::move(left));
      do {
        operands.push_back(binary(level == power ? level : level + 1));
      } while (level == connective && in_.accept(op));
      left = in_.make(op, start, std::move(operands));
    }
    return left;
  }

  /// Only in brackets is a semicolon a composition.
  Node argument() {
    const Span start = in_.peek().span;
    Node node = binary();
    while (in_.accept(";")) {
      node = in_.with("compose", start, std::move(node), binary());
    }
    if (in_.peek().is("||")) {
      in_.refuse(in_.peek());
    }
    return node;
  }

 private:
  Node postfix() {
    const Span start = in_.peek().span;
    Node node = primary();
    for (;;) {
      if (in_.accept("~")) {
        node = in_.with("~", start, std::move(node));
      } else if (in_.accept("'")) {
        const Name field = field_name();
        node = in_.with("'", start, std::move(node));
        node.text = field.text;
      } else if (in_.accept("(")) {
        if (in_.peek().is(")")) {
          in_.fail_expected("an argument");
        }
        std::vector<Node> parts = list(")");
        parts.insert(parts.begin(), std::move(node));
        node = in_.make("apply", start, std::move(parts));
      } else if (in_.accept("[")) {
        Node set = argument();
        in_.expect("]");
        node = in_.with("image", start, std::move(node), std::move(set));
      } else {
        return node;
      }
    }
  }

  Node primary() {
    if (std::optional<Node> expanded =
            in_.expand([this] { return binary(); }, [this] { return argument(); })) {
      return std::move(*expanded);
    }

    const Token& token = in_.peek();
    if (token.kind == Kind::integer || token.kind == Kind::real || token.kind == Kind::string) {
      in_.take();
      return leaf(token.kind == Kind::string ? "string" : literal_op(token),
                  {token.text, token.span});
    }
    for (const char* binder : {"!", "#", "%", "SIGMA", "PI", "UNION", "INTER"}) {
      if (token.is(binder) && (token.kind == Kind::symbol || starts_binder())) {
        return quantified();
      }
    }
    if ((token.is("rec") || token.is("struct")) && in_.peek(1).is("(")) {
      return record();
    }
    return bracketed(token.span);
  }

  static const char* literal_op(const Token& token) {
    return token.kind == Kind::real ? "decimal" : "integer";
  }

  Node bracketed(Span start) {
    if (in_.accept("(")) {
      return group(start);
    }
    if (in_.accept("[")) {
      return in_.make("[]", start, list("]"));
    }
    if (in_.peek().is("<") && in_.peek(1).is(">")) {
      in_.take();
      in_.take();
      return in_.make("[]", start);
    }
    if (in_.accept("{")) {
      return set(start);
    }
    if (in_.accept("IF")) {
      Node choice = conditional(start);
      in_.expect("END");
      return choice;
    }
    if (in_.accept("LET")) {
      std::vector<Name> names = in_.names();
      in_.expect("BE");
      return bound("LET", start, std::move(names), {"IN", "END"});
    }
    if (!in_.peek().is_name()) {
      in_.fail_expected("a predicate or an expression");
    }
    return leaf("name", in_.name());
  }

  Node leaf(const char* op, const Name& written) {
    Node node = in_.make(op, written.span);
    node.text = written.text;
    return node;
  }

  /// Only in brackets does a comma make a pair.
  Node group(Span start) {
    Node node = argument();
    while (in_.accept(",")) {
      node = in_.with("|->", start, std::move(node), argument());
    }
    in_.expect(")");
    return node;
  }

  std::vector<Node> list(std::string_view closing) {
    std::vector<Node> members;
    while (!in_.accept(closing)) {
      if (!members.empty() && !in_.accept(",")) {
        in_.fail_expected("',' or '" + std::string(closing) + "'");
      }
      members.push_back(argument());
    }
    return members;
  }

  /// Past names, commas and brackets.
  std::size_t end_of_names(std::size_t ahead) const {
    const bool has_brackets = in_.peek(ahead).is("(");
    ahead += has_brackets ? 1 : 0;
    while (in_.peek(ahead + 1).is(",") && in_.peek(ahead).kind != Kind::symbol) {
      ahead += 2;
    }
    return ahead + (has_brackets ? 2 : 1);
  }

  bool starts_binder() const { return in_.peek(end_of_names(1)).is("."); }

  std::vector<Name> bound_names() {
    const bool has_brackets = in_.accept("(");
    std::vector<Name> names = in_.names();
    if (has_brackets) {
      in_.expect(")");
    }
    return names;
  }

  Node set(Span start) {
    if (in_.peek().is_name() && in_.peek(end_of_names(0)).is(".")) {
      in_.errors.abandon(start, "'{x . P | E}' is not supported", "write 'UNION(x).(P | {E})'");
    }
    if (in_.peek().is("}") || !in_.peek(end_of_names(0)).is("|")) {
      return in_.make("{}", start, list("}"));
    }
    std::vector<Name> names = bound_names();
    in_.expect("|");
    return bound("{|}", start, std::move(names), {"}"});
  }

  Node quantified() {
    const Token& binder = in_.take();
    std::vector<Name> names = bound_names();
    in_.expect(".");
    in_.expect("(");
    return binder.is("!") || binder.is("#")
               ? bound(binder.text, binder.span, std::move(names), {")"})
               : bound(binder.text, binder.span, std::move(names), {"|", ")"});
  }

  /// A formula before each of the `ends`.
  Node bound(const std::string& op, Span start, std::vector<Name> names,
             std::initializer_list<const char*> ends) {
    const Parser::Scope scope(in_, names);
    std::vector<Node> parts;
    for (const char* end : ends) {
      parts.push_back(argument());
      in_.expect(end);
    }
    return in_.make(op, start, std::move(parts), std::move(names));
  }

  Node conditional(Span start) {
    const Parser::Nested nested(in_);
    Node condition = binary();
    in_.expect("THEN");
    Node then = binary();
    const bool goes_on = in_.accept("ELSIF");
    if (!goes_on) {
      in_.expect("ELSE");
    }
    return in_.with("IF", start, std::move(condition), std::move(then),
                    goes_on ? conditional(start) : binary());
  }

  Name field_name() {
    if (!in_.peek().is_name()) {
      in_.fail_expected("a field's name");
    }
    const Token& token = in_.take();
    return {token.text, token.span};
  }

  Node record() {
    const Token& word = in_.take();
    in_.take();
    std::vector<Name> fields;
    std::vector<Node> values;
    do {
      fields.push_back(field_name());
      in_.expect(":");
      values.push_back(argument());
    } while (in_.accept(","));
    in_.expect(")");
    return in_.make(word.text, word.span, std::move(values), std::move(fields));
  }

  Parser& in_;
};

}  // namespace

Node parse_formula(Parser& parser) {
  return FormulaParser(parser).binary();
}

Node parse_argument(Parser& parser) {
  return FormulaParser(parser).argument();
}

}  // namespace crosscheck::ir::machines
