// Recognises the spellings of records, links and collections: RUReReAD's, R4DL's and the plain one.
// The model says what each value is, so they can be mixed freely.
#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <simdjson.h>

#include "ir/core/type.h"

namespace crosscheck::storage::json {

/// A parsed value, and the way to it from its outermost record. It lives on the stack.
struct Value {
  simdjson::dom::element element;
  const Value* parent = nullptr;
  std::uint32_t position = 0;  ///< Among its parent's members or elements.

  std::vector<std::uint32_t> path() const;
};

/// Something to say about a value, or about its key.
struct Complaint : std::exception {
  enum class About : std::uint8_t { value, key };

  Complaint(const Value& value, std::string cause, std::string fix, About part = About::value);

  std::vector<std::uint32_t> path;
  std::string message;
  std::string help;
  About about;
};

/// For an element that is known to be an object.
inline simdjson::dom::object object_of(simdjson::dom::element element) {
  return element.get_object().value_unsafe();
}

/// "a string", "an array".
std::string describe(simdjson::dom::element element);

/// Whether it is `null` or `{}`.
bool is_null(simdjson::dom::element element);

/// The only member of an object, if it is an object with just one.
struct OnlyMember {
  std::string_view key;
  Value value;
};
std::optional<OnlyMember> only_member(const Value& value);

/// The ID that the value links to, or nothing if it is no link. Throws a Complaint.
std::optional<std::string_view> linked_id(const Value& value, const ir::RecordType& target,
                                          const ir::Model& model);

/// The key and value of `{"K": k, "V": v}` or `{"-key-": k, "-value-": v}`. Throws a Complaint.
std::pair<Value, Value> map_entry(const Value& entry);

/// The bytes of the value as an `any`. Throws a Complaint.
std::string as_any(const Value& value);

struct RecordHeader {
  const ir::RecordType* type = nullptr;
  std::optional<std::string_view> id;
  std::optional<std::string_view> sentence;
  std::optional<Value> wrapped_fields;  ///< In `{"#": ID, "TYPE": {fields}}`.
};

/// Whether the key belongs to a record's header rather than its fields.
constexpr bool is_header_key(std::string_view key) {
  return key.size() == 1 && (key[0] == '#' || key[0] == '*' || key[0] == ':');
}

class HeaderReader {
 public:
  explicit HeaderReader(const ir::Model& model) : model_(model) {}

  /// `record` is an object. `expected` is null for an outermost record. Throws a Complaint.
  RecordHeader read(const Value& record, const ir::RecordType* expected);

 private:
  const ir::RecordType& named_type(const Value& name);
  const ir::RecordType* wrapping_type(std::string_view key, simdjson::dom::element fields,
                                      const ir::RecordType* expected) const;
  const ir::RecordType& type_that_fits(const Value& record) const;

  const ir::Model& model_;
  const ir::RecordType* last_named_ = nullptr;  // most files repeat it
};

}  // namespace crosscheck::storage::json
