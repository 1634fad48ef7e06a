// What a front end produces: a model, functions and rules. Immutable once compiled.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ir/base/regex.h"
#include "ir/core/expr.h"
#include "ir/core/fault.h"
#include "ir/core/global.h"
#include "ir/core/type.h"
#include "ir/source/source.h"

namespace crosscheck::ir {

struct Parameter {
  std::string name;  ///< "$1$" and so on where the user gave none.
  const Type* type = &invalid_type;
};

/// One signature of a function or rule.
struct Function {
  std::string name;
  std::size_t index = 0;  ///< Its position in the program.
  std::vector<Parameter> parameters;
  const Type* result = &invalid_type;
  const Expr* body = nullptr;
  Span span;

  bool recursive = false;
  bool is_opaque = false;     ///< It is never inlined, so each argument is evaluated once.
  bool searches = false;      ///< As Expr::searches.
  std::size_t component = 0;  ///< Shared by the functions that can call each other.
};

/// Some text, and then perhaps a value: the result of a function with the rule's parameters.
struct MessagePart {
  std::string text;
  const Function* value = nullptr;
};

inline constexpr char detail_end = '\x1f';

/// The tuples that one signature of a rule sees.
struct RuleSignature {
  const Function* function = nullptr;
  bool least_first = false;  ///< A revrule: only tuples whose first record has the least ID.
  Span definition{};         ///< From its keyword to its end.
  std::vector<MessagePart> message{};

  /// If there is one, a tuple has a finding for each detail in its list of strings. Each string is
  /// a detail, `detail_end`, and a message.
  const Function* details = nullptr;

  bool takes_list() const { return function->parameters[0].type->is(TypeKind::list); }
};

struct Rule {
  std::string name;
  std::vector<RuleSignature> signatures;
  Severity severity = Severity::note;
  std::string description{};
  std::string id{};
  std::string classification{};
  std::vector<std::string> tags{};
  std::optional<std::size_t> max_length{};
  /// The rules and built-in checks that must have no findings. They form no cycle.
  std::vector<std::string> depends_on{};
  std::vector<std::string> runs_after{};  ///< The rules whose results it reads, whatever they are.
  std::size_t stage = 0;                  ///< Above that of each rule of either kind.

  std::optional<Operation> operation{};  ///< Then it has no signatures.

  Span place() const { return operation ? operation->name : signatures.front().function->span; }
  Span definition() const {
    return operation ? operation->definition : signatures.front().definition;
  }
};

/// A loop over all the requirements of a type, or over the members of a set.
struct Search {
  const RecordType* type = nullptr;  ///< Null for a set.
  /// Where this is false, a pass has no effect. Parameter 0 is the requirement, and the others are
  /// the operands of the loop's domain.
  const Expr* predicate = nullptr;
  Span span{};
  std::vector<const Type*> parameters{};
};

/// Where an operation was written.
struct Site {
  Span mark;  ///< Its operator, where its faults are reported.
  Span extent{};
  Span variable{};  ///< Of a loop.
};

/// The rules that loading a corpus checks by itself. Users' rules cannot take these names.
inline constexpr const char* dangling_link_rule = "dangling_link";
inline constexpr const char* duplicate_id_rule = "duplicate_id";

inline bool is_built_in(std::string_view rule) {
  return rule == dangling_link_rule || rule == duplicate_id_rule;
}

/// Takes and gives the bytes of `any` values; nothing if it fails. Any threads may call it at once.
struct HostFunction {
  std::string name;
  std::function<std::optional<std::string>(std::span<const std::string_view> arguments)> call;
};

/// How validator scripts and machines apply.
struct ScriptSettings {
  std::string root{};  ///< The project's folder, where a "classpath:" starts.
  /// A script's path, and a requirement type that it checks. A script with none checks them all.
  std::vector<std::pair<std::string, std::string>> bindings{};

  std::map<std::string, std::string> constants{};  ///< Of machines, as the user wrote them.
  bool allows_open_constants = false;

  bool operator==(const ScriptSettings&) const = default;
};

/// Throws InputError.
using SourceReader = std::function<Source(const std::string& path)>;

struct Program {
  std::vector<Source> sources;
  std::size_t named_sources = 0;  ///< The others were named by these.
  ScriptSettings scripts;
  Model model;
  std::deque<Function> functions;
  std::vector<Rule> rules;  ///< Ordered by name.

  std::vector<std::string> texts;  ///< String literals.
  std::map<std::string, std::size_t> text_indexes;
  std::map<std::size_t, Regex> patterns;  ///< By index, the texts that are regular expressions.
  std::vector<Search> searches;
  std::vector<Global> globals;
  std::vector<HostFunction> host_functions;
  std::vector<Site> sites{Site{}};
  bool uses_thesaurus = false;

  /// Planning adds expressions, which changes none that exist.
  mutable ExprPool pool;

  /// "division by zero at rules.txt:4:9".
  std::string describe(Fault fault) const;

  std::optional<std::size_t> find_rule(const std::string& name) const;
  Position position_of(Span span) const;
  /// "rules.txt:4:9".
  std::string place_of(Span span) const;
  std::string_view text_of(Span span) const;
};

}  // namespace crosscheck::ir
