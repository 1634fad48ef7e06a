// Tests of membership, which look into how a set is written and so need not build it.

#include <algorithm>
#include <limits>

#include "ir/languages/machines/check/operators.h"
#include "ir/languages/machines/lower/lowering.h"

namespace crosscheck::ir::machines {

const Term* Lowering::filtered(const Term* set,
                               const std::function<const Term*(const Term*)>& keeps) {
  const Term* member = terms.variable(*set->type->member);
  return terms.loop(Op::filter, set, member, keeps(member));
}

/// Null for a node that is no such test.
const Term* Lowering::membership(const Node& node) {
  const bool is_negated = node.op.starts_with('/') && node.op.ends_with(':');
  const std::string_view op = std::string_view(node.op).substr(is_negated ? 1 : 0);
  if (op != ":" && op != "<:" && op != "<<:") {
    return nullptr;
  }
  const Term* holds = terms.share(value(node[0]), [&](const Term* left) {
    if (op == ":") {
      return is_member(left, node[1]);
    }
    const Term* is_less = op == "<:" ? terms.boolean(true) : terms.negation(covers(left, node[1]));
    return terms.all_of({is_subset(left, node[1]), is_less});
  });
  return is_negated ? terms.negation(holds) : holds;
}

const Term* Lowering::is_member(const Term* member, const Node& set) {
  return terms.share(member,
                     [&](const Term* shared) { return is_shared_member(shared, unfolded(set)); });
}

const Term* Lowering::is_shared_member(const Term* member, const Node& set) {
  const At at(*this, set);
  if (const Term* test = is_in_type(member, set)) {
    return test;
  }
  if (set.is("\\/") || set.is("/\\") || set.is("\\")) {
    const Term* left = is_member(member, set[0]);
    const Term* right = is_member(member, set[1]);
    return set.is("\\/") ? terms.any_of({left, right})
                         : terms.all_of({left, set.is("\\") ? terms.negation(right) : right});
  }
  if (set.is("IF")) {
    return terms.choose(value(set[0]), is_member(member, set[1]), is_member(member, set[2]));
  }
  if (set.is("dom") && unfolded(set[0]).is("%")) {
    const Node& lambda = unfolded(set[0]);
    return applied(lambda, member, [&] { return value(lambda[0]); });
  }
  if (set.is("dom")) {
    return terms.builtin(Builtin::in_domain, boolean_type, {value(set[0]), member});
  }

  const Term* whole = set.is("{|}") || set.is("%") ? value_if_finite(set) : value(set);
  if (whole != nullptr) {
    return terms.test(Op::member_of, {member, whole});
  }
  if (set.is("{|}")) {
    return applied(set, member, [&] { return value(set[0]); });
  }
  return applied(set, terms.part(member, 0), [&] {
    return terms.all_of(
        {value(set[0]), terms.test(Op::equal, {terms.part(member, 1), value(set[1])})});
  });
}

/// Null for a set that is not written as a type is.
const Term* Lowering::is_in_type(const Term* member, const Node& set) {
  using Limits = std::numeric_limits<std::int32_t>;
  static const std::map<std::string, std::int64_t> least{
      {"NATURAL", 0}, {"NATURAL1", 1}, {"NAT", 0}, {"NAT1", 1}, {"INT", Limits::min()}};
  const auto at_most = [&](const Term* a, const Term* b) {
    return terms.test(Op::less_equal, {a, b});
  };

  if (set.is("INTEGER") || set.is("STRING") || set.is("REAL") || set.is("BOOL")) {
    return terms.boolean(true);
  }
  if (const auto bound = least.find(set.op); bound != least.end()) {
    return terms.all_of({at_most(terms.integer(bound->second), member),
                         set.op.starts_with("NATURAL")
                             ? terms.boolean(true)
                             : at_most(member, terms.integer(Limits::max()))});
  }
  if (set.is("..")) {
    return terms.all_of({at_most(value(set[0]), member), at_most(member, value(set[1]))});
  }
  if (set.is(" product") || set.is("struct")) {
    const std::vector<std::string>& fields = member->type->parts->names;
    TermList tests;
    for (std::size_t i = 0; i < set.children.size(); ++i) {
      const std::size_t index =
          fields.empty() ? i : std::ranges::find(fields, set.names[i].text) - fields.begin();
      tests.push_back(is_member(terms.part(member, index), set[i]));
    }
    return terms.all_of(tests);
  }

  const auto found = operators().find(set.op);
  const std::string_view signature = found != operators().end() ? found->second.signature : "";
  if (signature == "{a}{b}{{(ab)}}") {
    return is_in_arrow(member, set);
  }
  if (signature != "{a}{{a}}" && signature != "{a}{[a]}") {
    return nullptr;
  }
  TermList tests{set.op.ends_with('1') ? terms.negation(terms.test(Op::is_null, {member}))
                                       : terms.boolean(true)};
  if (signature == "{a}{[a]}") {
    const Term* range = terms.builtin(Builtin::range, type_of(set[0]), {member});
    tests.push_back(terms.builtin(Builtin::is_sequence, boolean_type, {member}));
    if (set.op.starts_with('i')) {
      tests.push_back(terms.test(Op::equal, {terms.make(Op::size, integer_type, {member}),
                                             terms.make(Op::size, integer_type, {range})}));
    }
    member = range;
  }
  tests.push_back(is_subset(member, set[0]));
  return terms.all_of(tests);
}

const Term* Lowering::is_in_arrow(const Term* relation, const Node& arrow) {
  const std::string& op = arrow.op;
  const Term* domain = terms.builtin(Builtin::domain, type_of(arrow[0]), {relation});
  const Term* range = terms.builtin(Builtin::range, type_of(arrow[1]), {relation});
  TermList tests{is_subset(domain, arrow[0]), is_subset(range, arrow[1])};
  if (op[0] != '<') {
    tests.push_back(terms.builtin(Builtin::is_function, boolean_type, {relation}));
  }
  if (op[0] == '>') {
    tests.push_back(terms.test(Op::equal, {terms.make(Op::size, integer_type, {relation}),
                                           terms.make(Op::size, integer_type, {range})}));
  }
  if (op.starts_with("<<") || (op[0] != '<' && op.find('+') == std::string::npos)) {
    tests.push_back(covers(domain, arrow[0]));
  }
  if (op.ends_with(">>")) {
    tests.push_back(covers(range, arrow[1]));
  }
  return terms.all_of(tests);
}

const Term* Lowering::is_subset(const Term* part, const Node& set) {
  const Term* member = terms.variable(*part->type->member);
  const Term* is_in = is_member(member, set);
  return is_in->is_constant(true) ? is_in : terms.loop(Op::for_all, part, member, is_in);
}

/// Whether a subset is all of the set. No value is all of a type with infinitely many.
const Term* Lowering::covers(const Term* part, const Node& set) {
  const Node& written = unfolded(set);
  for (const char* infinite :
       {"INTEGER", "NATURAL", "NATURAL1", "INT", "NAT", "NAT1", "STRING", "REAL"}) {
    if (written.is(infinite)) {
      return terms.boolean(false);
    }
  }
  return terms.test(Op::include, {part, value(set)});
}

}  // namespace crosscheck::ir::machines
