#include "engine/check/choose_projection.h"

#include <map>
#include <set>
#include <utility>
#include <vector>

#include "engine/eval/operations/text_operations.h"

namespace crosscheck::engine {
namespace {

/// Finds the string fields whose values must be interned: those that can reach an operation which
/// tells strings apart by their numbers, such as `==` or putting them into a collection.
class InternedFields {
 public:
  explicit InternedFields(const ir::Program& program) {
    std::set<const ir::Function*> messages;
    for (const ir::Rule& rule : program.rules) {
      for (const ir::RuleSignature& signature : rule.signatures) {
        for (const ir::MessagePart& part : signature.message) {
          messages.insert(part.value);
        }
      }
    }

    for (const ir::Function& function : program.functions) {
      if (function.body != nullptr && !messages.contains(&function)) {
        add_flow(function, *function.body, by_number);
      }
      if (function.body != nullptr) {
        visit(function, *function.body);
      }
    }
    follow_flows_backward();
  }

  bool contains(const ir::RecordType& type, std::size_t field) const {
    return interned_.contains({&type, field});
  }

 private:
  /// A field of a type or a parameter of a function, with its position.
  using Holder = std::pair<const void*, std::size_t>;

  /// Stands for all operations that need numbers.
  static constexpr Holder by_number{nullptr, 0};

  void visit(const ir::Function& function, const ir::Expr& expr) {
    if (!visited_.emplace(&function, &expr).second) {
      return;
    }
    const bool reads_bytes =
        takes_transients(expr) && !expr.is(ir::Op::equal) && !expr.is(ir::Op::not_equal);
    for (std::size_t i = 0; i < expr.operands.size(); ++i) {
      if (!reads_bytes) {
        add_flow(function, expr[i], expr.is(ir::Op::call) ? Holder(expr.callee, i) : by_number);
      }
      visit(function, expr[i]);
    }
  }

  void add_flow(const ir::Function& function, const ir::Expr& value, Holder target) {
    if (value.is(ir::Op::field)) {
      sources_[target].emplace_back(value[0].type->record, value.immediate);
    } else if (value.is(ir::Op::parameter)) {
      sources_[target].emplace_back(&function, value.immediate);
    }
  }

  void follow_flows_backward() {
    std::vector<Holder> pending{by_number};
    while (!pending.empty()) {
      const Holder target = pending.back();
      pending.pop_back();
      for (const Holder& source : sources_[target]) {
        if (interned_.insert(source).second) {
          pending.push_back(source);
        }
      }
    }
  }

  std::set<std::pair<const ir::Function*, const ir::Expr*>> visited_;
  std::map<Holder, std::vector<Holder>> sources_;  // by where their values go
  std::set<Holder> interned_;
};

}  // namespace

storage::Projection choose_projection(const ir::Program& program, Options::Use use) {
  storage::Projection projection{.is_updatable = use == Options::Use::updates};

  // A machine takes whole records, as they are written.
  if (projection.is_updatable || !program.globals.empty()) {
    return projection;
  }
  projection.keeps_records_as_written = use == Options::Use::one_report;

  // Records of a type without an `id` field are themselves compared by the numbers of their values.
  const InternedFields interned(program);
  for (const ir::RecordType& type : program.model.records()) {
    std::vector<std::uint32_t>& fields = projection.plain_text_fields.emplace_back();
    if (!type.id_field) {
      continue;
    }
    for (std::uint32_t field = 0; field < type.fields.size(); ++field) {
      if (type.fields[field].type->is(ir::TypeKind::string) && !interned.contains(type, field)) {
        fields.push_back(field);
      }
    }
  }
  return projection;
}

}  // namespace crosscheck::engine
