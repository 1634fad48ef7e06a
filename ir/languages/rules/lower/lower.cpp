#include "ir/languages/rules/lower/lower.h"

#include <algorithm>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "ir/base/wording.h"
#include "ir/core/any/any.h"
#include "ir/core/limits.h"
#include "ir/languages/rules/lower/along_links.h"
#include "ir/languages/rules/lower/calls.h"
#include "ir/languages/rules/lower/dynamic.h"
#include "ir/languages/rules/lower/operators.h"

namespace crosscheck::ir::rules {
namespace {

/// Of a loop, or of a `let`.
struct Variable {
  std::string name;
  const Expr* value;
};

class Lowering {
 public:
  /// With `is_open`, an unknown name is a member of the one parameter, and all values are of type
  /// `any`.
  Lowering(const Function& function, const Declarations& declarations, Builder& builder,
           bool is_open)
      : function_(function), declarations_(declarations), builder_(builder), is_open_(is_open) {}

  Operand lower(const Node& node) {
    std::vector<Site>& sites = builder_.program().sites;
    const Expr* expr = expression(node);
    if (node.kind != NodeKind::variable && node.kind != NodeKind::let) {
      sites[expr->site].extent = node.span;
    }
    const bool is_boxed = is_open_ && Builder::converts(*expr->type, any_type);
    return {is_boxed ? builder_.convert({expr, node.span}, any_type) : expr, node.span};
  }

  /// With `let`, an expression can be far larger than its text.
  const Expr* within_limits(const Operand& operand) {
    if (operand.expr->size > max_expanded_size || operand.expr->height > max_expanded_height) {
      return builder_.error(operand.span,
                            "with its names replaced by their values, this is too large",
                            "move a part of it into a function");
    }
    return operand.expr->loop_depth > max_variables ? refuse_nested_loops(operand.span)
                                                    : operand.expr;
  }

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
      case NodeKind::nil:
        return builder_.any("");
      case NodeKind::array:
      case NodeKind::object:
        return apply_dynamic(builder_, node.kind == NodeKind::array ? AnyOp::array : AnyOp::object,
                             any_type, node.name.span, lower_children(node));
      case NodeKind::slice:
        return lower_slice(builder_, node.name.span, lower_children(node));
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
        return call(node);
      case NodeKind::choice:
        return choice(lower_children(node), node.name.span);
      case NodeKind::records:
        return records(node.name);
      case NodeKind::let:
        return let(node);
      case NodeKind::loop:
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

  std::uint32_t free_slot() const { return static_cast<std::uint32_t>(is_bounded_by_data_.size()); }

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
    for (std::size_t i = variables_.size(); i-- > 0;) {
      if (variables_[i].name == name.text) {
        return variables_[i].value;
      }
      known.push_back(variables_[i].name);
    }
    if (is_open_) {
      return builder_.dynamic(AnyOp::variable, any_type, name.span,
                              {parameter(0, name.span), builder_.any(Any::of_string(name.text))});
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
    if (builder_.program().model.find_record(name) != nullptr) {
      return fmt::format("to loop over all its records, write 'for any x: {} (...)'", name);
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
    if (record.type().is(TypeKind::any)) {
      return builder_.dynamic(AnyOp::element, any_type, name.span,
                              {record.expr, builder_.any(Any::of_string(name.text))});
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
    if (type.is(TypeKind::any)) {
      return apply_dynamic(builder_, AnyOp::element, any_type, bracket, operands);
    }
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

  const Expr* call(const Node& node) {
    if (!follows_links(node.name.text) || declarations_.overloads.contains(node.name.text)) {
      return apply_function(builder_, declarations_, node.name, lower_children(node), free_slot());
    }
    return lower_along_links(builder_, node, [this](const Node& child) { return lower(child); });
  }

  /// The value stands in each place of its name, so its fault matters only where it is used.
  const Expr* let(const Node& node) {
    variables_.push_back({node.name.text, within_limits(lower(node.children[0]))});
    const Expr* body = lower(node.children[1]).expr;
    variables_.pop_back();
    return body;
  }

  const Expr* loop(const Node& node) {
    if (free_slot() == max_variables) {
      return refuse_nested_loops(node.name.span);
    }

    const bool is_range = node.children.size() == 3;
    const Expr* domain = is_range ? range(node) : collection(lower(node.children[0]));
    const Type* member = domain->type->is_collection() ? domain->type->member : domain->type;
    const auto op = static_cast<Op>(node.word);

    variables_.push_back(
        {node.name.text, builder_.make({Op::local, member, free_slot()}, node.name.span)});
    is_bounded_by_data_.push_back(is_range && domain->immediate == 0);
    const Operand body = lower(node.children.back());
    is_bounded_by_data_.pop_back();
    variables_.pop_back();

    const Expr* made = builder_.make(
        {op, type_of_loop(op, *domain, op == Op::map ? &body.type() : member), free_slot()},
        node.span,
        {domain,
         op == Op::map ? body.expr : builder_.require(body, boolean_type, "a loop's body")});
    builder_.program().sites[made->site].variable = node.name.span;
    return made;
  }

  /// What is collected has an order only if the domain has one.
  const Type* type_of_loop(Op op, const Expr& domain, const Type* collected) {
    if (op != Op::filter && op != Op::map) {
      return op == Op::count ? &integer_type : &boolean_type;
    }
    const bool is_ordered = domain.is(Op::range) || domain.type->is(TypeKind::list);
    return builder_.program().model.collection(is_ordered ? TypeKind::list : TypeKind::set,
                                               collected);
  }

  const Expr* refuse_nested_loops(Span span) {
    return builder_.error(span, fmt::format("loops nest more than {} deep", max_variables),
                          "move the inner ones into a function");
  }

  const Expr* records(const Name& name) {
    const Model& model = builder_.program().model;
    const RecordType* type = model.find_record(name.text);
    if (type == nullptr) {
      return builder_.error(
          name.span, fmt::format("unknown type '{}'", name.text),
          suggest(name.text, model.record_names(), "the types are", "declare it"));
    }
    if (!type->is_requirement) {
      return builder_.error(
          name.span, fmt::format("'{}' is not a requirement type", name.text),
          fmt::format("declare it as 'requirement {}' to loop over all its records", name.text));
    }
    return builder_.make({Op::records, type->set_type}, name.span);
  }

  const Expr* collection(const Operand& operand) {
    if (operand.type().is(TypeKind::any)) {
      return builder_.make({Op::from_any, &any_list_type, 1}, operand.span, {operand.expr});
    }
    if (operand.is_invalid() || operand.type().is_collection()) {
      return operand.expr;
    }
    return builder_.error(operand.span,
                          fmt::format("cannot loop over {}", with_article(operand.type())),
                          "loop over a list, a set or a map, or count with 'from 0 to n'");
  }

  const Expr* range(const Node& node) {
    const auto bound = [&](const Node& written, std::string_view role) {
      return builder_.require({within_limits(lower(written)), written.span}, integer_type, role);
    };
    const Expr* from = bound(node.children[0], "a loop's start");
    const Expr* to = bound(node.children[1], "a loop's end");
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
        return is_bounded_by_data_[bound.immediate];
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
  bool is_open_;
  std::vector<Variable> variables_;
  std::vector<bool> is_bounded_by_data_;  // for the variable of each loop, by slot
};

}  // namespace

const Expr* lower_value(const Node& node, const Function& function,
                        const Declarations& declarations, Builder& builder) {
  Lowering lowering(function, declarations, builder, false);
  return lowering.within_limits(lowering.lower(node));
}

const Expr* lower_open(const Node& node, Builder& builder) {
  const Function function{.name = "the expression", .parameters = {{"", &any_type}}, .span = {}};
  const Declarations none;
  Lowering lowering(function, none, builder, true);
  return builder.require({lowering.within_limits(lowering.lower(node)), node.span}, any_type,
                         "the result");
}

const Expr* lower_body(const Node& body, const Function& function, const Declarations& declarations,
                       Builder& builder) {
  const Operand result{lower_value(body, function, declarations, builder), body.span};
  return builder.require(result, *function.result,
                         fmt::format("the result of '{}'", function.name));
}

}  // namespace crosscheck::ir::rules
