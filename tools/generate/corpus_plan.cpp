#include "tools/generate/corpus_plan.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "ir/base/wording.h"
#include "ir/passes/components.h"
#include "tools/generate/field_pattern.h"

namespace crosscheck::tools {
namespace {

constexpr std::uint64_t usual_count = 100;
constexpr std::uint64_t fewest_choices = 8;
constexpr std::size_t none = std::string_view::npos;

[[noreturn]] void refuse(std::string message, std::string help) {
  throw InputError(ir::error_in({}, std::move(message), std::move(help)));
}

const ir::RecordType& named_type(const ir::Model& model, std::string_view name,
                                 std::string_view option) {
  const ir::RecordType* type = model.find_record(name);
  if (type == nullptr) {
    refuse(fmt::format("{} names the unknown type '{}'", option, name),
           ir::suggest(name, model.record_names(), "the model declares", "declare it"));
  }
  return *type;
}

std::uint64_t parse_count(std::string_view option) {
  const std::string_view digits = option.substr(option.find('=') + 1);
  std::uint64_t count = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), count);
  if (error != std::errc() || end != digits.data() + digits.size() ||
      count > max_generated_records) {
    refuse(
        fmt::format("--count does not take '{}'", option),
        fmt::format("give N or TYPE=N, with a whole number from 0 to {}", max_generated_records));
  }
  return count;
}

void set_counts(const ir::Model& model, std::span<const std::string> options, CorpusPlan& plan) {
  std::uint64_t of_each_requirement = usual_count;
  std::vector<std::optional<std::uint64_t>> given(plan.types.size());
  for (const std::string_view option : options) {
    const std::size_t equals = option.find('=');
    if (equals == none) {
      of_each_requirement = parse_count(option);
    } else {
      given[named_type(model, option.substr(0, equals), "--count").index] = parse_count(option);
    }
  }

  std::uint64_t requirements = 0;
  for (const ir::RecordType& type : model.records()) {
    requirements += type.is_requirement ? given[type.index].value_or(of_each_requirement) : 0;
  }
  plan.choices = std::max(fewest_choices,
                          static_cast<std::uint64_t>(std::sqrt(static_cast<double>(requirements))));

  for (const ir::RecordType& type : model.records()) {
    const std::uint64_t supporting = requirements == 0 ? 0 : plan.choices;
    plan.types[type.index].count =
        given[type.index].value_or(type.is_requirement ? of_each_requirement : supporting);
  }
  if (std::ranges::all_of(plan.types, [](const TypePlan& type) { return type.count == 0; })) {
    refuse("the corpus would have no records",
           "declare a requirement type, and give it a --count above 0");
  }
}

const ir::Type& key_type(const ir::Field& field) {
  const ir::Type* type = field.type;
  while (type->is_collection() && !type->is(ir::TypeKind::map)) {
    type = type->member;
  }
  if (!type->is(ir::TypeKind::map)) {
    refuse(fmt::format("'{}' has type {}, and so no keys", field.name, ir::name_of(*field.type)),
           "leave out '.key'");
  }
  return *type->member;
}

/// Where a pattern goes, and what it has to give.
struct Slot {
  std::optional<ir::clex::Pattern>& pattern;
  const ir::Type& type;
};

/// `path` is "FIELD" or "FIELD.key".
Slot find_slot(TypePlan& owner, std::string_view path) {
  constexpr std::string_view key_suffix = ".key";
  const bool is_key = path.ends_with(key_suffix);
  const std::string_view name = path.substr(0, path.size() - (is_key ? key_suffix.size() : 0));

  const ir::RecordType& type = *owner.type;
  const std::optional<std::uint32_t> index = type.find_field(name);
  if (path == "id" && index == type.id_field) {
    return {owner.id, ir::string_type};
  }
  if (!index) {
    refuse(fmt::format("--field names '{}', which is no field of '{}'", name, type.name),
           ir::suggest(name, type.field_names(), "its fields are", "declare the field"));
  }

  const ir::Field& field = type.fields[*index];
  return is_key ? Slot{owner.fields[*index].keys, key_type(field)}
                : Slot{owner.fields[*index].values, *field.type};
}

void set_pattern(const ir::Model& model, std::string_view option, CorpusPlan& plan) {
  const std::size_t equals = option.find('=');
  const std::string_view path = option.substr(0, equals);
  const std::size_t dot = path.find('.');
  if (equals == none || dot == none) {
    refuse(fmt::format("--field does not take '{}'", option),
           "give TYPE.FIELD=PATTERN, as in 'need.level=N[1,4]'");
  }

  const ir::RecordType& owner = named_type(model, path.substr(0, dot), "--field");
  const Slot slot = find_slot(plan.types[owner.index], path.substr(dot + 1));
  const ir::clex::Pattern& pattern = slot.pattern.emplace(
      ir::clex::compile({fmt::format("<{}>", path), std::string(option.substr(equals + 1))}));
  require_fit(pattern, slot.type,
              [&](const ir::RecordType& target) { return plan.types[target.index].count; });
  plan.warnings.insert(plan.warnings.end(), pattern.warnings.begin(), pattern.warnings.end());
}

void add_targets(const ir::Type& type, std::vector<std::uint32_t>& targets) {
  if (type.record != nullptr) {
    targets.push_back(type.record->index);
  }
  for (const ir::Type* part : {type.member, type.mapped}) {
    if (part != nullptr) {
      add_targets(*part, targets);
    }
  }
}

void number_circles(const ir::Graph& links, std::size_t TypePlan::*circle, CorpusPlan& plan) {
  const std::vector<ir::Component> components = ir::strong_components(links);
  for (std::size_t i = 0; i < components.size(); ++i) {
    for (const std::uint32_t type : components[i].nodes) {
      plan.types[type].*circle = i;
    }
  }
}

void find_circles(const ir::Model& model, CorpusPlan& plan) {
  ir::Graph links(plan.types.size());
  for (const ir::RecordType& type : model.records()) {
    for (const ir::Field& field : type.fields) {
      add_targets(*field.type, links[type.index]);
    }
  }
  number_circles(links, &TypePlan::circle, plan);

  for (const ir::RecordType& type : model.records()) {
    if (type.id_field) {
      links[type.index].clear();
    }
  }
  number_circles(links, &TypePlan::circle_without_ids, plan);
}

}  // namespace

CorpusPlan plan_corpus(const ir::Model& model, std::span<const std::string> counts,
                       std::span<const std::string> patterns) {
  CorpusPlan plan;
  for (const ir::RecordType& type : model.records()) {
    TypePlan& planned = plan.types.emplace_back();
    planned.type = &type;
    for (const ir::Field& field : type.fields) {
      planned.fields.emplace_back().topic = topic_of(field.name);
    }
  }

  set_counts(model, counts, plan);
  for (const std::string& option : patterns) {
    set_pattern(model, option, plan);
  }
  find_circles(model, plan);
  return plan;
}

}  // namespace crosscheck::tools
