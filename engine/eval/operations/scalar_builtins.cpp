// The built-in operations on numbers and strings.

#include <algorithm>
#include <cmath>
#include <optional>

#include "engine/eval/operations/builtins.h"
#include "engine/eval/operations/content_order.h"
#include "engine/eval/operations/number_text.h"
#include "ir/base/utf8.h"
#include "ir/base/words.h"
#include "ir/core/limits.h"

namespace crosscheck::engine {
namespace {

using ir::Builtin;
using ir::FaultKind;
using ir::Op;
using ir::Outcome;
using ir::Word;

constexpr Outcome undefined = ir::failure(FaultKind::outside_domain);

Outcome to_integer(std::string_view text) {
  const std::optional<std::int64_t> number = number_in<std::int64_t>(ir::trim(text));
  return number ? Outcome{ir::from_integer(*number)} : ir::failure(FaultKind::not_a_number);
}

Outcome to_real(std::string_view text) {
  const std::optional<double> number = number_in<double>(ir::trim(text));
  return number ? Outcome{ir::from_float(*number)} : ir::failure(FaultKind::not_a_number);
}

Outcome power(std::int64_t base, std::int64_t exponent) {
  // From here on, a result has overflowed or only changes its sign.
  constexpr std::int64_t many = 64;
  Outcome result{1};
  for (exponent = exponent > many ? many + exponent % 2 : exponent;
       exponent > 0 && result.fault == FaultKind::none; --exponent) {
    result = ir::integer_arithmetic(Op::multiply, ir::as_integer(result.word), base);
  }
  return exponent < 0 ? undefined : result;
}

/// An empty separator parts all characters. It stops past the size limit.
std::vector<std::string_view> split(std::string_view text, std::string_view separator) {
  std::vector<std::string_view> parts;
  bool has_more = !separator.empty() || !text.empty();
  while (has_more && parts.size() <= max_computed_members) {
    const std::size_t end =
        separator.empty() ? ir::offset_of_code_point(text, 1) : text.find(separator);
    parts.push_back(text.substr(0, end));
    text.remove_prefix(std::min(text.size(), parts.back().size() + separator.size()));
    has_more = separator.empty() ? !text.empty() : end != std::string_view::npos;
  }
  return parts;
}

/// An empty `old` occurs nowhere. It stops past the size limit.
std::string replace_text(std::string_view text, std::string_view old, std::string_view with) {
  std::string result;
  for (std::size_t at = old.empty() ? std::string_view::npos : text.find(old);
       at != std::string_view::npos && result.size() <= ir::max_computed_bytes;
       at = text.find(old)) {
    result.append(text.substr(0, at)).append(with);
    text.remove_prefix(at + old.size());
  }
  result += text;
  return result;
}

Outcome fold(Op op, const ir::Type& type, std::vector<Word> numbers) {
  const bool is_real = type.is(ir::TypeKind::floating);
  std::ranges::sort(numbers);  // rounding and overflow depend on the order
  const Word neutral = op == Op::add ? 0 : 1;
  Outcome result{is_real ? ir::from_float(static_cast<double>(neutral)) : neutral};
  for (std::size_t i = 0; i < numbers.size() && result.fault == FaultKind::none; ++i) {
    result = is_real ? ir::float_arithmetic(op, ir::as_float(result.word), ir::as_float(numbers[i]))
                     : ir::integer_arithmetic(op, ir::as_integer(result.word),
                                              ir::as_integer(numbers[i]));
  }
  return result;
}

}  // namespace

Outcome Builtins::on_numbers(const ir::Expr& expr, Words operands) const {
  const std::int64_t first = ir::as_integer(operands.front());
  const std::int64_t last = ir::as_integer(operands.back());
  const double real = ir::as_float(operands.front());
  switch (const auto which = static_cast<Builtin>(expr.immediate)) {
    case Builtin::modulo:
      return first < 0 || last < 0 ? undefined : ir::integer_arithmetic(Op::remainder, first, last);
    case Builtin::power:
      return power(first, last);
    case Builtin::floor:
      return std::abs(real) < 0x1p63
                 ? Outcome{ir::from_integer(static_cast<std::int64_t>(std::floor(real)))}
                 : ir::failure(FaultKind::overflow);
    case Builtin::square_root:
      return real < 0 ? undefined : Outcome{ir::from_float(std::sqrt(real))};
    default:
      std::vector<Word> numbers;
      std::ranges::transform(pairs_of(operands[0]), std::back_inserter(numbers), &Pair::second);
      return fold(which == Builtin::sum ? Op::add : Op::multiply, *expr.type, std::move(numbers));
  }
}

Outcome Builtins::on_text(const ir::Expr& expr, Words operands) {
  const auto text = [&](std::size_t i) { return values_.text(operands[i]); };
  switch (const auto which = static_cast<Builtin>(expr.immediate)) {
    case Builtin::to_text:
      return values_.make(as_b_text(values_, *expr[0].type, operands[0]));
    case Builtin::is_integer:
      return {ir::from_bool(to_integer(text(0)).fault == FaultKind::none)};
    case Builtin::is_number:
      return {ir::from_bool(to_real(text(0)).fault == FaultKind::none)};
    case Builtin::to_integer:
      return to_integer(text(0));
    case Builtin::to_real:
      return to_real(text(0));
    case Builtin::split: {
      const std::vector<std::string_view> parts = split(text(0), text(1));
      if (parts.size() > max_computed_members) {
        return past_size_limit;
      }
      for (const std::string_view part : parts) {
        found_.push_back(values_.make(part).word);
      }
      return sequence(found_);
    }
    case Builtin::replace_text:
      return values_.make(replace_text(text(0), text(1), text(2)));
    case Builtin::full_match:
    case Builtin::first_match:
      return match(which, text(0), text(1));
    default:
      return on_numbers(expr, operands);
  }
}

Outcome Builtins::match(Builtin which, std::string_view text, std::string_view pattern) {
  constexpr std::size_t most_patterns = 256;
  auto known = patterns_.find(pattern);
  if (known == patterns_.end()) {
    if (patterns_.size() == most_patterns) {
      patterns_.clear();
    }
    known = patterns_.emplace(pattern, ir::Regex(std::string(pattern))).first;
  }

  const ir::Regex& regex = known->second;
  if (regex.problem()) {
    return ir::failure(FaultKind::bad_pattern);
  }
  if (which == Builtin::full_match) {
    return {ir::from_bool(regex.is_all_of(text))};
  }
  std::string_view first;
  regex.for_each_match(text, [&](std::string_view found) {
    first = found;
    return false;
  });
  return values_.make(first);
}

}  // namespace crosscheck::engine
