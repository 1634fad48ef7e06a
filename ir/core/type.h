// Types and the model that owns them. Types are unique within a model, so they compare by address.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "ir/core/word.h"
#include "ir/source/source.h"

namespace crosscheck::ir {

enum class TypeKind : std::uint8_t {
  invalid,  // of an expression whose error is already reported; never in a finished program
  boolean,
  integer,
  floating,
  string,
  list,
  set,
  map,
  record,
  any,  // free-form JSON
  tuple,
};

struct RecordType;
struct Type;

/// Of a tuple: its types, and if it is a struct their names. Of a string that is an element of an
/// enumerated set: the name of the set, and those of the elements.
struct Parts {
  std::vector<const Type*> types{};
  std::vector<std::string> names{};

  auto operator<=>(const Parts&) const = default;
};

struct Type {
  TypeKind kind = TypeKind::invalid;
  const Type* member = nullptr;  ///< What a loop sees: the members, or a map's keys.
  const Type* mapped = nullptr;  ///< A map's values.
  const RecordType* record = nullptr;
  const Parts* parts = nullptr;

  bool is(TypeKind other) const { return kind == other; }
  bool is_number() const { return is(TypeKind::integer) || is(TypeKind::floating); }
  bool is_collection() const { return member != nullptr; }
  bool holds_words() const { return is_collection() || is(TypeKind::tuple); }
  bool holds_records() const {
    return record != nullptr || (member != nullptr && member->holds_records()) ||
           (mapped != nullptr && mapped->holds_records());
  }

  /// Whether its words stand for entries of the value pool.
  bool is_pooled() const { return is(TypeKind::string) || is(TypeKind::any) || holds_words(); }
};

inline constexpr Type invalid_type{TypeKind::invalid};
inline constexpr Type boolean_type{TypeKind::boolean};
inline constexpr Type integer_type{TypeKind::integer};
inline constexpr Type float_type{TypeKind::floating};
inline constexpr Type string_type{TypeKind::string};
inline constexpr Type any_type{TypeKind::any};
inline constexpr Type any_list_type{TypeKind::list, &any_type};

/// As the user would write it.
std::string name_of(const Type& type);

struct Field {
  std::string name;
  const Type* type = &invalid_type;
  bool holds_records = false;  ///< That of its type, at hand.
  Word default_word = 0;       ///< Of a boolean or a number.
  std::string default_text;    ///< Of a string.
};

struct RecordType {
  std::string name;
  std::uint32_t index = 0;  ///< Its position in the model.
  bool is_requirement = false;
  std::vector<Field> fields;
  bool has_defaults = false;  ///< A field declares one.
  Type type;
  const Type* set_type = nullptr;  ///< Of sets of these records.
  Span span;

  /// The field `id string`, which holds the record's ID and lets records link in cycles.
  std::optional<std::uint32_t> id_field;

  std::optional<std::uint32_t> find_field(std::string_view field_name) const;
  std::vector<std::string> field_names() const;
};

class Model {
 public:
  Model() = default;
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  RecordType& add_record(std::string name, bool is_requirement, Span span);
  const RecordType* find_record(std::string_view name) const;
  const std::deque<RecordType>& records() const { return records_; }
  std::vector<std::string> record_names() const;

  const Type* collection(TypeKind kind, const Type* member, const Type* mapped = nullptr);
  const Type* compound(TypeKind kind, Parts parts);

 private:
  std::deque<RecordType> records_;
  std::map<std::string, const RecordType*, std::less<>> by_name_;
  std::map<std::tuple<TypeKind, const Type*, const Type*>, Type> collections_;
  std::map<std::pair<TypeKind, Parts>, Type> compounds_;
};

}  // namespace crosscheck::ir
