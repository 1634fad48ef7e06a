#include "ir/languages/machines/check/types.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

namespace crosscheck::ir::machines {
namespace {

/// Of the parts of one type, written out.
constexpr std::size_t max_parts = 2000;

}  // namespace

TypeId Types::add(Entry entry) {
  entries_.push_back(std::move(entry));
  return parents_.emplace_back(static_cast<TypeId>(parents_.size()));
}

TypeId Types::structure(const std::map<std::string, TypeId>& fields) {
  Entry entry{Kind::structure};
  for (const auto& [name, type] : fields) {
    entry.names.push_back(name);
    entry.parts.push_back(type);
  }
  return add(std::move(entry));
}

std::vector<TypeId> Types::instantiate(std::string_view signature) {
  std::map<char, TypeId> variables;
  std::vector<TypeId> types;
  while (!signature.empty()) {
    types.push_back(read(signature, variables));
  }
  return types;
}

TypeId Types::read(std::string_view& signature, std::map<char, TypeId>& variables) {
  const char first = signature.front();
  signature.remove_prefix(1);
  if (const std::size_t basic = std::string_view("PBIRS").find(first);
      basic != std::string_view::npos) {
    return add(static_cast<Kind>(static_cast<std::size_t>(Kind::predicate) + basic));
  }
  if (first >= 'a' && first <= 'z') {
    return variables.contains(first) ? variables[first] : variables[first] = add(Kind::unknown);
  }

  TypeId inner = first == '[' ? add(Kind::integer) : read(signature, variables);
  if (first != '{') {
    inner = pair_of(inner, read(signature, variables));
  }
  signature.remove_prefix(1);
  return first == '(' ? inner : set_of(inner);
}

TypeId Types::root(TypeId type) const {
  while (parents_[type] != type) {
    type = parents_[type] = parents_[parents_[type]];
  }
  return type;
}

/// A type cannot hold itself, or be past the size limit.
bool Types::is_unfit(TypeId unknown, TypeId within, std::size_t& budget) const {
  return root(within) == unknown || --budget == 0 ||
         std::ranges::any_of((*this)[within].parts,
                             [&](TypeId part) { return is_unfit(unknown, part, budget); });
}

bool Types::unify(TypeId a, TypeId b, std::size_t depth) {
  a = root(a);
  b = root(b);
  if (a == b) {
    return true;
  }
  if (entries_[b].kind == Kind::unknown) {
    std::swap(a, b);
  }

  std::size_t budget = max_parts;
  const Entry& first = entries_[a];
  const Entry& second = entries_[b];
  const bool fits =
      first.kind == Kind::unknown
          ? second.kind != Kind::predicate && !is_unfit(a, b, budget)
          : depth < max_parts && first.kind == second.kind && first.names == second.names &&
                std::ranges::equal(first.parts, second.parts,
                                   [&](TypeId x, TypeId y) { return unify(x, y, depth + 1); });
  parents_[a] = fits ? b : a;
  return fits;
}

std::string Types::describe(TypeId type) const {
  std::size_t budget = 40;
  return describe(type, budget);
}

std::string Types::describe(TypeId type, std::size_t& budget) const {
  if (budget == 0) {
    return "...";
  }
  --budget;
  const auto& [kind, parts, names] = (*this)[type];
  std::vector<std::string> texts;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const bool is_grouped = kind == Kind::pair && i == 1 && (*this)[parts[i]].kind == Kind::pair;
    texts.push_back((kind == Kind::structure ? names[i] + ':' : "") + (is_grouped ? "(" : "") +
                    describe(parts[i], budget) + (is_grouped ? ")" : ""));
  }
  switch (kind) {
    case Kind::enumeration:
      return names[0];
    case Kind::set:
      return fmt::format("POW({})", texts[0]);
    case Kind::pair:
      return fmt::format("{}*{}", texts[0], texts[1]);
    case Kind::structure:
      return fmt::format("struct({})", fmt::join(texts, ","));
    default:
      constexpr std::array basic{"?", "a predicate", "BOOL", "INTEGER", "REAL", "STRING"};
      return basic[static_cast<std::size_t>(kind)];
  }
}

const Type* Types::lower(TypeId type, Model& model) const {
  std::size_t budget = max_parts;
  return lower(type, model, budget);
}

const Type* Types::lower(TypeId type, Model& model, std::size_t& budget) const {
  const Entry& entry = (*this)[type];
  Parts parts{{}, entry.names};
  for (const TypeId part : entry.parts) {
    if (budget == 0 || parts.types.emplace_back(lower(part, model, --budget)) == nullptr) {
      return nullptr;
    }
  }
  switch (entry.kind) {
    case Kind::predicate:
    case Kind::boolean:
      return &boolean_type;
    case Kind::real:
      return &float_type;
    case Kind::string:
      return &string_type;
    case Kind::enumeration:
      return model.compound(TypeKind::string, std::move(parts));
    case Kind::set:
      return model.collection(TypeKind::set, parts.types[0]);
    case Kind::pair:
    case Kind::structure:
      return model.compound(TypeKind::tuple, std::move(parts));
    default:
      return &integer_type;
  }
}

}  // namespace crosscheck::ir::machines
