#include "tools/generate/field_pattern.h"

#include <fmt/format.h>

#include "ir/base/wording.h"
#include "tools/generate/generator.h"

namespace crosscheck::tools {
namespace {

using ir::TypeKind;
using ir::clex::Interval;
using ir::clex::Pattern;
using ir::clex::Unit;
using ir::clex::UnitKind;

constexpr SizeLimit field_limit{std::uint64_t{1} << 20U,
                                "that is the most for a field; bound the counts and lengths"};

/// Which of a pattern's values a type takes.
struct Demand {
  std::string noun;
  std::string help;
  bool takes_floats = false;
  Interval range{ir::clex::least_integer, ir::clex::most_integer};
};

Demand demand_of(const Pattern& pattern, const ir::Type& type, const RecordCount& count) {
  switch (type.kind) {
    case TypeKind::boolean:
      return {"a boolean", "write 'N[0,1]': 0 is false and 1 is true", false, {0, 1}};
    case TypeKind::integer:
      return {"an integer", "use N, as in 'N[1,100]'"};
    case TypeKind::floating:
      return {"a float", "use F or N, as in 'F[0,100]'", true};
    case TypeKind::record: {
      const auto records = static_cast<std::int64_t>(count(*type.record));
      return {fmt::format("a link to one of {} of type '{}'", ir::counted(records, "record"),
                          type.record->name),
              records == 0 ? fmt::format("ask for some with --count {}=N", type.record->name)
                           : fmt::format("give the record's number, as in 'N[1,{}]'", records),
              false,
              {1, records}};
    }
    default:
      throw InputError(pattern.error_at(
          pattern.root.span, fmt::format("a pattern cannot give type {}", ir::name_of(type)),
          "leave this --field out"));
  }
}

void require_values(const Pattern& pattern, const Unit& unit, const Demand& demand) {
  if (unit.passes.most == 0 || unit.kind == UnitKind::capture) {
    return;
  }
  if (unit.kind == UnitKind::group) {
    for (const Unit& member : unit.members) {
      require_values(pattern, member, demand);
    }
    return;
  }

  std::string given;
  if (unit.kind == UnitKind::string) {
    given = "gives a string";
  } else if (unit.kind == UnitKind::floating && !demand.takes_floats) {
    given = "gives a float";
  } else if (unit.range.least < demand.range.least) {
    given = fmt::format("may give {}", unit.range.least);
  } else if (unit.range.most > demand.range.most) {
    given = fmt::format("may give {}", unit.range.most);
  } else {
    return;
  }
  throw InputError(pattern.error_at(
      unit.span, fmt::format("this {}, where the field needs {}", given, demand.noun),
      demand.help));
}

/// The least or the most values that the unit gives.
std::uint64_t count_values(const Unit& unit, std::int64_t Interval::*end) {
  std::uint64_t each = unit.kind == UnitKind::group || unit.kind == UnitKind::capture ? 0 : 1;
  for (const Unit& member : unit.members) {
    each = ir::clex::saturated_sum(each, count_values(member, end));
  }
  return ir::clex::saturated_product(each, unit.passes.*end);
}

void require_one_value(const Pattern& pattern, const Demand& demand) {
  const bool has_several = count_values(pattern.root, &Interval::most) > 1;
  if (has_several || count_values(pattern.root, &Interval::least) == 0) {
    throw InputError(
        pattern.error_at(pattern.root.span,
                         fmt::format("the pattern may give {}, where the field needs {}",
                                     has_several ? "several values" : "no value", demand.noun),
                         "give exactly one value; in a field, a capture is none"));
  }
}

struct Collector final : ValueSink {
  void begin_value(UnitKind kind) override {
    is_capture = kind == UnitKind::capture;
    if (!is_capture) {
      values.emplace_back();
    }
  }

  void append(std::string_view piece) override {
    if (!is_capture) {
      values.back() += piece;
    }
  }

  std::vector<std::string> values;
  bool is_capture = false;
};

}  // namespace

void require_fit(const Pattern& pattern, const ir::Type& type, const RecordCount& count) {
  const ir::Type* innermost = &type;
  bool is_member = false;
  while (innermost->is_collection()) {
    is_member = !innermost->is(TypeKind::map);
    innermost = is_member ? innermost->member : innermost->mapped;
  }

  if (!innermost->is(TypeKind::string) && !innermost->is(TypeKind::any)) {
    const Demand demand = demand_of(pattern, *innermost, count);
    require_values(pattern, pattern.root, demand);
    if (!is_member) {
      require_one_value(pattern, demand);
    }
  }
  require_room(pattern, field_limit);
}

std::vector<std::string> field_values(const Pattern& pattern, Random& random) {
  Collector collector;
  run_pattern(pattern, random, field_limit, collector);
  return std::move(collector.values);
}

std::string field_text(const Pattern& pattern, Random& random) {
  return fmt::to_string(fmt::join(field_values(pattern, random), " "));
}

}  // namespace crosscheck::tools
