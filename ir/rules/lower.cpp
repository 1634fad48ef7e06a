#include "ir/rules/lower.h"

#include <algorithm>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "ir/limits.h"
#include "ir/printer.h"
#include "ir/rules/operators.h"
#include "ir/text/wording.h"

namespace crosscheck::ir::rules {
namespace {

struct LoopVariable {
  std::string name;
  const Type* type;
  bool bounded_by_data;
};

/// The overloads that take these arguments with the fewest conversions.
std::vector<const Function*> best_overloads(std::span<const Function* const> overloads,
                                            std::span<const Operand> arguments) {
  std::vector<const Function*> best;
  std::size_t fewest = arguments.size();
  for (const Function* function : overloads) {
    if (!std::ranges::equal(arguments, function->parameters,
                            [](const Operand& a, const Parameter& p) {
                              return Builder::converts(a.type(), *p.type);
                            })) {
      continue;
    }

    std::size_t conversions = 0;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      conversions += &arguments[i].type() != function->parameters[i].type ? 1 : 0;
    }
    if (conversions < fewest) {
      best.clear();
      fewest = conversions;
    }
    if (conversions == fewest) {
      best.push_back(function);
    }
  }
  return best;
}

std::string list_signatures(std::span<const Function* const> functions,
                            std::string_view last_word) {
  std::vector<std::string> signatures;
  for (const Function* function : functions) {
    signatures.push_back(signature_of(*function));
  }
  return quoted_list(signatures, last_word);
}

std::string list_types(std::span<const Operand> arguments) {
  std::vector<std::string> types;
  for (const Operand& argument : arguments) {
    types.push_back(name_of(argument.type()));
  }
  return fmt::format("({})", fmt::join(types, ", "));
}

class Lowering {
 public:
  Lowering(const Function& function, const Declarations& declarations, Builder& builder)
      : function_(function), declarations_(declarations), builder_(builder) {}

  Operand lower(const Node& node) { return {expression(node), node.span}; }

 private:
  const Expr* expression(const Node& node) {
    switch (node.kind) {
      case NodeKind::boolean:
        return builder_.make({Op::constant, &boolean_type, node.word}, node.span);
      case NodeKind::integer:
        return builder_.make({Op::constant, &integer_type, node.word}, node.span);
      case NodeKind::floating:
        return builder_.make({Op::constant, &float_type, node.word}, node.span);
      case NodeKind::string:
        return builder_.text(node.name.text);
      case NodeKind::position:
        return position(node);
      case NodeKind::variable:
        return variable(node.name);
      case NodeKind::field:
        return field(lower(node.children[0]), node.name);
      case NodeKind::element:
        return element(lower_children(node), node.name.span);
      case NodeKind::operation:
        return apply_operator(builder_, node.name, lower_children(node), free_slot());
      case NodeKind::call:
        return call(node.name, lower_children(node));
      case NodeKind::choice:
        return choice(lower_children(node), node.name.span);
      case NodeKind::for_any:
      case NodeKind::for_all:
        break;
    }
    return loop(node);
  }

  std::vector<Operand> lower_children(const Node& node) {
    std::vector<Operand> operands;
    operands.reserve(node.children.size());
    for (const Node& child : node.children) {
      operands.push_back(lower(child));
    }
    return operands;
  }

  std::uint32_t free_slot() const { return static_cast<std::uint32_t>(loop_variables_.size()); }

  const Expr* parameter(std::size_t index, Span span) {
    return builder_.make({Op::parameter, function_.parameters[index].type, index}, span);
  }

  const Expr* position(const Node& node) {
    const std::size_t count = function_.parameters.size();
    if (node.word == 0 || node.word > count) {
      return builder_.error(
          node.span,
          fmt::format("there is no parameter {}: '{}' has {}", node.word, function_.name,
                      counted(count, "parameter")),
          node.word == 0 ? "parameters are numbered from 1" : "add the parameter, or use another");
    }
    return parameter(node.word - 1, node.span);
  }

  const Expr* variable(const Name& name) {
    std::vector<std::string> known;
    for (std::size_t slot = loop_variables_.size(); slot-- > 0;) {
      if (loop_variables_[slot].name == name.text) {
        return builder_.make({Op::local, loop_variables_[slot].type, slot}, name.span);
      }
      known.push_back(loop_variables_[slot].name);
    }
    for (std::size_t i = 0; i < function_.parameters.size(); ++i) {
      if (function_.parameters[i].name == name.text) {
        return parameter(i, name.span);
      }
      known.push_back(function_.parameters[i].name);
    }
    return builder_.error(name.span, fmt::format("unknown name '{}'", name.text),
                          help_for_name(name.text, known));
  }

  std::string help_for_name(const std::string& name, std::span<const std::string> known) const {
    for (const Parameter& parameter : function_.parameters) {
      if (parameter.type->is(TypeKind::record) && parameter.type->record->find_field(name)) {
        return fmt::format("did you mean '{}.{}'?", parameter.name, name);
      }
    }
    if (name == "null" || name == "nil") {
      return "write 'is_null x' to test for an absent record";
    }
    if (name == "not") {
      return "write '!' to negate";
    }
    return suggest(name, known, "the names in scope are", "put a string between double quotes");
  }

  const Expr* field(const Operand& record, const Name& name) {
    if (record.is_invalid()) {
      return record.expr;
    }
    if (!record.type().is(TypeKind::record)) {
      return builder_.error(
          name.span, fmt::format("{} has no fields", with_article(record.type())),
          record.type().is_collection()
              ? "reach its members with 'for any x in ...', or count them with 'size_of'"
              : fmt::format("remove '.{}'", name.text));
    }

    const RecordType& type = *record.type().record;
    const std::optional<std::uint32_t> index = type.find_field(name.text);
    if (!index) {
      return builder_.error(
          name.span, fmt::format("'{}' has no field '{}'", type.name, name.text),
          name.text == "id"
              ? fmt::format("declare 'id string;' in '{}' to read a record's ID", type.name)
              : suggest(name.text, type.field_names(), "its fields are", "declare the field"));
    }
    return builder_.make({Op::field, type.fields[*index].type, *index}, name.span, {record.expr});
  }

  const Expr* element(const std::vector<Operand>& operands, Span bracket) {
    const Type& type = operands[0].type();
    if (type.is(TypeKind::list)) {
      return builder_.make(
          {Op::element, type.member}, bracket,
          {operands[0].expr, builder_.require(operands[1], integer_type, "a list's index")});
    }
    if (type.is(TypeKind::map)) {
      return builder_.make(
          {Op::element, type.mapped}, bracket,
          {operands[0].expr, builder_.require(operands[1], *type.member, "the key")});
    }
    if (operands[0].is_invalid()) {
      return operands[0].expr;
    }
    return builder_.error(bracket, fmt::format("{} cannot be indexed", with_article(type)),
                          type.is(TypeKind::string)
                              ? "use 'substring (text, begin, end)'"
                              : "only a list or a map can; loop over a set with 'for any'");
  }

  const Expr* choice(const std::vector<Operand>& operands, Span mark) {
    const Expr* condition = builder_.require(operands[0], boolean_type, "the condition");
    if (operands[1].is_invalid() || operands[2].is_invalid()) {
      return builder_.invalid();
    }

    const Type* type = Builder::common_type(operands[1].type(), operands[2].type());
    if (type == nullptr) {
      return builder_.error(
          mark,
          fmt::format("one branch is {} and the other {}", with_article(operands[1].type()),
                      with_article(operands[2].type())),
          "give both branches one type");
    }
    return builder_.make(
        {Op::choose, type}, mark,
        {condition, builder_.convert(operands[1], *type), builder_.convert(operands[2], *type)});
  }

  const Expr* call(const Name& name, const std::vector<Operand>& arguments) {
    const auto found = declarations_.overloads.find(name.text);
    std::span<const Function* const> overloads;
    if (found != declarations_.overloads.end()) {
      overloads = found->second;
    }

    const std::vector<const Function*> best = best_overloads(overloads, arguments);
    if (best.size() == 1) {
      return make_call(*best[0], name.span, arguments);
    }
    if (declarations_.broken.contains(name.text)) {
      return builder_.invalid();
    }
    if (best.empty() && is_operator(name.text)) {
      return apply_operator(builder_, name, arguments, free_slot());
    }
    if (overloads.empty()) {
      return unknown_function(name);
    }
    if (std::ranges::any_of(arguments, &Operand::is_invalid)) {
      return builder_.invalid();
    }

    if (best.empty()) {
      return builder_.error(name.span,
                            fmt::format("'{}' does not take {}", name.text, list_types(arguments)),
                            "call it as " + list_signatures(overloads, "or"));
    }
    return builder_.error(name.span,
                          "this call fits " + list_signatures(best, "and") + " equally well",
                          "write the float arguments as floats, as in '1.0 * x'");
  }

  const Expr* make_call(const Function& callee, Span site, std::span<const Operand> arguments) {
    std::vector<const Expr*> converted;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      converted.push_back(builder_.convert(arguments[i], *callee.parameters[i].type));
    }
    return builder_.make({Op::call, callee.result, 0, &callee}, site, converted);
  }

  const Expr* unknown_function(const Name& name) {
    std::vector<std::string> known;
    for (const auto& [declared, overloads] : declarations_.overloads) {
      known.push_back(declared);
    }
    std::ranges::copy(operator_words(), std::back_inserter(known));

    const std::optional<std::string> nearest = nearest_name(name.text, known);
    std::string help = nearest ? fmt::format("did you mean '{}'?", *nearest)
                               : "define it, or name the file that does";
    if (name.text == "not") {
      help = "write '!' to negate";
    }
    return builder_.error(name.span, fmt::format("unknown function '{}'", name.text), help);
  }

  const Expr* loop(const Node& node) {
    if (loop_variables_.size() == max_variables) {
      return builder_.error(node.name.span,
                            fmt::format("loops nest more than {} deep", max_variables),
                            "move the inner ones into a function");
    }

    const bool is_range = node.children.size() == 3;
    const Expr* domain = is_range ? range(node) : collection(lower(node.children[0]));
    const Type* type = domain->type->is_collection() ? domain->type->member : domain->type;

    loop_variables_.push_back({node.name.text, type, is_range && domain->immediate == 0});
    const Expr* body = builder_.require(lower(node.children.back()), boolean_type, "a loop's body");
    loop_variables_.pop_back();

    const Op op = node.kind == NodeKind::for_any ? Op::for_any : Op::for_all;
    return builder_.make({op, &boolean_type, free_slot()}, node.span, {domain, body});
  }

  const Expr* collection(const Operand& operand) {
    if (operand.is_invalid() || operand.type().is_collection()) {
      return operand.expr;
    }
    return builder_.error(operand.span,
                          fmt::format("cannot loop over {}", with_article(operand.type())),
                          "loop over a list, a set or a map, or count with 'from 0 to n'");
  }

  const Expr* range(const Node& node) {
    const Expr* from = builder_.require(lower(node.children[0]), integer_type, "a loop's start");
    const Expr* to = builder_.require(lower(node.children[1]), integer_type, "a loop's end");
    const bool is_counting = !is_bounded_by_data(*from) || !is_bounded_by_data(*to);
    return builder_.make({Op::range, &integer_type, from_bool(is_counting)}, node.span, {from, to});
  }

  /// A loop between such bounds is no longer than one over a collection, and needs no meter.
  bool is_bounded_by_data(const Expr& bound) const {
    constexpr std::int64_t largest_offset = 8;
    switch (bound.op) {
      case Op::constant:
        return as_integer(bound.immediate) >= -largest_offset &&
               as_integer(bound.immediate) <= largest_offset;
      case Op::size:
        return true;
      case Op::local:
        return loop_variables_[bound.immediate].bounded_by_data;
      case Op::add:
      case Op::subtract:
      case Op::minimum:
      case Op::maximum:
        return is_bounded_by_data(bound[0]) && is_bounded_by_data(bound[1]);
      default:
        return false;
    }
  }

  const Function& function_;
  const Declarations& declarations_;
  Builder& builder_;
  std::vector<LoopVariable> loop_variables_;  // by slot
};

}  // namespace

const Expr* lower_body(const Node& body, const Function& function, const Declarations& declarations,
                       Builder& builder) {
  const Operand result = Lowering(function, declarations, builder).lower(body);
  return builder.require(result, *function.result,
                         fmt::format("the result of '{}'", function.name));
}

}  // namespace crosscheck::ir::rules
