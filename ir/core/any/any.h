// A value of the type `any`: free-form JSON in one run of bytes, which is pooled like a string.
//
// The first byte says what it is, and null has no bytes at all. A number has eight more. An array
// has its count, the end of each member, and the members; an object likewise, with its sorted keys
// and their values in turn. So equal bytes mean equal values, of which 1 and 1.0 are two.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace crosscheck::ir {

/// Arrays and objects inside one another.
inline constexpr std::size_t max_any_depth = 1000;

/// A view of the bytes.
class Any {
 public:
  enum class Kind : std::uint8_t {
    null,
    undefined,  // what a validator's path leads to if it leads nowhere
    boolean,
    integer,
    floating,
    string,
    array,
    object,
  };

  using Member = std::pair<std::string_view, std::string_view>;  ///< A key, and a value's bytes.

  explicit Any(std::string_view of) : bytes(of) {}

  // The bytes of new values.
  static std::string undefined() { return {static_cast<char>(Kind::undefined)}; }
  static std::string of_boolean(bool value);
  static std::string of_integer(std::int64_t value);
  static std::string of_float(double value);
  static std::string of_string(std::string_view text);
  static std::string of_array(std::span<const std::string_view> members);
  static std::string of_array(std::span<const std::string> members);

  /// Sorts the members. Of those with one key the last stays, and `members` shrinks.
  static std::string of_object(std::vector<Member>& members);

  Kind kind() const { return bytes.empty() ? Kind::null : static_cast<Kind>(bytes[0]); }
  bool is(Kind other) const { return kind() == other; }
  bool is_number() const { return is(Kind::integer) || is(Kind::floating); }

  // Each is for values of its kind.
  bool boolean() const { return bytes[1] != 0; }
  std::int64_t integer() const;
  double number() const;  ///< Of either kind.
  std::string_view string() const { return bytes.substr(1); }

  /// Of an integer, or of a float that is one.
  std::optional<std::int64_t> whole() const;

  // Of an array or an object.
  std::size_t size() const;
  std::size_t depth() const;  ///< 0 for any other.
  Any operator[](std::size_t index) const {
    return Any(part(is(Kind::object) ? 2 * index + 1 : index));
  }

  // Of an object.
  std::string_view key(std::size_t index) const { return part(2 * index); }
  std::optional<Any> find(std::string_view wanted) const;

  std::string_view bytes;

 private:
  std::string_view part(std::size_t index) const;
};

/// "integer", "object".
const char* name_of(Any::Kind kind);

/// The shortest digits that give the number back, and never an exponent.
std::string plain_decimal(double number);

/// A float always has a point or an exponent.
std::string to_json(Any value);

}  // namespace crosscheck::ir
