#include "engine/eval/operations/any_operations.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "engine/eval/operations/iban.h"
#include "engine/eval/operations/number_text.h"
#include "ir/base/utf8.h"
#include "ir/core/limits.h"

namespace crosscheck::engine {
namespace {

using ir::Any;
using ir::AnyOp;
using ir::failure;
using ir::FaultKind;
using ir::Op;
using ir::Outcome;
using ir::wrong_type;
using Kind = Any::Kind;

bool is_composite(Any value) {
  return value.is(Kind::array) || value.is(Kind::object);
}

std::vector<std::string_view> elements(Any array, std::size_t begin, std::size_t end) {
  std::vector<std::string_view> found;
  for (std::size_t i = begin; i < end; ++i) {
    found.push_back(array[i].bytes);
  }
  return found;
}

bool are_equal(Any a, Any b) {
  if (a.is_number() && b.is_number() && (a.is(Kind::floating) || b.is(Kind::floating))) {
    return a.number() == b.number();
  }
  if (!is_composite(a) || a.kind() != b.kind() || a.size() != b.size()) {
    return a.bytes == b.bytes;
  }
  for (std::size_t i = 0; i < a.size(); ++i) {
    if ((a.is(Kind::object) && a.key(i) != b.key(i)) || !are_equal(a[i], b[i])) {
      return false;
    }
  }
  return true;
}

storage::Hash key_of(Any value) {
  if (value.is_number()) {
    return storage::hash_combine(0, ir::from_float(value.number()));
  }
  storage::Hash hash =
      storage::hash_bytes(is_composite(value) ? value.bytes.substr(0, 1) : value.bytes);
  if (is_composite(value)) {
    for (std::size_t i = 0; i < value.size(); ++i) {
      hash = storage::hash_combine(
          hash,
          key_of(value[i]) + (value.is(Kind::object) ? storage::hash_bytes(value.key(i)) : 0));
    }
  }
  return hash;
}

Outcome order(Any a, Any b, bool or_equal) {
  const auto holds = [=](auto x, auto y) {
    return Outcome{ir::from_bool(or_equal ? x <= y : x < y)};
  };
  if (a.is(Kind::integer) && b.is(Kind::integer)) {
    return holds(a.integer(), b.integer());
  }
  if (a.is_number() && b.is_number()) {
    return holds(a.number(), b.number());
  }
  return a.is(Kind::string) && b.is(Kind::string) ? holds(a.string(), b.string()) : wrong_type;
}

Outcome membership(Any wanted, Any whole) {
  if (whole.is(Kind::object)) {
    return {ir::from_bool(wanted.is(Kind::string) && whole.find(wanted.string()))};
  }
  if (whole.is(Kind::array)) {
    for (std::size_t i = 0; i < whole.size(); ++i) {
      if (are_equal(wanted, whole[i])) {
        return {1};
      }
    }
  }
  return whole.is(Kind::array) ? Outcome{0} : wrong_type;
}

std::string as_text(Any scalar) {
  if (scalar.is(Kind::string)) {
    return std::string(scalar.string());
  }
  if (scalar.is(Kind::floating)) {
    return ir::plain_decimal(scalar.number());
  }
  return scalar.is(Kind::boolean) || scalar.is(Kind::integer) ? ir::to_json(scalar) : "nil";
}

std::string as_number(Any value) {
  const std::string_view text = value.is(Kind::string) ? value.string() : "";
  if (const std::optional<std::int64_t> whole = number_in<std::int64_t>(text)) {
    return Any::of_integer(*whole);
  }
  const std::optional<double> number = number_in<double>(text);
  return number ? Any::of_float(*number) : std::string(value.bytes);
}

/// As in the validators' original, a word that is used as an index means 0.
std::string_view step(Any value, std::string_view name, std::string_view undefined) {
  if (value.is(Kind::object)) {
    return value.find(name).value_or(Any(undefined)).bytes;
  }
  std::int64_t index = 0;
  const bool is_huge =
      std::from_chars(name.begin(), name.end(), index).ec == std::errc::result_out_of_range;
  return value.is(Kind::array) && !is_huge && static_cast<std::size_t>(index) < value.size()
             ? value[index].bytes
             : undefined;
}

class Operation {
 public:
  Operation(Values& values, std::span<const Any> operands) : values_(values), operands_(operands) {}

  Outcome apply(AnyOp op) {
    switch (op) {
      case AnyOp::add:
        return a().is_number() && b().is_number() ? arithmetic(Op::add, a(), b()) : join();
      case AnyOp::subtract:
        return arithmetic(Op::subtract, a(), b());
      case AnyOp::multiply:
        return arithmetic(Op::multiply, a(), b());
      case AnyOp::divide:
        return arithmetic(Op::divide, a(), b());
      case AnyOp::remainder:
        return arithmetic(Op::remainder, a(), b());
      case AnyOp::negate:
        return arithmetic(Op::multiply, a(), Any(Any::of_integer(-1)));
      case AnyOp::minimum:
      case AnyOp::maximum:
        return extreme(op == AnyOp::maximum);
      case AnyOp::equal:
        return {ir::from_bool(are_equal(a(), b()))};
      case AnyOp::less:
      case AnyOp::less_equal:
        return order(a(), b(), op == AnyOp::less_equal);
      case AnyOp::member_of:
        return membership(a(), b());
      case AnyOp::element:
        return element(FaultKind::missing_member);
      case AnyOp::variable:
        return element(FaultKind::unknown_variable);
      case AnyOp::slice:
        return slice();
      case AnyOp::array:
        return array();
      case AnyOp::object:
        return object();
      case AnyOp::size:
        return size();
      case AnyOp::key:
        return {key_of(a())};
      case AnyOp::kind:
        return values_.make(ir::name_of(a().kind()));
      case AnyOp::to_number:
        return make(as_number(a()));
      case AnyOp::step:
        return make(step(a(), b().is(Kind::string) ? b().string() : "", Any::undefined()));
      case AnyOp::entries:
        return entries();
      case AnyOp::is_iban:
        break;
    }
    return {ir::from_bool(a().is(Kind::string) && is_iban(a().string()))};
  }

 private:
  Any a() const { return operands_[0]; }
  Any b() const { return operands_[1]; }
  Outcome make(std::string_view bytes) { return make_any(values_, bytes); }

  Outcome extreme(bool is_greatest) {
    if (!a().is_number() || !b().is_number()) {
      return wrong_type;
    }
    const Outcome takes_second = is_greatest ? order(a(), b(), false) : order(b(), a(), false);
    return make((takes_second.word != 0 ? b() : a()).bytes);
  }

  Outcome arithmetic(Op op, Any x, Any y) {
    if (!x.is_number() || !y.is_number()) {
      return wrong_type;
    }
    if (x.is(Kind::integer) && y.is(Kind::integer)) {
      const Outcome result = ir::integer_arithmetic(op, x.integer(), y.integer());
      return result.fault != FaultKind::none ? result
                                             : make(Any::of_integer(ir::as_integer(result.word)));
    }

    // Unlike a typed float, this one keeps the sign of a zero.
    const Outcome result = ir::float_arithmetic(op, x.number(), y.number());
    const bool is_negative = std::signbit(x.number());
    const bool second_is_negative = std::signbit(y.number()) != (op == Op::subtract);
    const bool is_negative_zero = op == Op::add || op == Op::subtract
                                      ? is_negative && second_is_negative
                                      : is_negative != (second_is_negative && op != Op::remainder);
    return result.fault != FaultKind::none
               ? result
               : make(Any::of_float(
                     result.word == 0 && is_negative_zero ? -0.0 : ir::as_float(result.word)));
  }

  Outcome join() {
    if (!is_composite(a()) && !is_composite(b())) {
      return a().is(Kind::string) || b().is(Kind::string)
                 ? make(Any::of_string(as_text(a()) + as_text(b())))
                 : wrong_type;
    }
    if (a().kind() != b().kind()) {
      return wrong_type;
    }

    std::vector<std::string_view> all;
    std::vector<Any::Member> members;
    for (const Any part : operands_) {
      for (std::size_t i = 0; i < part.size(); ++i) {
        if (part.is(Kind::object)) {
          members.emplace_back(part.key(i), part[i].bytes);
        } else {
          all.push_back(part[i].bytes);
        }
      }
    }
    return make(a().is(Kind::object) ? Any::of_object(members) : Any::of_array(all));
  }

  Outcome element(FaultKind if_absent) {
    if (a().is(Kind::object) && b().is(Kind::string)) {
      const std::optional<Any> member = a().find(b().string());
      return member ? make(member->bytes) : failure(if_absent);
    }
    if (!a().is(Kind::array) || !b().whole()) {
      return wrong_type;
    }
    const auto index = static_cast<std::size_t>(*b().whole());
    return index < a().size() ? make(a()[index].bytes) : failure(FaultKind::index_out_of_range);
  }

  Outcome slice() {
    if (!a().is(Kind::string) && !a().is(Kind::array)) {
      return wrong_type;
    }
    const auto size =
        static_cast<std::int64_t>(a().is(Kind::string) ? a().string().size() : a().size());
    const std::optional<std::int64_t> begin = b().is(Kind::null) ? 0 : b().whole();
    const std::optional<std::int64_t> end =
        operands_[2].is(Kind::null) ? size : operands_[2].whole();
    if (!begin || !end) {
      return wrong_type;
    }
    if (*begin < 0 || *begin > *end || *end > size) {
      return failure(FaultKind::slice_out_of_range);
    }
    return make(a().is(Kind::string) ? Any::of_string(a().string().substr(*begin, *end - *begin))
                                     : Any::of_array(elements(a(), *begin, *end)));
  }

  /// Many large operands would take long, and much memory, to refuse.
  bool are_too_large() const {
    std::size_t bytes = 0;
    for (const Any operand : operands_) {
      bytes += operand.bytes.size();
    }
    return bytes > ir::max_computed_bytes;
  }

  Outcome array() {
    std::vector<std::string_view> members(operands_.size());
    std::ranges::transform(operands_, members.begin(), &Any::bytes);
    return are_too_large() ? past_size_limit : make(Any::of_array(members));
  }

  Outcome object() {
    std::vector<Any::Member> members;
    for (std::size_t i = 0; i < operands_.size(); i += 2) {
      if (!operands_[i].is(Kind::string)) {
        return wrong_type;
      }
      members.emplace_back(operands_[i].string(), operands_[i + 1].bytes);
    }
    if (are_too_large()) {
      return past_size_limit;
    }
    const std::string bytes = Any::of_object(members);
    return 2 * members.size() == operands_.size() ? make(bytes) : failure(FaultKind::repeated_key);
  }

  Outcome size() const {
    if (a().is(Kind::string)) {
      return {ir::count_code_points(a().string())};
    }
    return is_composite(a()) ? Outcome{a().size()} : wrong_type;
  }

  Outcome entries() {
    std::vector<Any::Member> members;
    if (a().is(Kind::array)) {
      for (std::size_t i = 0; i < a().size(); ++i) {
        const Any entry = a()[i];
        if (!entry.is(Kind::array) || entry.size() != 2 || !entry[0].is(Kind::string)) {
          return wrong_type;
        }
        if (!entry[1].is(Kind::null) && !(entry[1].is(Kind::string) && entry[1].string().empty())) {
          members.emplace_back(entry[0].string(), entry[1].bytes);
        }
      }
    }
    return make(Any::of_object(members));
  }

  Values& values_;
  std::span<const Any> operands_;
};

}  // namespace

Outcome apply_any_op(Values& values, AnyOp op, std::span<const Any> operands) {
  return Operation(values, operands).apply(op);
}

Outcome make_any(Values& values, std::string_view bytes) {
  return Any(bytes).depth() > ir::max_any_depth ? past_size_limit : values.make(bytes);
}

}  // namespace crosscheck::engine
