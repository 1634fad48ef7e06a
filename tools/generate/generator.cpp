#include "tools/generate/generator.h"

#include <array>
#include <charconv>
#include <optional>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "ir/base/wording.h"
#include "ir/core/any/any.h"
#include "ir/core/limits.h"

namespace crosscheck::tools {
namespace {

using ir::clex::Operand;
using ir::clex::Pattern;
using ir::clex::Unit;
using ir::clex::UnitKind;

constexpr std::uint64_t steps_per_byte = 100;

[[noreturn]] void refuse_size(const Pattern& pattern, const Unit& unit, SizeLimit limit) {
  throw InputError(pattern.error_at(
      unit.span,
      fmt::format("the output would be longer than {}", ir::counted(limit.bytes, "byte")),
      limit.help));
}

class Generator {
 public:
  Generator(const Pattern& pattern, Random& random, SizeLimit limit, ValueSink& sink)
      : pattern_(pattern),
        random_(random),
        limit_(limit),
        sink_(sink),
        captures_(pattern.capture_count) {}

  void run(const Unit& unit) {
    count_step(unit);
    const auto count = static_cast<std::uint64_t>(value_of(unit.count));
    reserve(unit, ir::clex::saturated_product(count, unit.least_bytes));

    for (std::uint64_t pass = 0; pass < count; ++pass) {
      const std::uint64_t before = bytes_;
      run_once(unit);
      if (bytes_ == before) {
        break;
      }
    }
  }

 private:
  void run_once(const Unit& unit) {
    if (unit.kind == UnitKind::group) {
      for (const Unit& member : unit.members) {
        run(member);
      }
      return;
    }

    const std::int64_t low = value_of(unit.low);
    const std::int64_t high = value_of(unit.high);
    if (low > high) {
      throw InputError(pattern_.empty_range(unit, low, high));
    }

    if (unit.kind == UnitKind::floating) {
      give(unit, ir::plain_decimal(
                     random_.real_between(static_cast<double>(low), static_cast<double>(high))));
    } else if (unit.kind == UnitKind::string) {
      give_string(unit, low, high);
    } else {
      give_integer(unit, random_.between(low, high));
    }
  }

  void give_integer(const Unit& unit, std::int64_t number) {
    if (unit.kind == UnitKind::capture) {
      captures_[unit.capture - 1] = number;
    }
    std::array<char, 20> digits{};
    give(unit,
         {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr});
  }

  void give_string(const Unit& unit, std::int64_t shortest, std::int64_t longest) {
    if (longest > 0 && unit.characters.empty()) {
      throw InputError(pattern_.no_characters(unit));
    }

    auto length = static_cast<std::uint64_t>(random_.between(shortest, longest));
    begin_value(unit, length);
    for (; length > 0; length -= piece_.size()) {
      piece_.resize(std::min<std::uint64_t>(length, write_size));
      for (char& character : piece_) {
        character = unit.characters[random_.below(unit.characters.size())];
      }
      sink_.append(piece_);
    }
  }

  void give(const Unit& unit, std::string_view text) {
    begin_value(unit, text.size());
    sink_.append(text);
  }

  void begin_value(const Unit& unit, std::uint64_t length) {
    reserve(unit, length + 1);
    bytes_ += length + 1;
    sink_.begin_value(unit.kind);
  }

  std::int64_t value_of(const Operand& operand) const {
    if (operand.capture == 0) {
      return operand.literal;
    }
    const std::optional<std::int64_t>& captured = captures_[operand.capture - 1];
    if (!captured) {
      throw InputError(pattern_.capture_without_value(operand));
    }
    return *captured;
  }

  void reserve(const Unit& unit, std::uint64_t bytes) const {
    if (bytes > limit_.bytes - bytes_) {
      refuse_size(pattern_, unit, limit_);
    }
  }

  void count_step(const Unit& unit) {
    if (++steps_ > ir::max_steps + steps_per_byte * bytes_) {
      throw InputError(pattern_.error_at(
          unit.span,
          fmt::format("the pattern takes more than {} steps for each byte that it gives",
                      steps_per_byte),
          "remove the groups that give nothing, or that only hold another group"));
    }
  }

  const Pattern& pattern_;
  Random& random_;
  SizeLimit limit_;
  ValueSink& sink_;

  std::vector<std::optional<std::int64_t>> captures_;
  std::string piece_;
  std::uint64_t bytes_ = 0;
  std::uint64_t steps_ = 0;
};

class Printer final : public ValueSink {
 public:
  explicit Printer(const Write& write) : write_(write) {}

  void begin_value(UnitKind /*kind*/) override { append(std::exchange(separator_, " ")); }

  void append(std::string_view piece) override {
    text_ += piece;
    if (text_.size() >= write_size) {
      write_(text_);
      text_.clear();
    }
  }

  void finish() { write_(text_ + '\n'); }

 private:
  const Write& write_;
  std::string_view separator_;
  std::string text_;
};

}  // namespace

void require_room(const Pattern& pattern, SizeLimit limit) {
  if (pattern.root.least_bytes > limit.bytes) {
    refuse_size(pattern, pattern.root, limit);
  }
}

void run_pattern(const Pattern& pattern, Random& random, SizeLimit limit, ValueSink& sink) {
  Generator(pattern, random, limit, sink).run(pattern.root);
}

void print_pattern(const Pattern& pattern, std::uint64_t seed, std::uint64_t max_bytes,
                   const Write& write) {
  Random random(seed);
  Printer printer(write);
  run_pattern(pattern, random,
              {max_bytes, "bound the counts and lengths, as in '(N[1,100])', or raise --max-bytes"},
              printer);
  printer.finish();
}

}  // namespace crosscheck::tools
