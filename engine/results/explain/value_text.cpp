#include "engine/results/explain/value_text.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "engine/results/explain/content_digest.h"
#include "ir/base/json.h"
#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "ir/core/any/any.h"
#include "storage/values/collections.h"

namespace crosscheck::engine {
namespace {

using ir::TypeKind;
using ir::Word;

constexpr std::size_t longest_string = 300;
constexpr std::size_t most_members = 20;
constexpr std::size_t longest_collection = 100'000;  // bytes, after which no member follows
constexpr std::size_t deepest_record = 3;

double read_float(const std::string& text) {
  double value = 0;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

}  // namespace

double rounded(double value) {
  if (read_float(fmt::format("{:.12g}", value)) == value) {
    return value;
  }
  return std::abs(value) < 1000 ? read_float(fmt::format("{:.4g}", value)) : std::round(value);
}

std::string_view RecordNames::id_of(const ir::RecordType& type, Word content) const {
  if (type.id_field) {
    const Word id =
        corpus_.tables[type.index].column(*type.id_field)[static_cast<storage::ContentId>(content)];
    return corpus_.values.bytes(static_cast<storage::ValueId>(id));
  }

  std::call_once(is_indexed_, [&] {
    storage::RowRange{1, static_cast<std::uint32_t>(corpus_.contents.size())}.for_each(
        [&](storage::RowId row) {
          if (corpus_.is_owner(row) && !corpus_.type_of(row).id_field) {
            const std::string_view id = id_in(corpus_.text(corpus_.row(row).label));
            std::string_view& least =
                ids_.try_emplace(Word{corpus_.row(row).type} << 32U | to_word(corpus_.content(row)),
                                 id)
                    .first->second;
            least = std::min(least, id);
          }
        });
  });
  const auto found = ids_.find(Word{type.index} << 32U | content);
  return found != ids_.end() ? found->second : std::string_view();
}

std::string ValueText::fingerprint(const ir::Type& type, Word word) const {
  if (type.record != nullptr) {
    return ContentDigest::of_whole(values_.world.corpus, *type.record, word);
  }
  if (!type.is_collection()) {
    return type.is_pooled() ? std::string(values_.text(word)) : std::to_string(word);
  }

  const std::span<const Word> words = values_.words(word);
  const std::size_t count = storage::members_of(type, words).size();
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < count; ++i) {
    parts.push_back(fingerprint(*type.member, words[i]) + ':' +
                    (type.mapped != nullptr ? fingerprint(*type.mapped, words[count + i]) : ""));
  }
  if (!type.is(TypeKind::list)) {
    std::ranges::sort(parts);
  }
  return fmt::format("[{}]", fmt::join(parts, ","));
}

std::vector<std::size_t> ValueText::sorted(const ir::Type& member, std::span<const Word> members,
                                           std::span<const std::string> texts) const {
  std::vector<std::size_t> order(members.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](std::size_t a, std::size_t b) {
    if (member.is_number()) {
      return member.is(TypeKind::floating)
                 ? ir::as_float(members[a]) < ir::as_float(members[b])
                 : ir::as_integer(members[a]) < ir::as_integer(members[b]);
    }
    if (member.is(TypeKind::string)) {
      return values_.text(members[a]) < values_.text(members[b]);
    }
    return texts[a] != texts[b] ? texts[a] < texts[b]
                                : fingerprint(member, members[a]) < fingerprint(member, members[b]);
  });
  return order;
}

std::vector<std::size_t> ValueText::order_of(const ir::Type& type,
                                             std::span<const Word> members) const {
  if (type.is(TypeKind::list) || members.size() < 2) {
    std::vector<std::size_t> order(members.size());
    std::iota(order.begin(), order.end(), 0);
    return order;
  }
  std::vector<std::string> texts;
  if (!type.member->is_number() && !type.member->is(TypeKind::string)) {
    for (const Word member : members) {
      texts.push_back(literal(*type.member, member));
    }
  }
  return sorted(*type.member, members, texts);
}

template <class Show>
std::string ValueText::members(const ir::Type& type, Word word, Show show) const {
  const std::span<const Word> words = values_.words(word);
  const std::size_t count = storage::members_of(type, words).size();
  const bool is_list = type.is(TypeKind::list);

  // Any other collection is sorted by the texts of all its members.
  std::vector<std::string> texts;
  if (!is_list) {
    for (std::size_t i = 0; i < count; ++i) {
      texts.push_back(show(*type.member, words[i]) +
                      (type.mapped != nullptr ? ": " + show(*type.mapped, words[count + i]) : ""));
    }
  }
  const std::vector<std::size_t> order = sorted(*type.member, words.first(texts.size()), texts);

  std::string text;
  std::size_t shown = 0;
  for (; shown < std::min(count, most_members) && text.size() <= longest_collection; ++shown) {
    text += shown == 0 ? "" : ", ";
    text += is_list ? show(*type.member, words[shown]) : texts[order[shown]];
  }
  return shown < count ? fmt::format("{} and {} more", text, ir::with_commas(count - shown)) : text;
}

std::string ValueText::literal(const ir::Type& type, Word word, std::size_t depth) const {
  switch (type.kind) {
    case TypeKind::boolean:
      return word != 0 ? "true" : "false";
    case TypeKind::integer:
      return std::to_string(ir::as_integer(word));
    case TypeKind::floating:
      return fmt::to_string(rounded(ir::as_float(word)));
    case TypeKind::record:
      return record(*type.record, word, depth);
    case TypeKind::any:
      return ir::abbreviate(ir::to_json(ir::Any(values_.text(word))), longest_string);
    case TypeKind::string: {
      std::string quoted;
      ir::append_json_string(quoted, ir::abbreviate(values_.text(word), longest_string));
      return quoted;
    }
    default:
      const std::string inside = members(type, word, [&](const ir::Type& part, Word value) {
        return literal(part, value, depth);
      });
      return type.is(TypeKind::list) ? '[' + inside + ']' : '{' + inside + '}';
  }
}

std::string ValueText::plain(const ir::Type& type, Word word) const {
  if (type.is_collection()) {
    return members(type, word, [&](const ir::Type& part, Word value) {
      return part.is_collection() ? '(' + plain(part, value) + ')' : plain(part, value);
    });
  }
  if (type.is(TypeKind::any) && ir::Any(values_.text(word)).is(ir::Any::Kind::string)) {
    return std::string(ir::Any(values_.text(word)).string());
  }
  return type.is(TypeKind::string) ? std::string(values_.text(word)) : literal(type, word);
}

std::string ValueText::record(const ir::RecordType& type, Word content, std::size_t depth) const {
  if (content == 0) {
    return "null";
  }
  const auto known = std::ranges::find_if(tuple_, [&](const Known& each) {
    return each.type == &type.type && each.content == content;
  });
  if (const std::string_view id = known != tuple_.end() ? known->id : names_.id_of(type, content);
      !id.empty()) {
    return std::string(id);
  }

  std::vector<std::string> fields;
  if (depth < deepest_record) {
    for (std::size_t i = 0; i < type.fields.size(); ++i) {
      const Word value = values_.world.corpus.tables[type.index].column(
          i)[static_cast<storage::ContentId>(content)];
      if (value != 0) {
        fields.push_back(fmt::format("{}: {}", type.fields[i].name,
                                     literal(*type.fields[i].type, value, depth + 1)));
      }
    }
  }
  return fmt::format("{}({}{})", type.name, fmt::join(fields, ", "),
                     depth < deepest_record ? "" : "...");
}

}  // namespace crosscheck::engine
