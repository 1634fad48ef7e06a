#include <algorithm>
#include <charconv>
#include <limits>
#include <utility>

#include <fmt/core.h>

#include "ir/core/limits.h"
#include "ir/languages/machines/check/operators.h"
#include "ir/languages/machines/lower/lowering.h"

namespace crosscheck::ir::machines {
namespace {

/// Finding that a set may be infinite is costly, and sets that name each other multiply it.
constexpr std::size_t max_infinite_sets = 50'000;

bool is_one_of(const Node& node, std::initializer_list<std::string_view> ops) {
  return std::ranges::count(ops, node.op) > 0;
}

}  // namespace

std::set<const Symbol*> free_symbols(const Node& node) {
  std::set<const Symbol*> read;
  std::set<const Symbol*> bound;
  for_each_node(node, [&](const Node& part) {
    (part.is("name") ? read : bound).insert(part.symbols.begin(), part.symbols.end());
  });
  std::erase_if(read, [&](const Symbol* symbol) { return bound.contains(symbol); });
  return read;
}

Lowering::At::At(Lowering& lowering, const Node& node)
    : lowering_(lowering), around_(lowering.terms.site) {
  if (lowering.depth_ >= 2 * max_nesting) {
    lowering.fail(node.span, "with the sets that it names written out, this nests too deep",
                  "only an application may recurse");
  }
  if (lowering.depth_ == 0) {
    lowering.infinite_sets_ = 0;
  }
  ++lowering.depth_;
  lowering.terms.site = node.span;
}

Lowering::At::~At() {
  --lowering_.depth_;
  lowering_.terms.site = around_;
}

const Type& Lowering::type_of(TypeId type, Span span) {
  const Type*& lowered = lowered_types_[type];
  lowered = lowered != nullptr ? lowered : types_.lower(type, terms.compilation.program.model);
  if (lowered == nullptr) {
    fail(span, "the type of this is too large");
  }
  return *lowered;
}

const Node& Lowering::unfolded(const Node& node) const {
  const auto found = node.is("name") ? bindings_.find(node.symbols[0]) : bindings_.end();
  return found != bindings_.end() && found->second.written != nullptr
             ? unfolded(*found->second.written)
             : node;
}

TermList Lowering::values(const Node& node) {
  TermList all;
  for (const Node& child : node.children) {
    all.push_back(value(child));
  }
  return all;
}

Lowering::Binding Lowering::binding_for(const Node& node) {
  try {
    return {value(node)};
  } catch (const Unbounded& reason) {
    if (++infinite_sets_ > max_infinite_sets) {
      fail(node.span, "with the sets that it names written out, this has too many infinite sets",
           "restrict some of them to finite sets");
    }
    return {nullptr, false, &node, reason};
  }
}

const Term* Lowering::value_if_finite(const Node& node) {
  return binding_for(node).value;
}

const Term* Lowering::value(const Node& node) {
  const At at(*this, node);
  if (node.is("name")) {
    return name(node);
  }
  if (!node.symbols.empty()) {
    return binder(node);
  }
  if (node.operation != nullptr) {
    return question(node);
  }

  if (node.is("compose") && unfolded(node[1]).is("%")) {
    return composition(node);
  }

  const auto found = operators().find(node.op);
  if (found != operators().end() && found->second.op) {
    if (node.is("REGEX_MATCH") || node.is("REGEX_SEARCH_STR")) {
      bool ignored = false;
      if (const auto problem = Regex(known_text(node[1], ignored).value_or("")).problem()) {
        fail(node[1].span, "this pattern is not valid: " + *problem, Regex::help);
      }
    }
    return terms.make(*found->second.op, type_of(node), values(node),
                      static_cast<Word>(found->second.builtin));
  }

  for (const auto family : {&Lowering::literal, &Lowering::structured, &Lowering::scalar,
                            &Lowering::membership, &Lowering::on_sets, &Lowering::on_sequences}) {
    if (const Term* term = (this->*family)(node)) {
      return term;
    }
  }
  throw Unbounded({{}, node.span});
}

const Term* Lowering::literal(const Node& node) {
  const auto number = [&](auto result) {
    if (std::from_chars(node.text.data(), node.text.data() + node.text.size(), result).ec !=
        std::errc()) {
      fail(node.span, "this number is out of range", "integers and reals have 64 bits");
    }
    return result;
  };
  if (node.is("integer") || node.is("decimal")) {
    return node.is("integer") ? terms.integer(number(std::int64_t{}))
                              : terms.constant(float_type, from_float(number(0.0)));
  }
  if (is_one_of(node, {"btrue", "bfalse", "TRUE", "FALSE"})) {
    return terms.boolean(node.is("btrue") || node.is("TRUE"));
  }
  if (node.is("MAXINT") || node.is("MININT")) {
    using Limits = std::numeric_limits<std::int32_t>;
    return terms.integer(node.is("MAXINT") ? Limits::max() : Limits::min());
  }
  if (node.is("BOOL")) {
    return terms.builtin(Builtin::set, type_of(node), {terms.boolean(false), terms.boolean(true)});
  }
  return node.is("string") ? terms.text(node.text) : nullptr;
}

const Term* Lowering::name(const Node& node) {
  const Symbol& symbol = *node.symbols[0];
  const Type& type = type_of(node);
  if (symbol.kind == Symbol::Kind::element) {
    return terms.text(node.text, type);
  }
  if (symbol.kind == Symbol::Kind::enumeration) {
    TermList elements;
    for (const std::string& element : std::span(type.member->parts->names).subspan(1)) {
      elements.push_back(terms.text(element, *type.member));
    }
    return terms.builtin(Builtin::set, type, std::move(elements));
  }
  if (symbol.kind == Symbol::Kind::requirements) {
    return requirements_.at(node.text);
  }

  const Binding& binding = bindings_[&symbol];
  if (binding.written != nullptr) {
    throw Unbounded(binding.reason->variable);
  }
  if (binding.value == nullptr) {
    fail(node.span, fmt::format("'{}' has no value yet", node.text), "give it one first");
  }
  return binding.is_optional ? terms.builtin(Builtin::only, type, {binding.value}) : binding.value;
}

const Term* Lowering::structured(const Node& node) {
  if (node.is("{}") || node.is("[]")) {
    return node.children.empty() ? terms.constant(type_of(node), 0)
                                 : terms.builtin(node.is("{}") ? Builtin::set : Builtin::sequence,
                                                 type_of(node), values(node));
  }
  if (node.is("'")) {
    const std::vector<std::string>& fields = type_of(node[0]).parts->names;
    return terms.part(value(node[0]), std::ranges::find(fields, node.text) - fields.begin());
  }
  if (node.is("rec")) {
    TermList parts;
    for (const std::string& field : type_of(node).parts->names) {
      parts.push_back(
          value(node[std::ranges::find(node.names, field, &Name::text) - node.names.begin()]));
    }
    return terms.builtin(Builtin::tuple, type_of(node), std::move(parts));
  }
  if (node.is("prj1") || node.is("prj2")) {
    return terms.part(value(node[0]), node.is("prj1") ? 0 : 1);
  }
  if (node.is("IF")) {
    const TermList parts = values(node);
    return terms.choose(parts[0], parts[1], parts[2]);
  }
  if (node.is(" apply")) {
    return application(node[0], value(node[1]), type_of(node));
  }
  if (node.op.starts_with("READ_")) {
    return file(node);
  }
  return node.is("STRING_FORMAT") ? formatted(node) : nullptr;
}

const Term* Lowering::scalar(const Node& node) {
  if (node.is("&") || node.is("or")) {
    return node.is("&") ? terms.all_of(values(node)) : terms.any_of(values(node));
  }
  if (node.is("=>")) {
    return terms.any_of({terms.negation(value(node[0])), value(node[1])});
  }
  if (node.is(">") || node.is(">=")) {
    const TermList sides = values(node);
    return terms.test(node.is(">") ? Op::less : Op::less_equal, {sides[1], sides[0]});
  }
  if (node.is("succ") || node.is("pred")) {
    return terms.make(node.is("succ") ? Op::add : Op::subtract, integer_type,
                      {value(node[0]), terms.integer(1)});
  }
  if (node.is("RABS")) {
    return terms.share(value(node[0]), [&](const Term* x) {
      return terms.make(Op::maximum, float_type, {x, terms.make(Op::negate, float_type, {x})});
    });
  }
  if (node.is("ceiling")) {
    const Term* negated = terms.make(Op::negate, float_type, {value(node[0])});
    return terms.make(Op::negate, integer_type,
                      {terms.builtin(Builtin::floor, integer_type, {negated})});
  }
  if (node.is("TYPED_STRING_TO_ENUM")) {
    if (type_of(node).parts == nullptr || !type_of(node).is(TypeKind::string)) {
      fail(node[0].span, "this is no enumerated set");
    }
    return terms.share(value(node[1]), [&](const Term* text) {
      return terms.builtin(Builtin::only, type_of(node),
                           {filtered(value(node[0]), [&](const Term* element) {
                             return terms.test(Op::equal, {element, text});
                           })});
    });
  }
  return node.is("bool") ? value(node[0]) : nullptr;
}

const Term* Lowering::on_sets(const Node& node) {
  if (node.is("image")) {
    return image(node);
  }
  const bool on_domain = node.is("<|") || node.is("<<|");
  if (on_domain || node.is("|>") || node.is("|>>")) {
    return filtered(value(node[on_domain ? 1 : 0]), [&](const Term* pair) {
      const Term* is_in = is_member(terms.part(pair, on_domain ? 0 : 1), node[on_domain ? 0 : 1]);
      return node.op.size() == 2 ? is_in : terms.negation(is_in);
    });
  }
  return node.is("/\\") || node.is("\\") ? narrowed(node) : nullptr;
}

/// An intersection or a difference, of which one side may be infinite.
const Term* Lowering::narrowed(const Node& node) {
  const bool subtracts = node.is("\\");
  const Term* left = subtracts ? value(node[0]) : value_if_finite(node[0]);
  const Term* right = left != nullptr ? value_if_finite(node[1]) : value(node[1]);
  if (left != nullptr && right != nullptr) {
    return subtracts ? terms.builtin(Builtin::difference, *left->type, {left, right})
                     : terms.make(Op::intersect, *left->type, {left, right});
  }
  return filtered(left != nullptr ? left : right, [&](const Term* member) {
    const Term* is_in = is_member(member, node[left != nullptr ? 1 : 0]);
    return subtracts ? terms.negation(is_in) : is_in;
  });
}

const Term* Lowering::on_sequences(const Node& node) {
  if (node.is("SORT")) {
    const Term* list =
        terms.builtin(Builtin::sort, terms.list_of(*type_of(node[0]).member), values(node));
    return terms.builtin(Builtin::as_sequence, type_of(node), {list});
  }
  if (!is_one_of(node, {"size", "first", "last", "front", "tail", "rev", " concatenate", "conc",
                        "->", "<-", "/|\\", "\\|/"})) {
    return nullptr;
  }

  const Term* result = terms.share(as_list(node[node.is("->") ? 1 : 0]),
                                   [&](const Term* list) { return on_list(node, list); });
  return result->type->is(TypeKind::list)
             ? terms.builtin(Builtin::as_sequence, type_of(node), {result})
             : result;
}

const Term* Lowering::as_list(const Node& sequence) {
  return terms.builtin(Builtin::as_list, terms.list_of(*type_of(sequence).member->parts->types[1]),
                       {value(sequence)});
}

/// An operator of sequences, with `list` for its first sequence. It gives a list for a sequence.
const Term* Lowering::on_list(const Node& node, const Term* list) {
  const Type& type = *list->type;
  const Term* zero = terms.integer(0);
  const Term* size = terms.make(Op::size, integer_type, {list});
  const Term* last = terms.make(Op::subtract, integer_type, {size, terms.integer(1)});
  const auto one = [&](const Node& member) {
    return terms.make(Op::make_list, type, {value(member)});
  };

  if (node.is("size")) {
    return size;
  }
  if (node.is("first") || node.is("last")) {
    return terms.make(Op::element, *type.member, {list, node.is("first") ? zero : last});
  }
  if (node.is("front") || node.is("/|\\")) {
    return terms.make(Op::slice, type, {list, zero, node.is("front") ? last : value(node[1])});
  }
  if (node.is("tail") || node.is("\\|/")) {
    return terms.make(Op::slice, type,
                      {list, node.is("tail") ? terms.integer(1) : value(node[1]), size});
  }
  if (node.is("rev")) {
    return terms.builtin(Builtin::reverse, type, {list});
  }
  if (node.is("conc")) {
    return terms.builtin(Builtin::concatenate, terms.list_of(*type.member->member->parts->types[1]),
                         {list});
  }
  if (node.is("->")) {
    return terms.make(Op::merge, type, {one(node[0]), list});
  }
  return terms.make(Op::merge, type, {list, node.is("<-") ? one(node[1]) : as_list(node[1])});
}

const Term* Lowering::application(const Node& function, const Term* argument, const Type& result) {
  const Node& lambda = unfolded(function);
  if (!lambda.is("%")) {
    return terms.builtin(Builtin::apply, result, {value(function), argument});
  }
  if (const auto known = lambdas_.find(&lambda); known != lambdas_.end()) {
    return terms.call(*known->second, {argument});
  }
  return terms.share(argument, [&](const Term* shared) {
    bind_tuple(lambda.symbols, shared);
    return terms.choose(value(lambda[0]), value(lambda[1]),
                        terms.fault(FaultKind::outside_domain, result));
  });
}

/// With a lambda, which is applied to just what the relation leads to.
const Term* Lowering::composition(const Node& node) {
  const Node& lambda = unfolded(node[1]);
  const Term* known = filtered(value(node[0]), [&](const Term* pair) {
    return applied(lambda, terms.part(pair, 1), [&] { return value(lambda[0]); });
  });
  const Term* pair = terms.variable(*known->type->member);
  const Term* end =
      application(node[1], terms.part(pair, 1), *type_of(node).member->parts->types[1]);
  return terms.loop(Op::map, known, pair, terms.tuple({terms.part(pair, 0), end}));
}

const Term* Lowering::image(const Node& node) {
  const Term* set = value_if_finite(node[1]);
  const Term* relation = set != nullptr && unfolded(node[0]).is("%") ? nullptr : value(node[0]);
  if (relation != nullptr && set != nullptr) {
    return terms.builtin(Builtin::image, type_of(node), {relation, set});
  }
  if (relation != nullptr) {
    const auto starts_in_set = [&](const Term* pair) {
      return is_member(terms.part(pair, 0), node[1]);
    };
    return terms.builtin(Builtin::range, type_of(node), {filtered(relation, starts_in_set)});
  }

  const Node& lambda = unfolded(node[0]);
  const Term* known = filtered(set, [&](const Term* member) {
    return applied(lambda, member, [&] { return value(lambda[0]); });
  });
  const Term* member = terms.variable(*set->type->member);
  return terms.loop(Op::map, known, member, application(node[0], member, *type_of(node).member));
}

}  // namespace crosscheck::ir::machines
