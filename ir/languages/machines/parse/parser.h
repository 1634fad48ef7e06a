// The parsers' place in the tokens, and the expansion of definitions. Each error is the last.
#pragma once

#include <functional>
#include <map>
#include <span>

#include "ir/languages/machines/parse/lexer.h"
#include "ir/languages/machines/parse/syntax.h"

namespace crosscheck::ir::machines {

/// Its body is parsed at each use, as whatever is expected there.
struct Definition {
  Name name;
  std::vector<Name> parameters{};
  std::span<const Token> body{};  ///< With the token that follows it.
};

using Definitions = std::map<std::string, Definition>;

class Parser {
 public:
  /// The last token only ends the others.
  Parser(std::span<const Token> tokens, const Definitions& definitions, ErrorLog& log)
      : errors(log), definitions_(definitions), place_{tokens} {}

  const Token& peek(std::size_t ahead = 0) const;
  const Token& take();
  bool at_end() const { return peek().kind == Token::Kind::end; }
  bool accept(std::string_view spelling);
  void expect(std::string_view spelling);
  [[noreturn]] void fail_expected(std::string_view what) const;

  /// For a word of B that is known and left out.
  [[noreturn]] void refuse(const Token& token) const;

  Name name();
  std::vector<Name> names();  ///< One or more, with commas.
  std::int64_t integer();

  /// A node that spans the tokens from `start` to here.
  Node make(std::string op, Span start, std::vector<Node> children = {},
            std::vector<Name> bound = {});

  template <class... Children>
  Node with(std::string op, Span start, Children... children) {
    std::vector<Node> all;
    (all.push_back(std::move(children)), ...);
    return make(std::move(op), start, std::move(all));
  }

  /// If a definition or one of its parameters is next, what it stands for.
  std::optional<Node> expand(const std::function<Node()>& parse_body,
                             const std::function<Node()>& parse_each_argument);

  /// Counts a level of nesting while it lives.
  class Nested {
   public:
    explicit Nested(Parser& parser);
    ~Nested() { --parser_.depth_; }

    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;

   private:
    Parser& parser_;
  };

  /// While it lives, these names are variables, even if definitions or parameters have them too.
  class Scope {
   public:
    Scope(Parser& parser, std::span<const Name> variables);
    ~Scope() { parser_.variables_.resize(outer_); }

    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    Parser& parser_;
    std::size_t outer_;
  };

  /// A name for a set, an element, a constant or a computation's variable.
  Name global_name();

  ErrorLog& errors;

 private:
  struct Place {
    std::span<const Token> tokens;
    std::size_t first_variable = 0;  // those before it are bound around the definition's use
    std::size_t at = 0;
    std::map<std::string, Node> arguments{};
  };

  void count(Span span, std::size_t nodes);
  void require_usual_bound(const Token& word) const;

  const Definitions& definitions_;
  Place place_;
  mutable Token end_;
  std::set<std::string> expanding_;
  std::vector<std::string> variables_;
  std::size_t depth_ = 0;
  std::size_t nodes_ = 0;
};

/// A predicate or an expression; which it must be is for the checker to say.
Node parse_formula(Parser& parser);

/// The same where brackets surround it, so that a semicolon is a composition.
Node parse_argument(Parser& parser);

/// One or more, with semicolons.
Node parse_substitution(Parser& parser);

}  // namespace crosscheck::ir::machines
