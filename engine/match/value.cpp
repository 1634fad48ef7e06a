#include "engine/value.h"

#include <cmath>
#include <stdexcept>

#include "ir/core/any/any.h"
#include "storage/readers/json/any_value.h"

namespace crosscheck {
namespace {

using ir::Any;

Any view(const Value& value, bool (*fits)(Any)) {
  const Any any(value.encoded());
  if (!fits(any)) {
    throw std::invalid_argument(std::string("a value of kind ") + name_of(any.kind()) +
                                " does not have this");
  }
  return any;
}

template <Any::Kind... kinds>
bool is(Any value) {
  return (value.is(kinds) || ...);
}

Value checked(std::string bytes) {
  if (Any(bytes).depth() > ir::max_any_depth) {
    throw std::invalid_argument("the value nests too deep");
  }
  return Value(Value::Encoded{std::move(bytes)});
}

}  // namespace

Value::Value(bool value) : encoded_{Any::of_boolean(value)} {}

Value::Value(std::int64_t value) : encoded_{Any::of_integer(value)} {}

Value::Value(double value) : encoded_{Any::of_float(value)} {
  if (!std::isfinite(value)) {
    throw std::invalid_argument("a number must be finite");
  }
}

Value::Value(std::string_view text) : encoded_{Any::of_string(text)} {}

Value Value::array(const std::vector<Value>& members) {
  std::vector<std::string_view> parts;
  for (const Value& member : members) {
    parts.push_back(member.encoded());
  }
  return checked(Any::of_array(parts));
}

Value Value::object(const std::vector<std::pair<std::string, Value>>& members) {
  std::vector<Any::Member> parts;
  for (const auto& [key, value] : members) {
    parts.emplace_back(key, value.encoded());
  }
  return checked(Any::of_object(parts));
}

Value Value::parse(std::string_view json, const std::string& name) {
  return Value(Encoded{storage::json::AnyParser().parse({name, json}, 0, json.size())});
}

Value Value::read(const std::string& path) {
  return parse(ir::read_source(ir::disk(), path).text, path);
}

Value::Kind Value::kind() const {
  const auto kind = static_cast<int>(Any(encoded()).kind());
  return static_cast<Kind>(kind == 0 ? 0 : kind - 1);  // nothing here is undefined
}

bool Value::boolean() const {
  return view(*this, is<Any::Kind::boolean>).boolean();
}

std::int64_t Value::integer() const {
  return *view(*this, [](Any value) { return value.whole().has_value(); }).whole();
}

double Value::number() const {
  return view(*this, is<Any::Kind::integer, Any::Kind::floating>).number();
}

std::string_view Value::string() const {
  return view(*this, is<Any::Kind::string>).string();
}

std::size_t Value::size() const {
  return view(*this, is<Any::Kind::array, Any::Kind::object>).size();
}

Value Value::at(std::size_t index) const {
  if (index >= size()) {
    throw std::invalid_argument("the index is out of range");
  }
  return Value(Encoded{std::string(Any(encoded())[index].bytes)});
}

std::string_view Value::key(std::size_t index) const {
  if (index >= size()) {
    throw std::invalid_argument("the index is out of range");
  }
  return view(*this, is<Any::Kind::object>).key(index);
}

std::optional<Value> Value::find(std::string_view key) const {
  const std::optional<Any> found = view(*this, is<Any::Kind::object>).find(key);
  return found ? std::optional(Value(Encoded{std::string(found->bytes)})) : std::nullopt;
}

std::string Value::json() const {
  return ir::to_json(Any(encoded()));
}

}  // namespace crosscheck
