#include "ir/core/any/any.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstring>

#include <fmt/format.h>

#include "ir/base/json.h"

namespace crosscheck::ir {
namespace {

using Kind = Any::Kind;

// After its kind, an array or object has its depth and its count of parts.
constexpr std::size_t depth_offset = 1;
constexpr std::size_t count_offset = depth_offset + sizeof(std::uint16_t);
constexpr std::size_t ends_offset = count_offset + sizeof(std::uint32_t);

template <class Number>
Number load(std::string_view bytes, std::size_t offset) {
  Number number{};
  std::memcpy(&number, bytes.data() + offset, sizeof number);
  return number;
}

template <class Number>
void append(std::string& bytes, Number number) {
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

template <class Number>
std::string tagged(Kind kind, Number number) {
  std::string bytes{static_cast<char>(kind)};
  append(bytes, number);
  return bytes;
}

std::string composite(Kind kind, std::span<const std::string_view> parts) {
  std::size_t depth = 0;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    depth = std::max(depth, kind == Kind::object && i % 2 == 0 ? 0 : Any(parts[i]).depth());
  }
  std::string bytes = tagged(kind, static_cast<std::uint16_t>(std::min(depth, max_any_depth) + 1));
  append(bytes, static_cast<std::uint32_t>(parts.size()));

  std::size_t end = 0;
  for (const std::string_view part : parts) {
    end += part.size();
    append(bytes, static_cast<std::uint32_t>(end));
  }
  if (end >> 31U != 0) {
    throw std::bad_alloc();
  }
  bytes.reserve(bytes.size() + end);
  for (const std::string_view part : parts) {
    bytes += part;
  }
  return bytes;
}

void append_json(Any value, std::string& json) {
  switch (value.kind()) {
    case Kind::boolean:
      json += value.boolean() ? "true" : "false";
      return;
    case Kind::integer:
      json += std::to_string(value.integer());
      return;
    case Kind::floating: {
      const std::string digits = fmt::to_string(value.number());
      json += digits.find_first_of(".e") == std::string::npos ? digits + ".0" : digits;
      return;
    }
    case Kind::string:
      append_json_string(json, value.string());
      return;
    case Kind::array:
    case Kind::object:
      break;
    default:
      json += "null";
      return;
  }

  const bool is_object = value.is(Kind::object);
  json += is_object ? '{' : '[';
  for (std::size_t i = 0; i < value.size(); ++i) {
    json += i == 0 ? "" : ",";
    if (is_object) {
      append_json_string(json, value.key(i));
      json += ':';
    }
    append_json(value[i], json);
  }
  json += is_object ? '}' : ']';
}

}  // namespace

std::string Any::of_boolean(bool value) {
  return tagged(Kind::boolean, value);
}

std::string Any::of_integer(std::int64_t value) {
  return tagged(Kind::integer, value);
}

std::string Any::of_float(double value) {
  return tagged(Kind::floating, value);
}

std::string Any::of_string(std::string_view text) {
  return std::string{static_cast<char>(Kind::string)}.append(text);
}

std::string Any::of_array(std::span<const std::string_view> members) {
  return composite(Kind::array, members);
}

std::string Any::of_array(std::span<const std::string> members) {
  return of_array(std::vector<std::string_view>(members.begin(), members.end()));
}

std::string Any::of_object(std::vector<Member>& members) {
  std::ranges::reverse(members);
  std::ranges::stable_sort(members, {}, &Member::first);
  members.erase(std::ranges::unique(members, {}, &Member::first).begin(), members.end());

  std::vector<std::string_view> parts;
  parts.reserve(2 * members.size());
  for (const auto& [key, value] : members) {
    parts.insert(parts.end(), {key, value});
  }
  return composite(Kind::object, parts);
}

std::int64_t Any::integer() const {
  return load<std::int64_t>(bytes, 1);
}

double Any::number() const {
  return is(Kind::integer) ? static_cast<double>(integer()) : load<double>(bytes, 1);
}

std::optional<std::int64_t> Any::whole() const {
  if (is(Kind::integer)) {
    return integer();
  }
  const bool fits = is(Kind::floating) && number() == std::trunc(number()) && number() >= -0x1p63 &&
                    number() < 0x1p63;
  return fits ? std::optional(static_cast<std::int64_t>(number())) : std::nullopt;
}

std::size_t Any::size() const {
  return load<std::uint32_t>(bytes, count_offset) / (is(Kind::object) ? 2 : 1);
}

std::size_t Any::depth() const {
  return is(Kind::array) || is(Kind::object) ? load<std::uint16_t>(bytes, depth_offset) : 0;
}

std::string_view Any::part(std::size_t index) const {
  const auto end_of = [&](std::size_t part) {
    return load<std::uint32_t>(bytes, ends_offset + part * sizeof(std::uint32_t));
  };
  const std::size_t data =
      ends_offset + load<std::uint32_t>(bytes, count_offset) * sizeof(std::uint32_t);
  const std::size_t begin = index == 0 ? 0 : end_of(index - 1);
  return bytes.substr(data + begin, end_of(index) - begin);
}

std::optional<Any> Any::find(std::string_view wanted) const {
  for (std::size_t low = 0, high = size(); low < high;) {
    const std::size_t middle = low + (high - low) / 2;
    const int order = key(middle).compare(wanted);
    if (order == 0) {
      return (*this)[middle];
    }
    low = order < 0 ? middle + 1 : low;
    high = order < 0 ? high : middle;
  }
  return std::nullopt;
}

const char* name_of(Any::Kind kind) {
  constexpr std::array names{"null",  "undefined", "boolean", "integer",
                             "float", "string",    "array",   "object"};
  return names.at(static_cast<std::size_t>(kind));
}

std::string plain_decimal(double number) {
  std::array<char, 32> buffer{};
  const std::string_view scientific(
      buffer.begin(),
      std::to_chars(buffer.begin(), buffer.end(), std::abs(number), std::chars_format::scientific)
          .ptr);
  std::string digits(scientific.substr(0, scientific.find('e')));
  std::erase(digits, '.');

  const std::ptrdiff_t whole_digits =
      1 + std::stoi(std::string(scientific.substr(scientific.find('e') + 1)));
  if (whole_digits <= 0) {
    digits.insert(0, "0." + std::string(-whole_digits, '0'));
  } else if (whole_digits < std::ssize(digits)) {
    digits.insert(whole_digits, ".");
  } else {
    digits.resize(whole_digits, '0');
  }
  return std::signbit(number) ? '-' + digits : digits;
}

std::string to_json(Any value) {
  std::string json;
  append_json(value, json);
  return json;
}

}  // namespace crosscheck::ir
