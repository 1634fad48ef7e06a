// A JSON value, as expressions and validators take and give it. Part of the public API.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ir/diagnostic.h"

namespace crosscheck {

/// Immutable. Asking one for what its kind does not have throws std::invalid_argument.
class Value {
 public:
  enum class Kind { null, boolean, integer, floating, string, array, object };

  Value() = default;
  Value(bool value);
  Value(int value) : Value(std::int64_t{value}) {}
  Value(std::int64_t value);
  Value(double value);  ///< It must be finite.
  Value(std::string_view text);
  Value(const char* text) : Value(std::string_view(text)) {}
  Value(const std::string& text) : Value(std::string_view(text)) {}

  static Value array(const std::vector<Value>& members);
  static Value object(const std::vector<std::pair<std::string, Value>>& members);

  /// These throw InputError. `name` is what an error calls the text.
  static Value parse(std::string_view json, const std::string& name = "json");
  static Value read(const std::string& path);

  Kind kind() const;
  bool boolean() const;
  std::int64_t integer() const;  ///< Also of a float that is whole.
  double number() const;
  std::string_view string() const;

  /// Of an array or object. An object's members are in the order of their keys.
  std::size_t size() const;
  Value at(std::size_t index) const;
  std::string_view key(std::size_t index) const;
  std::optional<Value> find(std::string_view key) const;

  std::string json() const;

  /// 1 and 1.0 differ.
  bool operator==(const Value&) const = default;

  /// The engine's own form, which may change from version to version.
  struct Encoded {
    std::string bytes;

    bool operator==(const Encoded&) const = default;
  };
  explicit Value(Encoded encoded) : encoded_(std::move(encoded)) {}
  std::string_view encoded() const { return encoded_.bytes; }

 private:
  Encoded encoded_;
};

}  // namespace crosscheck
