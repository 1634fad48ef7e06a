// The syntax tree of the rule language. All three notations parse to the same tree.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ir/core/word.h"
#include "ir/source/source.h"

namespace crosscheck::ir::rules {

struct Name {
  std::string text;
  Span span;
};

enum class NodeKind : std::uint8_t {
  boolean,   // `word`
  integer,   // `word`
  floating,  // `word`
  string,    // `name`
  nil,
  array,
  object,     // keys and values in turn
  slice,      // whole [ begin : end ], with nil for a bound that is left out
  position,   // $1$, with the number in `word`
  variable,   // `name`
  field,      // record . `name`
  element,    // collection [ index ]
  operation,  // `name` is the operator, in whichever notation
  call,       // `name` ( arguments ), of a function or of an operator that is a word
  choice,     // condition ? then : else
  loop,       // `word` is its Op and `name` its variable; a collection or two bounds, then the body
  records,    // in a loop, all those of the type `name`
  let,        // `name` is the variable; its value, then the body
};

struct Node {
  NodeKind kind = NodeKind::boolean;
  Span span;
  Name name;
  Word word = 0;
  std::vector<Node> children;
  std::uint32_t height = 1;
};

struct TypeSyntax {
  Name name;
  std::vector<TypeSyntax> arguments;
};

struct FieldSyntax {
  Name name;
  std::optional<TypeSyntax> type;  ///< Missing after a syntax error.
  std::optional<Node> default_value;
};

struct RecordSyntax {
  Name name;
  bool is_requirement = false;
  std::vector<FieldSyntax> fields;
};

struct ParameterSyntax {
  std::optional<Name> name;
  TypeSyntax type;
};

struct AnnotationSyntax {
  Name name;
  std::vector<Node> arguments;
};

/// Some text, and then perhaps an expression.
struct MessagePartSyntax {
  std::string text;
  std::optional<Node> value{};
};

enum class FunctionKind : std::uint8_t { function, rule, revrule };

struct FunctionSyntax {
  FunctionKind kind = FunctionKind::function;
  Name name;
  std::vector<std::vector<ParameterSyntax>> signatures;  ///< Empty after a syntax error in them.
  std::optional<TypeSyntax> result;
  std::optional<Node> body;  ///< Missing after a syntax error.
  Span extent{};             ///< From its keyword on.
  std::string description{};
  std::vector<AnnotationSyntax> annotations{};
  std::vector<MessagePartSyntax> message{};
};

struct Syntax {
  std::vector<RecordSyntax> records;
  std::vector<FunctionSyntax> functions;
};

}  // namespace crosscheck::ir::rules
