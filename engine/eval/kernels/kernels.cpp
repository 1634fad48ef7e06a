#include "engine/eval/kernels/kernels.h"

#include <algorithm>
#include <array>
#include <functional>
#include <stdexcept>
#include <type_traits>

#include <boost/container/small_vector.hpp>

#include "engine/eval/kernels/simd.h"
#include "engine/eval/operations/any_conversions.h"
#include "engine/eval/operations/any_operations.h"
#include "engine/eval/operations/text_operations.h"
#include "engine/eval/operations/value_operations.h"
#include "ir/core/limits.h"
#include "storage/values/short_bytes.h"

namespace crosscheck::engine {
namespace {

using ir::as_float;
using ir::as_integer;
using ir::Op;
using ir::TypeKind;

class Kernel {
 public:
  Kernel(const ir::Expr& expr, std::span<const Vector> operands, Values& values, Result& result,
         Scratch* transients)
      : expr_(expr),
        type_(expr.operands.empty() ? *expr.type : *expr[0].type),
        operands_(operands),
        values_(values),
        result_(result),
        transients_(transients) {}

  void run() {
    switch (expr_.op) {
      case Op::field:
        return field();
      case Op::part:
        return unary(
            [&](Word tuple) { return tuple == 0 ? 0 : values_.words(tuple)[expr_.immediate]; });
      case Op::is_null:
      case Op::logical_not:
        return unary([](Word word) { return word == 0; });
      case Op::to_float:
        return unary(
            [](Word word) { return ir::from_float(static_cast<double>(as_integer(word))); });
      case Op::negate:
        return negate();
      case Op::add:
        return arithmetic<Op::add>();
      case Op::subtract:
        return arithmetic<Op::subtract>();
      case Op::multiply:
        return arithmetic<Op::multiply>();
      case Op::divide:
        return arithmetic<Op::divide>();
      case Op::remainder:
        return arithmetic<Op::remainder>();
      case Op::minimum:
        return arithmetic<Op::minimum>();
      case Op::maximum:
        return arithmetic<Op::maximum>();
      case Op::bit_and:
      case Op::bit_or:
      case Op::bit_xor:
      case Op::shift_left:
      case Op::shift_right:
        return binary([op = expr_.op](Word a, Word b) {
          return ir::integer_arithmetic(op, as_integer(a), as_integer(b));
        });
      case Op::to_any:
        return unary([&](Word word) { return make_any(values_, to_any(values_, type_, word)); });
      case Op::from_any:
        return unary([&](Word word) {
          return from_any(values_, *expr_.type, ir::Any(values_.text(word)), expr_.immediate != 0);
        });
      case Op::dynamic:
      case Op::host:
        return on_any();
      case Op::small:
        return small();
      case Op::equal:
      case Op::not_equal:
        return compare_for_equality();
      case Op::less:
        return order(std::less());
      case Op::less_equal:
        return order(std::less_equal());
      default:
        return on_pooled_values();
    }
  }

 private:
  void on_pooled_values() {
    switch (expr_.op) {
      case Op::size:
        return unary([&](Word whole) { return size_of(values_, type_, whole); });
      case Op::element:
        return binary([&](Word whole, Word key) { return element_of(values_, type_, whole, key); });
      case Op::member_of:
        return binary([&](Word member, Word whole) {
          return has_member(values_, *expr_[1].type, whole, member);
        });
      case Op::include:
        return binary([&](Word whole, Word part) { return includes(values_, type_, whole, part); });
      case Op::merge:
        return binary([&](Word a, Word b) { return merged(values_, type_, a, b); });
      case Op::intersect:
        return binary([&](Word a, Word b) { return intersection(values_, a, b); });
      case Op::make_list:
        return make_list();
      case Op::substring:
        return ternary([&](Word text, Word begin, Word end) {
          return substring(values_, text, as_integer(begin), as_integer(end));
        });
      case Op::find:
        return ternary([&](Word text, Word start, Word target) {
          return ir::from_integer(find_in(values_, text, as_integer(start), target));
        });
      case Op::synonym:
        return binary(
            [&](Word a, Word b) { return are_related(values_, storage::Relation::synonym, a, b); });
      case Op::antonym:
        return binary(
            [&](Word a, Word b) { return are_related(values_, storage::Relation::antonym, a, b); });
      case Op::byte_size:
        return unary([&](Word text) { return values_.text(text).size(); });
      case Op::slice:
        return ternary([&](Word whole, Word begin, Word end) {
          return slice(values_, type_, whole, as_integer(begin), as_integer(end));
        });
      case Op::to_set:
        return costly([&](Word whole, Word) { return to_set(values_, type_, whole); });
      case Op::similarity:
        return binary([&](Word a, Word b) { return ir::from_float(similarity(values_, a, b)); });
      case Op::reaches:
      case Op::reachable:
        return along_links(values_.links_of(expr_));
      default:
        return on_text();
    }
  }

  void on_text() {
    TextMaker texts(values_, transients_);
    switch (expr_.op) {
      case Op::lower:
        return costly([&](Word text, Word) { return texts.lower(text); });
      case Op::trim:
        return costly([&](Word text, Word) { return texts.trim(text); });
      case Op::words:
        return costly([&](Word text, Word) { return words_of(values_, text); });
      case Op::join:
        return costly([&](Word list, Word separator) { return joined(values_, list, separator); });
      case Op::matches:
        return costly([&, &regex = pattern()](Word text, Word) {
          return Outcome{ir::from_bool(regex.occurs_in(values_.text(text)))};
        });
      case Op::find_all:
        return costly(
            [&, &regex = pattern()](Word text, Word) { return all_matches(values_, text, regex); });
      case Op::replace:
        return costly([&, &regex = pattern()](Word text, Word with) {
          return texts.replace(text, regex, with);
        });
      default:
        throw std::logic_error("an operation has no kernel");
    }
  }

  void on_any() {
    boost::container::small_vector<ir::Any, 4> given;
    fill([&](std::size_t i) {
      given.clear();
      for (const Vector& operand : operands_) {
        given.emplace_back(values_.text(operand.words[i]));
      }
      if (result_.has_faults() && result_.fault(i)) {
        return Outcome();  // a host must not see what stands in for an error
      }
      const std::span<const ir::Any> all(given.data(), given.size());
      return expr_.is(Op::host)
                 ? call_host(all)
                 : apply_any_op(values_, static_cast<ir::AnyOp>(expr_.immediate), all);
    });
  }

  Outcome call_host(std::span<const ir::Any> given) {
    std::vector<std::string_view> arguments(given.size());
    std::ranges::transform(given, arguments.begin(), &ir::Any::bytes);
    const std::optional<std::string> result =
        values_.world.program.host_functions[expr_.immediate].call(arguments);
    return result ? make_any(values_, *result) : ir::failure(ir::FaultKind::host_failed);
  }

  const ir::Regex& pattern() const { return values_.world.program.patterns.at(expr_[1].immediate); }

  void along_links(Links& links) {
    if (expr_.is(Op::reaches)) {
      return binary([&](Word from, Word to) { return links.reaches(from, to); });
    }
    costly([&](Word from, Word) {
      const std::span<const std::uint32_t> reached = links.reachable(from);
      std::vector<Word> members(reached.begin(), reached.end());
      std::ranges::sort(members);
      return values_.make(members);
    });
  }

  /// `compute` gets the first and the last operand. In a join, neighbours often have the same.
  void costly(const std::function<Outcome(Word, Word)>& compute) {
    Outcome last;
    fill([&, a = operands_.front().words, b = operands_.back().words](std::size_t i) {
      constexpr std::size_t ahead = 8;
      values_.prefetch_text(a[std::min(i + ahead, result_.size - 1)]);
      if (i == 0 || a[i] != a[i - 1] || b[i] != b[i - 1]) {
        last = compute(a[i], b[i]);
      }
      return last;
    });
  }

  /// `compute` gives a position's word, or its Outcome.
  template <class Compute>
  void fill(Compute compute) {
    Word* words = result_.words;
    for (std::size_t i = 0, size = result_.size; i < size; ++i) {
      const auto value = compute(i);
      if constexpr (std::is_same_v<decltype(value), const Outcome>) {
        words[i] = value.word;
        if (value.fault != ir::FaultKind::none) [[unlikely]] {
          result_.raise(i, {value.fault, expr_.site});
        }
      } else {
        words[i] = value;
      }
    }
  }

  template <class Compute>
  void unary(Compute compute) {
    fill([&, a = operands_[0].words](std::size_t i) { return compute(a[i]); });
  }

  template <class Compute>
  void binary(Compute compute) {
    fill([&, a = operands_[0].words, b = operands_[1].words](std::size_t i) {
      return compute(a[i], b[i]);
    });
  }

  template <class Compute>
  void ternary(Compute compute) {
    fill([&](std::size_t i) {
      return compute(operands_[0].words[i], operands_[1].words[i], operands_[2].words[i]);
    });
  }

  void field() {
    const storage::Table& table = values_.world.corpus.tables[type_.record->index];
    table.column(expr_.immediate).visit([&](const auto* column) {
      unary([column](Word content) { return column[content]; });
    });
  }

  void negate() {
    if (type_.is(TypeKind::integer)) {
      unary([](Word word) { return ir::integer_arithmetic(Op::subtract, 0, as_integer(word)); });
    } else {
      unary([](Word word) { return ir::from_float(-as_float(word)); });
    }
  }

  template <Op op>
  void arithmetic() {
    if (!type_.is(TypeKind::integer)) {
      binary([](Word a, Word b) { return ir::float_arithmetic(op, as_float(a), as_float(b)); });
    } else if (!simd::small_arithmetic(op, operands_[0].words, operands_[1].words, result_.words,
                                       result_.size)) {
      binary(
          [](Word a, Word b) { return ir::integer_arithmetic(op, as_integer(a), as_integer(b)); });
    }
  }

  void small() {
    unary([bound = as_integer(expr_.immediate)](Word word) {
      return as_integer(word) < -bound || as_integer(word) > bound
                 ? ir::failure(ir::FaultKind::overflow)
                 : Outcome{word};
    });
  }

  void compare_for_equality() {
    if (can_be_transient(expr_[0]) || can_be_transient(expr_[1])) {
      binary([&, wanted = expr_.is(Op::equal)](Word a, Word b) {
        return (a == b || values_.text(a) == values_.text(b)) == wanted;
      });
    } else {
      compare_words();
    }
  }

  void compare_words() {
    simd::compare(expr_.op, operands_[0].words, operands_[1].words, result_.words, result_.size);
  }

  template <class Compare>
  void order(Compare compare) {
    if (type_.is(TypeKind::integer)) {
      compare_words();
    } else if (type_.is(TypeKind::floating)) {
      binary([&](Word a, Word b) { return compare(as_float(a), as_float(b)); });
    } else {
      binary([&](Word a, Word b) {
        return compare(a == b ? 0 : storage::compare_bytes(values_.text(a), values_.text(b)), 0);
      });
    }
  }

  void make_list() {
    std::array<Word, ir::max_variables> members{};
    fill([&](std::size_t i) {
      std::ranges::transform(operands_, members.begin(),
                             [i](const Vector& operand) { return operand.words[i]; });
      return values_.make(storage::bytes_of({members.data(), operands_.size()}));
    });
  }

  const ir::Expr& expr_;
  const ir::Type& type_;  // of the first operand
  std::span<const Vector> operands_;
  Values& values_;
  Result& result_;
  Scratch* transients_;
};

}  // namespace

void apply_kernel(const ir::Expr& expr, std::span<const Vector> operands, Values& values,
                  Result& result, Scratch* transients) {
  Kernel(expr, operands, values, result, transients).run();
}

}  // namespace crosscheck::engine
