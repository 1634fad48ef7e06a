#include "ir/languages/rules/lower/along_links.h"

#include <fmt/format.h>

#include "ir/base/wording.h"

namespace crosscheck::ir::rules {
namespace {

const Expr* link_field(Builder& builder, const RecordType& type, const Node& node) {
  std::vector<std::string> links;
  for (std::size_t i = 0; i < type.fields.size(); ++i) {
    const Type& held = *type.fields[i].type;
    if (&held != &type.type && held.member != &type.type) {
      continue;
    }
    if (node.kind == NodeKind::variable && node.name.text == type.fields[i].name) {
      return builder.make({Op::constant, &integer_type, i}, node.span);
    }
    links.push_back(type.fields[i].name);
  }
  return builder.error(
      node.span,
      fmt::format("this is not the name of a field that links '{0}' to '{0}'", type.name),
      suggest(node.name.text, links, "such fields are",
              fmt::format("declare one, as in 'parents set<{}>;'", type.name)));
}

}  // namespace

const Expr* lower_along_links(Builder& builder, const Node& call,
                              const std::function<Operand(const Node&)>& lower) {
  const bool has_target = call.name.text == "reaches";
  const char* help =
      has_target ? "write 'reaches (from, to, field)'" : "write 'reachable (from, field)'";
  if (call.children.size() < (has_target ? 3 : 2)) {
    return builder.error(call.name.span,
                         fmt::format("'{}' does not take {}", call.name.text,
                                     counted(call.children.size(), "operand")),
                         help);
  }

  const Operand from = lower(call.children[0]);
  if (from.is_invalid()) {
    return from.expr;
  }
  if (!from.type().is(TypeKind::record)) {
    return builder.error(from.span, fmt::format("{} has no links", with_article(from.type())),
                         help);
  }

  std::vector operands{from.expr};
  if (has_target) {
    operands.push_back(
        builder.require(lower(call.children[1]), from.type(), "the record to reach"));
  }
  for (const Node& field : std::span(call.children).subspan(operands.size())) {
    operands.push_back(link_field(builder, *from.type().record, field));
  }
  return builder.make(has_target ? Shape{Op::reaches, &boolean_type}
                                 : Shape{Op::reachable, from.type().record->set_type},
                      call.name.span, operands);
}

}  // namespace crosscheck::ir::rules
