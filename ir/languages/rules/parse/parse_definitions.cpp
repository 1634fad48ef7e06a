#include "ir/languages/rules/parse/parse_definitions.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "ir/base/wording.h"
#include "ir/languages/rules/parse/parse_expression.h"
#include "ir/languages/rules/parse/parse_message.h"
#include "ir/languages/rules/parse/token_stream.h"

namespace crosscheck::ir::rules {
namespace {

constexpr const char* field_help = "write a field as 'name type;' or 'name type = default;'";

const std::vector<std::string>& keywords() {
  static const std::vector<std::string> words{"type", "requirement", "function", "rule", "revrule"};
  return words;
}

std::vector<std::string> parameter_names(const FunctionSyntax& function) {
  std::vector<std::string> names;
  for (const std::vector<ParameterSyntax>& signature : function.signatures) {
    for (const ParameterSyntax& parameter : signature) {
      if (parameter.name) {
        names.push_back(parameter.name->text);
      }
    }
  }
  return names;
}

class DefinitionParser {
 public:
  DefinitionParser(TokenStream& tokens, Syntax& syntax, ErrorLog& errors)
      : tokens_(tokens), syntax_(syntax), errors_(errors) {}

  // file = { record | { annotation } function }
  void file() {
    while (!tokens_.at_end()) {
      try {
        definition();
      } catch (const SyntaxError&) {
        skip_definition();
      }
    }
  }

 private:
  bool is_before_header() const {
    return tokens_.peek(1).kind == TokenKind::name &&
           (tokens_.peek(2).is("(") || tokens_.peek(2).is("{"));
  }

  /// The keyword that the next token is, or is a misspelling of; else empty.
  std::string keyword() const {
    // "true and (" would pass for a misspelt "rule and (" in the middle of a body.
    if (is_before_header() && tokens_.peek().starts_line) {
      return nearest_name(tokens_.peek().text, keywords()).value_or("");
    }
    return std::ranges::count(keywords(), tokens_.peek().text) > 0
               ? std::string(tokens_.peek().text)
               : "";
  }

  void skip_definition() {
    while (!tokens_.at_end() && (!is_before_header() || keyword().empty())) {
      tokens_.take();
    }
  }

  /// What stands before a definition's keyword.
  struct Preface {
    std::string description;
    std::vector<AnnotationSyntax> annotations;
    const Token* message = nullptr;
  };

  // annotation = "@" name "(" expression { "," expression } ")"
  Preface preface() {
    constexpr const char* help = R"(write an annotation as '@severity("error")')";
    Preface result{tokens_.peek().description, {}};
    while (tokens_.accept("@")) {
      AnnotationSyntax& annotation = result.annotations.emplace_back();
      annotation.name = tokens_.expect_name("an annotation's name", help);
      const Token& opening = tokens_.peek();
      tokens_.expect("(", help);
      if (annotation.name.text == "message" && tokens_.peek().kind == TokenKind::string) {
        result.message = &tokens_.peek();
      }
      do {
        annotation.arguments.push_back(parse_expression(tokens_, {}));
      } while (tokens_.accept(","));
      tokens_.expect_closing(opening, ")");
      result.description += tokens_.peek().description;
    }
    return result;
  }

  void definition() {
    Preface before = preface();

    const std::string word = keyword();
    if (word.empty() || !tokens_.peek().is(word)) {
      tokens_.report_expected("a definition", suggest(tokens_.peek().text, keywords(),
                                                      "the words that start one are", ""));
    }
    tokens_.take();

    if (word.empty()) {
      throw SyntaxError();
    }
    if (!word.ends_with("rule") && !before.annotations.empty()) {
      errors_.add(before.annotations.front().name.span, "only a rule takes annotations",
                  "move it before a rule, or remove it");
    }

    if (word == "type" || word == "requirement") {
      record(word == "requirement");
    } else if (word == "function") {
      function(FunctionKind::function);
    } else {
      rule(word == "rule" ? FunctionKind::rule : FunctionKind::revrule, std::move(before));
    }
  }

  void rule(FunctionKind kind, Preface before) {
    const Span keyword = tokens_.previous().span;
    function(kind);

    FunctionSyntax& rule = syntax_.functions.back();
    rule.extent = keyword.through(tokens_.previous().span);
    rule.description = std::move(before.description);
    rule.annotations = std::move(before.annotations);
    if (before.message != nullptr) {
      rule.message = parse_message(*before.message, parameter_names(rule), errors_);
    }
  }

  // record = ( "type" | "requirement" ) name "{" { field } "}"
  void record(bool is_requirement) {
    constexpr const char* help = "write a type as 'requirement need { level integer; }'";
    Name name = tokens_.expect_name("the type's name", help);
    RecordSyntax& record =
        syntax_.records.emplace_back(RecordSyntax{std::move(name), is_requirement, {}});

    const Token& opening = tokens_.peek();
    tokens_.expect("{", help);
    while (!tokens_.peek().is("}") && !tokens_.at_end() && !tokens_.at_definition()) {
      try {
        field(record);
      } catch (const SyntaxError&) {
        skip_field();
      }
    }
    tokens_.expect_closing(opening, "}");
  }

  // field = name type [ "=" expression ] ";"
  void field(RecordSyntax& record) {
    Name name = tokens_.expect_name("a field's name", field_help);
    FieldSyntax& field = record.fields.emplace_back(FieldSyntax{std::move(name), {}, {}});
    field.type = type(field_help);
    if (tokens_.accept("=")) {
      field.default_value = parse_expression(tokens_, {});
    }

    if (!tokens_.accept(";")) {
      tokens_.report_expected("';' after the field", field_help);
      if (!tokens_.accept(",") && tokens_.peek().kind != TokenKind::name) {
        skip_field();
      }
    }
  }

  void skip_field() {
    while (!tokens_.accept(";") && !tokens_.peek().is("}") && !tokens_.at_end() &&
           !tokens_.at_definition()) {
      tokens_.take();
    }
  }

  // type = name [ "<" type { "," type } ">" ]
  TypeSyntax type(const char* help) {
    const TokenStream::Nested nested(tokens_);
    TypeSyntax result{tokens_.expect_name("a type", help), {}};
    if (tokens_.peek().is("<")) {
      const Token& opening = tokens_.take();
      do {
        result.arguments.push_back(type(help));
      } while (tokens_.accept(","));
      tokens_.expect_closing(opening, ">");
    }
    return result;
  }

  // function = ( "function" | "rule" | "revrule" ) name signatures [ [ "->" ] type ]
  //            ( "{" expression "}" | ":" expression )
  void function(FunctionKind kind) {
    const char* help = kind == FunctionKind::function
                           ? "write a function as 'function name (x: integer) -> boolean { x > 0 }'"
                           : "write a rule as 'rule name (a: need, b: need) { a.level < b.level }'";
    Name name = tokens_.expect_name("a name", help);
    FunctionSyntax& function =
        syntax_.functions.emplace_back(FunctionSyntax{kind, std::move(name), {}, {}, {}});
    function.signatures = signatures(help);

    const bool names_type = tokens_.peek().kind == TokenKind::name && !tokens_.at_definition();
    if (tokens_.accept("->") || names_type) {
      function.result = type(help);
    } else if (kind == FunctionKind::function) {
      tokens_.report_expected("'->' and the type of the result", help);
    }

    if (tokens_.accept(":")) {
      function.body = parse_expression(tokens_, parameter_names(function));
      return;
    }
    const Token& opening = tokens_.peek();
    tokens_.expect("{", help);
    Node body = parse_expression(tokens_, parameter_names(function));
    tokens_.expect_closing(opening, "}");
    function.body = std::move(body);
  }

  // signatures = "(" [ parameter { ( "," | "/" ) parameter } ] ")"
  std::vector<std::vector<ParameterSyntax>> signatures(const char* help) {
    const Token& opening = tokens_.peek();
    tokens_.expect("(", help);

    std::vector<std::vector<ParameterSyntax>> result(1);
    for (bool more = !tokens_.peek().is(")"); more;) {
      result.back().push_back(parameter(help));
      if (tokens_.accept("/")) {
        result.emplace_back();
      } else {
        more = tokens_.accept(",");
      }
    }
    if (tokens_.peek().kind == TokenKind::name) {
      tokens_.fail_expected("':', ',' or ')'", help);
    }
    tokens_.expect_closing(opening, ")");
    return result;
  }

  // parameter = [ name ":" ] type
  ParameterSyntax parameter(const char* help) {
    ParameterSyntax result;
    if (tokens_.peek(1).is(":")) {
      result.name = tokens_.expect_name("a parameter's name", help);
      tokens_.take();
    }
    result.type = type(help);
    return result;
  }

  TokenStream& tokens_;
  Syntax& syntax_;
  ErrorLog& errors_;
};

}  // namespace

void parse_definitions(const Source& source, std::uint32_t source_index, Syntax& syntax,
                       ErrorLog& errors) {
  TokenStream tokens(tokenize(source.text, {source_index}, errors), errors);
  DefinitionParser(tokens, syntax, errors).file();
}

}  // namespace crosscheck::ir::rules
