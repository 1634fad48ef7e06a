#include "ir/core/printer.h"

#include <map>
#include <vector>

#include <fmt/format.h>

#include "ir/base/utf8.h"
#include "ir/core/any/any.h"

namespace crosscheck::ir {
namespace {

enum class Form { call, prefix, infix, special };

struct Spelling {
  const char* name;
  Form form;
};

const Spelling& spelling_of(Op op) {
  static const std::map<Op, Spelling> spellings{
      {Op::constant, {"constant", Form::special}},
      {Op::text, {"constant", Form::special}},
      {Op::parameter, {"parameter", Form::special}},
      {Op::local, {"local", Form::special}},
      {Op::fault, {"error", Form::special}},
      {Op::global, {"global", Form::special}},
      {Op::part, {"part", Form::special}},
      {Op::unless_false, {"unless_false", Form::call}},
      {Op::builtin, {"builtin", Form::special}},
      {Op::repeat, {"repeat", Form::special}},
      {Op::members, {"members", Form::special}},
      {Op::field, {"field", Form::special}},
      {Op::is_null, {"is_null", Form::call}},
      {Op::logical_not, {"!", Form::prefix}},
      {Op::logical_and, {"and", Form::infix}},
      {Op::logical_or, {"or", Form::infix}},
      {Op::choose, {"choose", Form::special}},
      {Op::to_float, {"float", Form::call}},
      {Op::negate, {"-", Form::prefix}},
      {Op::add, {"+", Form::infix}},
      {Op::subtract, {"-", Form::infix}},
      {Op::multiply, {"*", Form::infix}},
      {Op::divide, {"/", Form::infix}},
      {Op::remainder, {"%", Form::infix}},
      {Op::minimum, {"min", Form::call}},
      {Op::maximum, {"max", Form::call}},
      {Op::small, {"small", Form::call}},
      {Op::equal, {"==", Form::infix}},
      {Op::not_equal, {"!=", Form::infix}},
      {Op::less, {"<", Form::infix}},
      {Op::less_equal, {"<=", Form::infix}},
      {Op::size, {"size_of", Form::call}},
      {Op::element, {"element", Form::special}},
      {Op::member_of, {"in", Form::infix}},
      {Op::include, {"include", Form::infix}},
      {Op::merge, {"merge", Form::call}},
      {Op::intersect, {"inter", Form::infix}},
      {Op::make_list, {"list", Form::call}},
      {Op::substring, {"substring", Form::call}},
      {Op::find, {"find", Form::call}},
      {Op::synonym, {"synonym", Form::infix}},
      {Op::antonym, {"antonym", Form::infix}},
      {Op::bit_and, {"&", Form::infix}},
      {Op::bit_or, {"|", Form::infix}},
      {Op::bit_xor, {"^", Form::infix}},
      {Op::shift_left, {"<<", Form::infix}},
      {Op::shift_right, {">>", Form::infix}},
      {Op::byte_size, {"byte_size", Form::call}},
      {Op::slice, {"slice", Form::call}},
      {Op::to_any, {"any", Form::call}},
      {Op::from_any, {"typed", Form::call}},
      {Op::dynamic, {"dynamic", Form::special}},
      {Op::host, {"host", Form::special}},
      {Op::to_set, {"to_set", Form::call}},
      {Op::similarity, {"similarity", Form::call}},
      {Op::lower, {"lower", Form::call}},
      {Op::trim, {"trim", Form::call}},
      {Op::words, {"words", Form::call}},
      {Op::join, {"join", Form::call}},
      {Op::matches, {"matches", Form::call}},
      {Op::find_all, {"find_all", Form::call}},
      {Op::replace, {"replace", Form::call}},
      {Op::reaches, {"reaches", Form::special}},
      {Op::reachable, {"reachable", Form::special}},
      {Op::count, {"count", Form::special}},
      {Op::filter, {"filter", Form::special}},
      {Op::map, {"map", Form::special}},
      {Op::records, {"records", Form::special}},
      {Op::for_any, {"for any", Form::special}},
      {Op::for_all, {"for all", Form::special}},
      {Op::range, {"range", Form::call}},
      {Op::call, {"call", Form::special}},
  };
  return spellings.at(op);
}

std::string literal(const Type& type, Word word) {
  if (type.is_pooled()) {
    return "empty";
  }
  if (type.is(TypeKind::boolean)) {
    return word != 0 ? "true" : "false";
  }
  return type.is(TypeKind::floating) ? fmt::format("{:#}", as_float(word))
                                     : std::to_string(as_integer(word));
}

std::string literal(std::string_view text) {
  std::string escaped;
  for (const char character : text) {
    if (character == '"' || character == '\\') {
      escaped += '\\';
    }
    escaped += character;
  }
  return fmt::format("\"{}\"", printable(escaped));
}

class Printer {
 public:
  Printer(const Program& program, std::span<const std::string> parameters)
      : program_(program), parameters_(parameters) {}

  std::string line(const Expr& expr) const {
    const auto [name, form] = spelling_of(expr.op);
    switch (form) {
      case Form::call:
        return fmt::format("{}({})", name, arguments(expr));
      case Form::prefix:
        return name + grouped(expr[0]);
      case Form::infix:
        return infix(expr, name);
      case Form::special:
        break;
    }
    return special(expr);
  }

  /// An operation a line, down to variables, constants and paths of fields.
  void tree(const Expr& expr, std::size_t depth, std::string& text) const {
    const bool is_leaf = is_path(expr);
    text += fmt::format("{:{}}{} : {}\n", "", 2 * depth, is_leaf ? line(expr) : heading(expr),
                        name_of(*expr.type));
    if (!is_leaf) {
      for (const Expr* operand : expr.operands) {
        tree(*operand, depth + 1, text);
      }
    }
  }

 private:
  static bool is_path(const Expr& expr) {
    return expr.operands.empty() || expr.is(Op::records) ||
           ((expr.is(Op::field) || expr.is(Op::part) || expr.is(Op::members)) && is_path(expr[0]));
  }

  static std::string field_name(const Expr& expr) {
    if (expr.is(Op::field)) {
      return expr[0].type->record->fields[expr.immediate].name;
    }
    const std::vector<std::string>& names = expr[0].type->parts->names;
    return names.empty() ? std::to_string(expr.immediate + 1) : names[expr.immediate];
  }

  static std::string heading(const Expr& expr) {
    const char* name = spelling_of(expr.op).name;
    if (expr.is_loop()) {
      return fmt::format("{} x{}", name, expr.immediate);
    }
    if (expr.is(Op::call)) {
      return fmt::format("{} {}", name, expr.callee->name);
    }
    if (expr.is(Op::dynamic)) {
      return fmt::format("{} {}", name, name_of(static_cast<AnyOp>(expr.immediate)));
    }
    if (expr.is(Op::builtin)) {
      return name_of(static_cast<Builtin>(expr.immediate));
    }
    return expr.is(Op::field) || expr.is(Op::part) ? fmt::format("{} {}", name, field_name(expr))
                                                   : name;
  }

  std::string special(const Expr& expr) const {
    switch (expr.op) {
      case Op::constant:
        return literal(*expr.type, expr.immediate);
      case Op::text:
        return expr.type->is(TypeKind::any)
                   ? printable(to_json(Any(program_.texts[expr.immediate])))
                   : literal(program_.texts[expr.immediate]);
      case Op::parameter:
        return parameters_[expr.immediate];
      case Op::local:
        return fmt::format("x{}", expr.immediate);
      case Op::fault:
        return fmt::format("error({})", describe(static_cast<FaultKind>(expr.immediate)));
      case Op::global:
        return printable(fmt::format("[{}]", program_.globals[expr.immediate].name));
      case Op::builtin:
        return fmt::format("{}({})", heading(expr), arguments(expr));
      case Op::members:
        return line(expr[0]);
      case Op::field:
      case Op::part:
        return fmt::format("{}.{}", grouped(expr[0]), field_name(expr));
      case Op::choose:
        return fmt::format("{} ? {} : {}", grouped(expr[0]), grouped(expr[1]), grouped(expr[2]));
      case Op::element:
        return fmt::format("{}[{}]", grouped(expr[0]), line(expr[1]));
      case Op::call:
        return fmt::format("{}({})", expr.callee->name, arguments(expr));
      case Op::dynamic:
        return fmt::format("{}({})", name_of(static_cast<AnyOp>(expr.immediate)), arguments(expr));
      case Op::host:
        return fmt::format("{}({})", program_.host_functions[expr.immediate].name, arguments(expr));
      case Op::reaches:
      case Op::reachable:
        return along_links(expr);
      case Op::records:
        return name_of(*expr.type->member);
      default:
        return fmt::format("{}{} {} ({})", heading(expr), expr.is_search() ? ":" : " in",
                           grouped(expr[0]), line(expr[1]));
    }
  }

  std::string along_links(const Expr& expr) const {
    std::vector<std::string> parts;
    for (const Expr* operand : expr.operands) {
      parts.push_back(operand->is(Op::constant)
                          ? expr[0].type->record->fields[operand->immediate].name
                          : line(*operand));
    }
    return fmt::format("{}({})", spelling_of(expr.op).name, fmt::join(parts, ", "));
  }

  std::string infix(const Expr& expr, const char* name) const {
    std::vector<std::string> parts;
    for (const Expr* operand : expr.operands) {
      parts.push_back(grouped(*operand));
    }
    return fmt::to_string(fmt::join(parts, fmt::format(" {} ", name)));
  }

  std::string arguments(const Expr& expr) const {
    std::vector<std::string> parts;
    for (const Expr* operand : expr.operands) {
      parts.push_back(line(*operand));
    }
    return fmt::to_string(fmt::join(parts, ", "));
  }

  std::string grouped(const Expr& expr) const {
    const bool is_open = spelling_of(expr.op).form == Form::infix || expr.is(Op::choose);
    return is_open ? fmt::format("({})", line(expr)) : line(expr);
  }

  const Program& program_;
  std::span<const std::string> parameters_;
};

void print_record(const RecordType& record, std::string& text) {
  text += fmt::format("{} {}\n", record.is_requirement ? "requirement" : "type", record.name);
  for (const Field& field : record.fields) {
    text += fmt::format("  {} : {}", field.name, name_of(*field.type));
    if (field.default_word != 0) {
      text += " = " + literal(*field.type, field.default_word);
    } else if (!field.default_text.empty()) {
      text += " = " + literal(field.default_text);
    }
    text += '\n';
  }
}

}  // namespace

std::string print(const Program& program, const Expr& expr,
                  std::span<const std::string> parameters) {
  return Printer(program, parameters).line(expr);
}

std::string print(const Program& program) {
  std::vector<const char*> keywords(program.functions.size(), "function");
  for (const Rule& rule : program.rules) {
    for (const RuleSignature& signature : rule.signatures) {
      keywords[signature.function->index] = signature.least_first ? "revrule" : "rule";
    }
  }

  std::string text;
  for (const RecordType& record : program.model.records()) {
    text += text.empty() ? "" : "\n";
    print_record(record, text);
  }
  for (const Function& function : program.functions) {
    text += fmt::format("{}{}{} {} : {}\n", text.empty() ? "" : "\n",
                        function.recursive ? "recursive " : "", keywords[function.index],
                        signature_of(function), name_of(*function.result));
    std::vector<std::string> names;
    for (const Parameter& parameter : function.parameters) {
      names.push_back(parameter.name);
    }
    Printer(program, names).tree(*function.body, 1, text);
  }
  return text;
}

std::string signature_of(const Function& function) {
  std::vector<std::string> parameters;
  for (const Parameter& parameter : function.parameters) {
    parameters.push_back(fmt::format("{}: {}", parameter.name, name_of(*parameter.type)));
  }
  return fmt::format("{}({})", function.name, fmt::join(parameters, ", "));
}

}  // namespace crosscheck::ir
