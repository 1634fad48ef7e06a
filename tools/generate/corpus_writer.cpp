#include "tools/generate/corpus_writer.h"

#include <map>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "ir/base/json.h"
#include "ir/base/wording.h"
#include "ir/core/any/any.h"
#include "tools/generate/field_pattern.h"
#include "tools/generate/links.h"

namespace crosscheck::tools {
namespace {

using ir::json_string;

using ir::TypeKind;
using ir::clex::Pattern;

/// A value's text. Nothing for a link that is left out.
using Json = std::optional<std::string>;

/// So many sentences for each record make about one duplicate in eight.
constexpr std::uint64_t sentences_per_record = 4;

/// Of one field of one record. One pattern may give many links, and another long IDs.
constexpr std::size_t most_bytes_of_links = std::size_t{16} << 20U;

/// Without the point, a reader would take the largest floats for integers that do not fit.
std::string json_float(const std::string& decimal) {
  return decimal.find('.') == std::string::npos ? decimal + ".0" : decimal;
}

/// The sequence of a field, or with "#" and ":" that of the ID and the sentence.
Random sequence_of(const Random& seed, const TypePlan& owner, std::string_view field) {
  return seed.branch(owner.type->name).branch(field);
}

/// The number at the end makes it unique, whatever the pattern gives.
std::string id_of(const Random& seed, const TypePlan& owner, std::uint64_t row) {
  if (!owner.id) {
    return json_string(fmt::format("{}-{}", owner.type->name, row + 1));
  }
  Random random = sequence_of(seed, owner, "#").branch(row);
  return json_string(fmt::format("{}-{}", field_text(*owner.id, random), row + 1));
}

/// A set takes a member once.
std::string json_sequence(const ir::Type& type, const std::vector<Json>& members) {
  std::set<std::string_view> seen;
  std::vector<std::string_view> kept;
  for (const Json& member : members) {
    if (member && (type.is(TypeKind::list) || seen.insert(*member).second)) {
      kept.emplace_back(*member);
    }
  }
  return fmt::format("[{}]", fmt::join(kept, ","));
}

std::string json_map(const ir::Type& type, const std::map<std::string, std::string>& entries) {
  // As plain keys, these two would be read as the marks of the other spellings.
  const bool is_plain = type.member->is(TypeKind::string) && !entries.contains(R"("{}")") &&
                        !entries.contains(R"("-map-")");
  std::vector<std::string> parts;
  for (const auto& [key, value] : entries) {
    parts.push_back(is_plain ? fmt::format("{}:{}", key, value)
                             : fmt::format(R"({{"K":{},"V":{}}})", key, value));
  }
  const std::string joined = fmt::to_string(fmt::join(parts, ","));
  return is_plain ? '{' + joined + '}' : R"({"{}":[)" + joined + "]}";
}

/// Makes up one field of one record.
class FieldMaker {
 public:
  FieldMaker(const CorpusPlan& plan, const Random& seed, const TypePlan& owner, std::uint64_t row,
             Random random)
      : plan_(plan), seed_(seed), owner_(owner), row_(row), random_(random) {}

  std::string make(const ir::Type& type, const FieldPlan& field) {
    const Recipe recipe{field.topic, field.values ? &*field.values : nullptr,
                        field.keys ? &*field.keys : nullptr};
    return value(type, recipe, 0).value_or("null");
  }

 private:
  struct Recipe {
    Topic topic;
    const Pattern* values;
    const Pattern* keys;
  };

  Json value(const ir::Type& type, const Recipe& recipe, std::size_t depth) {
    if (type.is(TypeKind::map)) {
      return map(type, recipe, depth);
    }
    if (type.is_collection()) {
      return sequence(type, recipe, depth);
    }
    return recipe.values != nullptr ? converted(type, field_text(*recipe.values, random_))
                                    : usual(type, recipe.topic);
  }

  std::string sequence(const ir::Type& type, const Recipe& recipe, std::size_t depth) {
    std::vector<Json> members;
    if (recipe.values != nullptr && !type.member->is_collection()) {
      for (const std::string& text : field_values(*recipe.values, random_)) {
        members.push_back(converted(*type.member, text));
      }
    } else {
      members.resize(size_at(depth));
      for (Json& member : members) {
        member = value(*type.member, recipe, depth + 1);
      }
    }
    return json_sequence(type, members);
  }

  std::string map(const ir::Type& type, const Recipe& recipe, std::size_t depth) {
    std::map<std::string, std::string> entries;
    for (std::uint64_t left = size_at(depth); left > 0; --left) {
      const Json key = value(*type.member, {Topic::thing, recipe.keys, nullptr}, depth + 1);
      const Json mapped = value(*type.mapped, {recipe.topic, recipe.values, nullptr}, depth + 1);
      if (key) {
        entries.emplace(*key, mapped.value_or("null"));
      }
    }
    return json_map(type, entries);
  }

  /// Deep collections get fewer members and at last none, which bounds a record's size and depth.
  std::uint64_t size_at(std::size_t depth) {
    return depth < 32 ? random_.below(depth < 3 ? 4 : 2) : 0;
  }

  Json usual(const ir::Type& type, Topic topic) {
    switch (type.kind) {
      case TypeKind::boolean:
        return random_.below(2) == 1 ? "true" : "false";
      case TypeKind::integer:
        return std::to_string(1 + random_.below(plan_.choices));
      case TypeKind::floating:
        return json_float(
            ir::plain_decimal(static_cast<double>(1 + random_.below(plan_.choices)) / 2));
      case TypeKind::string:
        return json_string(made_up(
            topic, topic == Topic::sentence ? sentences_per_record * owner_.count : plan_.choices,
            random_));
      case TypeKind::record: {
        const TypePlan& target = plan_.types[type.record->index];
        const std::optional<std::uint64_t> row = Links(owner_, row_, target).choose(random_);
        return row ? Json(link_to(target, *row)) : std::nullopt;
      }
      default:
        return "null";
    }
  }

  /// `text` comes from a pattern that is known to fit.
  Json converted(const ir::Type& type, const std::string& text) {
    switch (type.kind) {
      case TypeKind::boolean:
        return text == "1" ? "true" : "false";
      case TypeKind::integer:
        return text;
      case TypeKind::floating:
        return json_float(text);
      case TypeKind::record: {
        const TypePlan& target = plan_.types[type.record->index];
        const std::uint64_t row = std::stoull(text) - 1;
        return Links(owner_, row_, target).allows(row) ? Json(link_to(target, row)) : std::nullopt;
      }
      default:
        return json_string(text);
    }
  }

  std::string link_to(const TypePlan& target, std::uint64_t row) {
    std::string id = id_of(seed_, target, row);
    bytes_of_links_ += id.size();
    if (bytes_of_links_ > most_bytes_of_links) {
      throw InputError(
          ir::error_in({},
                       fmt::format("the links in one field of '{}' would be longer than {}",
                                   owner_.type->name, ir::counted(most_bytes_of_links, "byte")),
                       fmt::format("give fewer links, or shorter IDs to '{}'", target.type->name)));
    }
    return id;
  }

  const CorpusPlan& plan_;
  const Random& seed_;
  const TypePlan& owner_;
  std::uint64_t row_;
  Random random_;
  std::size_t bytes_of_links_ = 0;
};

/// Makes up the records of one type.
class RecordMaker {
 public:
  RecordMaker(const CorpusPlan& plan, const Random& seed, const TypePlan& owner)
      : plan_(plan), seed_(seed), owner_(owner), sentences_(sequence_of(seed, owner, ":")) {
    for (std::size_t i = 0; i < owner.fields.size(); ++i) {
      // A record's `text` is also its sentence.
      const std::string& name = owner.type->fields[i].name;
      sequences_.push_back(name == "text" ? sentences_ : sequence_of(seed, owner, name));
    }
  }

  void append(std::uint64_t row, std::string& text) const {
    const ir::RecordType& type = *owner_.type;
    text += R"({"#":)" + id_of(seed_, owner_, row);
    append_member("*", json_string(type.name), text);
    if (type.is_requirement) {
      append_member(":", make(row, sentences_, ir::string_type, sentence_plan()), text);
    }

    for (std::uint32_t i = 0; i < type.fields.size(); ++i) {
      if (i != type.id_field) {
        const ir::Field& field = type.fields[i];
        append_member(field.name, make(row, sequences_[i], *field.type, owner_.fields[i]), text);
      }
    }
    text += "}\n";
  }

 private:
  const FieldPlan& sentence_plan() const {
    static const FieldPlan usual{Topic::sentence};
    const std::optional<std::uint32_t> text = owner_.type->find_field("text");
    return text && owner_.type->fields[*text].type->is(TypeKind::string) ? owner_.fields[*text]
                                                                         : usual;
  }

  std::string make(std::uint64_t row, const Random& sequence, const ir::Type& type,
                   const FieldPlan& field) const {
    return FieldMaker(plan_, seed_, owner_, row, sequence.branch(row)).make(type, field);
  }

  static void append_member(std::string_view key, std::string_view json, std::string& text) {
    text += ',';
    ir::append_json_string(text, key);
    text += ':';
    text += json;
  }

  const CorpusPlan& plan_;
  const Random& seed_;
  const TypePlan& owner_;
  Random sentences_;
  std::vector<Random> sequences_;  // of the fields
};

}  // namespace

void write_corpus(const CorpusPlan& plan, std::uint64_t seed,
                  std::optional<std::uint64_t> max_bytes, const Write& write) {
  const Random root(seed);
  std::string text;
  std::uint64_t written = 0;
  for (const TypePlan& type : plan.types) {
    const RecordMaker maker(plan, root, type);
    for (std::uint64_t row = 0; row < type.count; ++row) {
      maker.append(row, text);
      if (max_bytes && written + text.size() > *max_bytes) {
        throw InputError(ir::error_in(
            {}, fmt::format("the corpus would be longer than {}", ir::counted(*max_bytes, "byte")),
            "lower --count, or raise --max-bytes"));
      }
      if (text.size() >= write_size) {
        write(text);
        written += text.size();
        text.clear();
      }
    }
  }
  write(text);
}

}  // namespace crosscheck::tools
