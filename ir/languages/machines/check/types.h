// The types of B while they are inferred, by unification.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "ir/core/type.h"
#include "ir/languages/machines/parse/syntax.h"

namespace crosscheck::ir::machines {

class Types {
 public:
  enum class Kind : std::uint8_t {
    unknown,
    predicate,
    boolean,
    integer,
    real,
    string,
    enumeration,  // `names` are its own, and then its elements'
    set,
    pair,
    structure,  // `names` are its fields', in order
  };

  struct Entry {
    Kind kind = Kind::unknown;
    std::vector<TypeId> parts{};
    std::vector<std::string> names{};
  };

  TypeId add(Entry entry);
  TypeId add(Kind kind) { return add(Entry{kind}); }
  TypeId set_of(TypeId member) { return add({Kind::set, {member}}); }
  TypeId pair_of(TypeId first, TypeId second) { return add({Kind::pair, {first, second}}); }
  TypeId structure(const std::map<std::string, TypeId>& fields);

  /// The types in a signature of operators.h.
  std::vector<TypeId> instantiate(std::string_view signature);

  /// It lasts until the next type is added.
  const Entry& operator[](TypeId type) const { return entries_[root(type)]; }

  /// Returns whether they can be one type, and makes them so if they can.
  bool unify(TypeId a, TypeId b) { return unify(a, b, 0); }

  /// As B writes it.
  std::string describe(TypeId type) const;

  /// What is still unknown, such as the members of an empty set, is an integer. Null for a type
  /// that is too large.
  const Type* lower(TypeId type, Model& model) const;

 private:
  TypeId root(TypeId type) const;
  TypeId read(std::string_view& signature, std::map<char, TypeId>& variables);
  bool unify(TypeId a, TypeId b, std::size_t depth);
  bool is_unfit(TypeId unknown, TypeId within, std::size_t& budget) const;
  std::string describe(TypeId type, std::size_t& budget) const;
  const Type* lower(TypeId type, Model& model, std::size_t& budget) const;

  std::vector<Entry> entries_{Entry()};
  mutable std::vector<TypeId> parents_{0};
};

}  // namespace crosscheck::ir::machines
