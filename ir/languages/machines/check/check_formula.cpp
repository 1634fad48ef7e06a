#include <algorithm>
#include <ranges>
#include <utility>

#include <fmt/core.h>

#include "ir/base/wording.h"
#include "ir/languages/machines/check/checker.h"
#include "ir/languages/machines/check/operators.h"

namespace crosscheck::ir::machines {
namespace {

Node combined(const char* op, Span span, Node first, Node second) {
  Node node{op, span};
  node.children.push_back(std::move(first));
  node.children.push_back(std::move(second));
  return node;
}

/// `id(S)`, `prj1(S, T)` and `prj2(S, T)` are lambdas, so their sets may be infinite.
Node as_lambda(Node call) {
  Node lambda{"%", call.span};
  lambda.children.push_back({"&", call.span});
  for (Node& set : call.children) {
    const std::string variable = fmt::format("member {} of {}", lambda.names.size() + 1, call.op);
    lambda.names.push_back({variable, call.span});
    lambda.children[0].children.push_back(
        combined(":", call.span, {"name", call.span, variable}, std::move(set)));
  }
  lambda.children.push_back({"name", call.span, lambda.names[call.is("prj2") ? 1 : 0].text});
  return lambda;
}

}  // namespace

TypeId Checker::formula(Node& node) {
  const TypeId type = infer(node);
  return node.type = type;
}

void Checker::require(Node& node, TypeId wanted) {
  formula(node);
  match(node, wanted);
}

void Checker::match(const Node& node, TypeId wanted) {
  if (types_.unify(node.type, wanted)) {
    return;
  }
  const Kind given = types_[node.type].kind;
  const Kind expected = types_[wanted].kind;
  const char* help = "";
  if (given == Kind::predicate) {
    help = "'bool(...)' makes a value of a predicate";
  } else if (expected == Kind::predicate) {
    help = "compare it, as in 'x = TRUE'";
  } else if (std::set{given, expected} == std::set{Kind::integer, Kind::real}) {
    help = "'real(...)' and 'floor(...)' convert between them";
  } else if (expected == Kind::unknown) {
    help = "its type would hold itself, or be too large";
  }
  errors_.abandon(node.span,
                  fmt::format("expected {}, but this is {}",
                              expected == Kind::unknown ? "a value" : types_.describe(wanted),
                              types_.describe(node.type)),
                  help);
}

TypeId Checker::infer(Node& node) {
  if (node.is("integer") || node.is("decimal")) {
    return types_.add(node.is("integer") ? Kind::integer : Kind::real);
  }
  if (node.is("string")) {
    return types_.add(Kind::string);
  }
  if (node.is("name")) {
    return name(node);
  }
  if (node.is("apply")) {
    return application(node);
  }
  if (node.is("&") || node.is("or")) {
    std::ranges::for_each(node.children, [&](Node& child) { require(child, Kind::predicate); });
    return types_.add(Kind::predicate);
  }
  if (node.is("IF")) {
    require(node.children[0], Kind::predicate);
    require(node.children[2], formula(node.children[1]));
    return node[1].type;
  }
  if (node.is("{}") || node.is("[]")) {
    return collection(node);
  }
  if (node.is("rec") || node.is("struct")) {
    return record(node);
  }
  return node.names.empty() ? use_operator(node) : binder(node);
}

const Symbol* Checker::look_up(const std::string& name) const {
  const auto local = std::ranges::find(scope_ | std::views::reverse, name,
                                       [](const Symbol* symbol) { return symbol->name.text; });
  return local != scope_.rend() ? *local : names_.find(name);
}

void Checker::note_use(const Symbol& symbol, Span span) {
  const std::string& name = symbol.name.text;
  names_.require_visible({name, span}, symbol.machine, *machine_);
  if (symbol.owner == nullptr) {
    return;
  }
  if (operation_ == nullptr) {
    errors_.abandon(span, fmt::format("'{}' is no constant", name),
                    "PROPERTIES and ACTIVATION are decided before any computation runs");
  }
  if (symbol.owner != operation_) {
    operation_->needs.insert(symbol.owner->name.text);
  } else if (!defined_.contains(&symbol)) {
    errors_.abandon(span, fmt::format("'{}' is read before it is defined", name),
                    "move its DEFINE up");
  }
}

TypeId Checker::name(Node& node) {
  if (const Symbol* symbol = look_up(node.text)) {
    note_use(*symbol, node.span);
    node.symbols = {symbol};
    return symbol->type;
  }
  if (is_operator_name(node.text) || is_left_out(node.text)) {
    node.op = node.text;
    return use_operator(node);
  }
  if (const auto found = names_.operations.find(node.text); found != names_.operations.end()) {
    errors_.abandon(
        node.span,
        fmt::format("'{}' is a {}, not a value", node.text, name_of(found->second->kind)),
        "call a function as in 'f(1)' or 'x <-- f', and ask about a rule with SUCCEEDED_RULE");
  }

  std::vector<std::string> known = names_.all();
  for (const Symbol* local : scope_) {
    known.push_back(local->name.text);
  }
  const std::optional<std::string> nearest = nearest_name(node.text, known);
  errors_.abandon(node.span, fmt::format("unknown name '{}'", node.text),
                  nearest ? fmt::format("did you mean '{}'?", *nearest)
                          : "declare it, or add the machine that does to REFERENCES");
}

TypeId Checker::application(Node& node) {
  std::vector<Node>& parts = node.children;
  const std::string word =
      parts[0].is("name") && look_up(parts[0].text) == nullptr ? parts[0].text : "";
  if (names_.is_function(word)) {
    return call(node);
  }
  if (is_operator_name(word) || asks_about_rule(word) || word == "id" || word == "STRING_FORMAT") {
    node.op = word;
    parts.erase(parts.begin());
    if ((node.is("id") && parts.size() == 1) || (word.starts_with("prj") && parts.size() == 2)) {
      node = as_lambda(std::move(node));
      return binder(node);
    }
    return asks_about_rule(word) ? question(node) : use_operator(node);
  }

  for (std::size_t i = 2; i < parts.size(); ++i) {
    parts[1] = combined("|->", node.span, std::move(parts[1]), std::move(parts[i]));
  }
  parts.resize(2);
  node.op = " apply";
  return use_operator(node);
}

const Operation& Checker::callee(const Name& name) {
  if (operation_ == nullptr) {
    errors_.abandon(name.span, fmt::format("'{}' is no constant", name.text),
                    "PROPERTIES and ACTIVATION cannot call a FUNCTION; make a lambda of it");
  }
  const Operation& function = names_.operation(name, Operation::Kind::function, *machine_);
  operation_->needs.insert(function.name.text);
  return function;
}

TypeId Checker::call(Node& node) {
  const Operation& function = callee({node[0].text, node[0].span});
  node.op = "call";
  node.operation = &function;
  node.children.erase(node.children.begin());
  if (function.parameters.size() != node.children.size() || function.results.size() != 1) {
    errors_.abandon(
        node.span,
        fmt::format("this takes {} and gives {}", counted(function.parameters.size(), "value"),
                    counted(function.results.size(), "result")),
        function.results.size() != 1 ? "call it as in 'a, b <-- f(1)'" : "");
  }
  for (std::size_t i = 0; i < node.children.size(); ++i) {
    require(node.children[i], function.parameters[i]->type);
  }
  return function.results[0]->type;
}

TypeId Checker::question(Node& node) {
  const bool lists = node.is("GET_RULE_COUNTEREXAMPLES");
  const std::size_t count = node.children.size();
  const std::size_t wanted = node.op.ends_with("_TYPE") || (lists && count == 2) ? 2 : 1;
  if (count != wanted || !node[0].is("name") || (count == 2 && !node[1].is("integer"))) {
    errors_.abandon(node.span,
                    fmt::format("{} takes the name of a rule{}", node.op,
                                wanted == 2 ? ", and an error type" : ""),
                    "");
  }
  if (operation_ == nullptr) {
    errors_.abandon(node.span, "no rule has run yet when this is decided",
                    "PROPERTIES and ACTIVATION can read only constants");
  }

  node.operation =
      &names_.operation({node[0].text, node[0].span}, Operation::Kind::rule, *machine_);
  operation_->asks.insert(node.operation->name.text);
  node.text = count == 2 ? node[1].text : "";
  const std::int64_t error_types = node.operation->error_types.value_or(1);
  if (count == 2 &&
      (node.text.size() > 9 || std::stol(node.text) < 1 || std::stol(node.text) > error_types)) {
    errors_.abandon(node[1].span, "this error type is out of range",
                    fmt::format("'{}' has {}", node[0].text, counted(error_types, "error type")));
  }
  node.children.clear();
  return types_.instantiate(lists ? "{S}" : "P")[0];
}

TypeId Checker::collection(Node& node) {
  const TypeId member = types_.add(Kind::unknown);
  for (Node& child : node.children) {
    require(child, member);
  }
  return types_.set_of(node.is("{}") ? member : types_.pair_of(types_.add(Kind::integer), member));
}

TypeId Checker::record(Node& node) {
  std::map<std::string, TypeId> fields;
  for (std::size_t i = 0; i < node.names.size(); ++i) {
    const TypeId type = types_.add(Kind::unknown);
    require(node.children[i], node.is("rec") ? type : types_.set_of(type));
    if (!fields.emplace(node.names[i].text, type).second) {
      errors_.abandon(node.names[i].span,
                      fmt::format("the field '{}' is given twice", node.names[i].text), "");
    }
  }
  return node.is("rec") ? types_.structure(fields) : types_.set_of(types_.structure(fields));
}

TypeId Checker::bind(Node& node, Symbol::Kind kind) {
  TypeId all = 0;
  for (const Name& name : node.names) {
    if (std::ranges::count(node.names, name.text, &Name::text) > 1) {
      refuse_repeated(errors_, name);
    }
    const Symbol& symbol = names_.add_local(kind, name);
    all = node.symbols.empty() ? symbol.type : types_.pair_of(all, symbol.type);
    node.symbols.push_back(&symbol);
    scope_.push_back(&symbol);
  }
  return all;
}

TypeId Checker::binder(Node& node) {
  const TypeId variables = bind(node);
  require(node.children[0], Kind::predicate);
  TypeId type = node.is("{|}") ? types_.set_of(variables) : node[0].type;
  if (node.is("LET")) {
    type = formula(node.children[1]);
  } else if (node.children.size() == 2) {
    type = types_.add(Kind::unknown);
    type = node.is("UNION") || node.is("INTER") ? types_.set_of(type) : type;
    require(node.children[1], type);
    if (node.is("SIGMA") || node.is("PI")) {
      numbers_.push_back(&node[1]);
    }
  }
  unbind(node);
  return node.is("%") ? types_.set_of(types_.pair_of(variables, type)) : type;
}

TypeId Checker::use_operator(Node& node) {
  const bool is_open = node.is("'") || node.is("-") || node.is("*") || node.is("^");
  if (!is_open && !operators().contains(node.op) && !node.is("STRING_FORMAT")) {
    errors_.abandon(node.span, fmt::format("'{}' is not supported like this", node.op),
                    "it lies outside the part of B that Crosscheck runs");
  }
  std::ranges::for_each(node.children, [&](Node& child) { formula(child); });

  if (is_open) {
    node.type = types_.add(Kind::unknown);
    if (!resolve_overload(node, false)) {
      waiting_.push_back(&node);
    }
  } else if (node.is("STRING_FORMAT") && !node.children.empty()) {
    for (const Node& child : node.children) {
      match(child, types_.add(&child == node.children.data() ? Kind::string : Kind::unknown));
    }
    node.type = types_.add(Kind::string);
  } else {
    node.op = node.is("STRING_FORMAT") ? "TO_STRING" : node.op;
    apply_signature(node);
  }
  return node.type;
}

void Checker::apply_signature(Node& node) {
  const std::string_view signature = operators().at(node.op).signature;
  const std::vector<TypeId> types = types_.instantiate(signature);
  if (types.size() != node.children.size() + 1) {
    errors_.abandon(node.span, fmt::format("this takes {}", counted(types.size() - 1, "argument")),
                    "");
  }
  for (std::size_t i = 0; i < node.children.size(); ++i) {
    match(node[i], types[i]);
  }
  if (signature.find('n') != std::string_view::npos) {
    numbers_.push_back(signature.back() == 'n' ? &node : &node[0]);
  }

  TypeId result = types.back();
  if (node.is("READ_XML")) {
    const std::vector<TypeId> parts = types_.instantiate("S{(SS)}");
    const TypeId number = types_.add(Kind::integer);
    const TypeId element = types_.structure({{"recId", number},
                                             {"pId", number},
                                             {"element", parts[0]},
                                             {"attributes", parts[1]},
                                             {"meta", parts[1]}});
    result = types_.set_of(types_.pair_of(number, element));
  }
  if (node.type == 0) {
    node.type = result;
  } else {
    match(node, result);
  }
}

/// With `must`, an operator whose operands are still unknown is taken to be on scalars.
bool Checker::resolve_overload(Node& node, bool must) {
  if (node.is("'")) {
    return resolve_field(node, must);
  }
  Kind kind = Kind::unknown;
  for (const TypeId type : {node[0].type, node[1].type, node.type}) {
    kind = kind == Kind::unknown ? types_[type].kind : kind;
  }
  if (kind == Kind::unknown && !must) {
    return false;
  }

  static const std::map<std::string, std::pair<const char*, const char*>> meanings{
      {"-", {"\\", " minus"}}, {"*", {" product", " times"}}, {"^", {" concatenate", " append"}}};
  const auto [on_sets, on_scalars] = meanings.at(node.op);
  node.op = kind == Kind::set ? on_sets : on_scalars;
  apply_signature(node);
  return true;
}

bool Checker::resolve_field(Node& node, bool must) {
  const Types::Entry record = types_[node[0].type];
  if (record.kind == Kind::unknown && !must) {
    return false;
  }
  const auto field = std::ranges::find(record.names, node.text);
  if (record.kind != Kind::structure) {
    errors_.abandon(node[0].span,
                    record.kind == Kind::unknown
                        ? "the type of this cannot be inferred"
                        : fmt::format("{} has no fields", types_.describe(node[0].type)),
                    "say which struct it is a member of");
  }
  if (field == record.names.end()) {
    errors_.abandon(node.span, fmt::format("there is no field '{}'", node.text),
                    suggest(node.text, record.names, "the fields are", ""));
  }
  match(node, record.parts[field - record.names.begin()]);
  return true;
}

void Checker::finish() {
  while (!waiting_.empty()) {
    if (std::erase_if(waiting_, [&](Node* node) { return resolve_overload(*node, false); }) == 0) {
      resolve_overload(*waiting_.front(), true);
      waiting_.erase(waiting_.begin());
    }
  }
  for (const Node* node : numbers_) {
    if (types_[node->type].kind != Kind::real) {
      match(*node, types_.add(Kind::integer));
    }
  }
}

}  // namespace crosscheck::ir::machines
