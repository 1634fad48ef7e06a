// Lowers checked machines to terms. Its functions throw Abandoned.
//
// A set that may be infinite is never a value. It is kept as it was written, and is only tested for
// membership or applied.
#pragma once

#include <exception>

#include "ir/languages/machines/check/types.h"
#include "ir/languages/machines/lower/terms.h"

namespace crosscheck::ir::machines {

/// A value was asked of what may be infinite.
struct Unbounded : std::exception {
  explicit Unbounded(Name of) : variable(std::move(of)) {}

  Name variable;  ///< That has no finite source; or without a text, the set.
};

/// The variables of a binder get their values in steps, each of which is followed by tests.
struct Step {
  const Term* variable = nullptr;  ///< Null in the first step, which has only tests.
  const Term* source = nullptr;
  bool is_loop = false;  ///< The source is a set of values, not the one.
  TermList tests{};
};
using Steps = std::vector<Step>;

class Lowering {
 public:
  Lowering(rules::Compilation& compilation, const Types& types)
      : terms(compilation), types_(types) {}

  Terms terms;

  // In lower_globals.cpp. Whatever one of these reads must be lowered before it.
  void add_requirements(const Symbol& set);
  void add_constants(std::span<const Symbol* const> constants, bool are_recursive);
  void add_properties(std::span<const Node* const> properties);
  void add_function(const Operation& function);
  ir::Operation add_operation(const Operation& operation);

 private:
  struct Binding {
    const Term* value = nullptr;
    bool is_optional = false;       // the value is a set of it, which is empty if it was never set
    const Node* written = nullptr;  // instead of a value
    std::optional<Unbounded> reason{};
  };

  /// Names the place of the terms that are made while it lives, and bounds the depth of lowering.
  class At {
   public:
    At(Lowering& lowering, const Node& node);
    ~At();

    At(const At&) = delete;
    At& operator=(const At&) = delete;

   private:
    Lowering& lowering_;
    Span around_;
  };

  [[noreturn]] void fail(Span span, std::string message, std::string help = {}) const {
    terms.compilation.errors.abandon(span, std::move(message), std::move(help));
  }

  // In lower_formula.cpp.
  const Type& type_of(TypeId type, Span span);
  const Type& type_of(const Node& node) { return type_of(node.type, node.span); }
  const Term* value(const Node& node);
  Binding binding_for(const Node& node);
  const Term* value_if_finite(const Node& node);
  TermList values(const Node& node);
  const Term* literal(const Node& node);
  const Term* name(const Node& node);
  const Term* structured(const Node& node);
  const Term* scalar(const Node& node);
  const Term* on_sets(const Node& node);
  const Term* narrowed(const Node& node);
  const Term* on_sequences(const Node& node);
  const Term* as_list(const Node& sequence);
  const Term* on_list(const Node& node, const Term* list);
  const Term* application(const Node& function, const Term* argument, const Type& result);
  const Term* composition(const Node& node);
  const Term* image(const Node& node);

  /// Past the names that stand for a set as it was written.
  const Node& unfolded(const Node& node) const;

  // In lower_library.cpp.
  const Term* formatted(const Node& node);
  const Term* file(const Node& node);
  const Term* question(const Node& node);
  const Term* counterexamples(const Operation& rule, std::int64_t error_type);
  std::optional<std::string> known_text(const Node& node, bool& is_given) const;

  // In lower_membership.cpp.
  const Term* membership(const Node& node);
  const Term* is_member(const Term* member, const Node& set);
  const Term* is_shared_member(const Term* member, const Node& set);
  const Term* is_in_type(const Term* member, const Node& set);
  const Term* is_in_arrow(const Term* relation, const Node& arrow);
  const Term* is_subset(const Term* part, const Node& set);
  const Term* covers(const Term* part, const Node& set);
  const Term* filtered(const Term* set, const std::function<const Term*(const Term*)>& keeps);

  // In lower_binder.cpp.
  class Solver;
  const Term* binder(const Node& node);
  Steps solve(std::span<const Symbol* const> variables, const Node& predicate);
  const Term* exists(Steps steps);
  const Term* collect(Steps steps, const Term* member);
  const Term* only_where(Steps steps, const Term* condition, const Term* member);
  const Term* as_tuple(std::span<const Symbol* const> variables);
  void bind_tuple(std::span<const Symbol* const> variables, const Term* tuple);

  /// `body` with the binder's variables bound to the tuple. It may be inside the binder itself.
  const Term* applied(const Node& binder, const Term* tuple,
                      const std::function<const Term*()>& body);

  /// Binds the variables of a LET, and gives what is to be evaluated first.
  Steps equations(const Node& let);

  // In lower_substitution.cpp.
  class Executor;

  /// Runs the body, and then `result` with the set of what its checks have found.
  const Term* execute(const Node& body,
                      const std::function<const Term*(const Term* found)>& result);
  const Term* check(const Node& node, std::span<const Symbol* const> around);
  const Term* labels_of(std::span<const Symbol* const> variables);
  const Type& found_type() const;

  // In lower_globals.cpp.
  const Term* guarded(const std::optional<Node>& condition, FaultKind otherwise,
                      const std::function<const Term*()>& body);

  /// `otherwise` is for a variable that was never set: its value, a `skip` for the empty set, or
  /// null for an error.
  const Term* result_value(const Symbol& symbol, const Node* otherwise);

  struct OperationTerms {
    const Term* status;
    const Term* result;
  };

  const Types& types_;
  std::map<TypeId, const Type*> lowered_types_;
  std::map<const Symbol*, Binding> bindings_;
  std::map<std::string, const Term*> requirements_;
  std::map<const Node*, const Function*> lambdas_;
  std::map<const Operation*, const Function*> functions_;
  std::map<const Operation*, OperationTerms> operations_;
  const Term* properties_ = nullptr;
  std::size_t depth_ = 0;
  std::size_t infinite_sets_ = 0;  // met in the outermost formula or substitution
};

/// The symbols that a formula reads and does not bind.
std::set<const Symbol*> free_symbols(const Node& node);

}  // namespace crosscheck::ir::machines
