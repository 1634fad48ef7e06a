#include "engine/eval/operations/value_operations.h"

#include <algorithm>
#include <cstring>
#include <iterator>

#include <boost/container/small_vector.hpp>

#include "ir/base/utf8.h"
#include "storage/values/collections.h"

namespace crosscheck::engine {
namespace {

using ir::TypeKind;
using Words = std::span<const Word>;
using SmallWords = boost::container::small_vector<Word, 32>;

constexpr std::size_t npos = std::string_view::npos;

/// The position of `wanted` among sorted words, or npos.
std::size_t position_in(Words sorted, Word wanted) {
  const auto found = std::ranges::lower_bound(sorted, wanted);
  return found != sorted.end() && *found == wanted
             ? static_cast<std::size_t>(found - sorted.begin())
             : npos;
}

/// Linear in the text, whatever the target.
std::size_t search(std::string_view text, std::string_view target) {
  const void* found = ::memmem(text.data(), text.size(), target.data(), target.size());
  return found == nullptr ? npos
                          : static_cast<std::size_t>(static_cast<const char*>(found) - text.data());
}

bool set_includes(Words whole, Words part) {
  constexpr std::size_t lopsided = 16;
  if (part.size() * lopsided < whole.size()) {
    return std::ranges::all_of(part,
                               [&](Word member) { return position_in(whole, member) != npos; });
  }
  return part.size() <= whole.size() && std::ranges::includes(whole, part);
}

bool list_includes(Words whole, Words part) {
  SmallWords sorted(whole.begin(), whole.end());
  std::ranges::sort(sorted);
  return std::ranges::all_of(
      part, [&](Word member) { return std::ranges::binary_search(sorted, member); });
}

bool map_includes(Words whole, Words part) {
  const std::size_t whole_size = whole.size() / 2;
  const std::size_t part_size = part.size() / 2;
  for (std::size_t i = 0; i < part_size; ++i) {
    const std::size_t position = position_in(whole.first(whole_size), part[i]);
    if (position == npos || whole[whole_size + position] != part[part_size + i]) {
      return false;
    }
  }
  return true;
}

Outcome make_collection(Values& values, const SmallWords& words, std::size_t size) {
  return values.make(storage::bytes_of({words.data(), size}));
}

}  // namespace

Word size_of(const Values& values, const ir::Type& type, Word whole) {
  return type.is(TypeKind::string) ? ir::count_code_points(values.text(whole))
                                   : storage::members_of(type, values.words(whole)).size();
}

Outcome element_of(const Values& values, const ir::Type& type, Word collection, Word index_or_key) {
  const Words words = values.words(collection);
  if (type.is(TypeKind::list)) {
    return index_or_key < words.size() ? Outcome{words[index_or_key]}
                                       : ir::failure(ir::FaultKind::index_out_of_range);
  }
  const std::size_t position = position_in(storage::members_of(type, words), index_or_key);
  return position != npos ? Outcome{words[words.size() / 2 + position]}
                          : ir::failure(ir::FaultKind::missing_key);
}

bool has_member(const Values& values, const ir::Type& type, Word collection, Word member) {
  const Words members = storage::members_of(type, values.words(collection));
  return type.is(TypeKind::list) ? std::ranges::find(members, member) != members.end()
                                 : position_in(members, member) != npos;
}

bool includes(const Values& values, const ir::Type& type, Word whole, Word part) {
  if (whole == part || part == 0) {
    return true;
  }
  switch (type.kind) {
    case TypeKind::string:
      return search(values.text(whole), values.text(part)) != npos;
    case TypeKind::list:
      return list_includes(values.words(whole), values.words(part));
    case TypeKind::map:
      return map_includes(values.words(whole), values.words(part));
    default:
      return set_includes(values.words(whole), values.words(part));
  }
}

Outcome merged(Values& values, const ir::Type& type, Word first, Word second) {
  if (first == 0 || second == 0) {
    return {first | second};
  }
  if (type.is(TypeKind::string)) {
    const std::string_view head = values.text(first);
    const std::string_view tail = values.text(second);
    boost::container::small_vector<char, 256> joined(head.begin(), head.end());
    joined.insert(joined.end(), tail.begin(), tail.end());
    return values.make({joined.data(), joined.size()});
  }

  // The members or keys of both, and then any values of both.
  SmallWords words;
  for (const bool is_values : {false, true}) {
    for (const Words source : {values.words(first), values.words(second)}) {
      const std::size_t count = storage::members_of(type, source).size();
      const Words part = is_values ? source.subspan(count) : source.first(count);
      words.insert(words.end(), part.begin(), part.end());
    }
  }
  return make_collection(values, words, storage::canonicalize(type, {words.data(), words.size()}));
}

Outcome intersection(Values& values, Word first, Word second) {
  SmallWords words;
  std::ranges::set_intersection(values.words(first), values.words(second),
                                std::back_inserter(words));
  return words.empty() ? Outcome() : make_collection(values, words, words.size());
}

Outcome slice(Values& values, const ir::Type& type, Word whole, std::int64_t begin,
              std::int64_t end) {
  const std::string_view bytes = values.text(whole);
  const std::size_t unit = type.is(TypeKind::string) ? 1 : sizeof(Word);
  return begin < 0 || begin > end || static_cast<std::size_t>(end) > bytes.size() / unit
             ? ir::failure(ir::FaultKind::slice_out_of_range)
             : values.make(bytes.substr(begin * unit, (end - begin) * unit));
}

Outcome to_set(Values& values, const ir::Type& type, Word collection) {
  const Words members = storage::members_of(type, values.words(collection));
  SmallWords words(members.begin(), members.end());
  std::ranges::sort(words);
  return make_collection(values, words, words.size() - std::ranges::unique(words).size());
}

double similarity(const Values& values, Word first, Word second) {
  SmallWords shared;
  std::ranges::set_intersection(values.words(first), values.words(second),
                                std::back_inserter(shared));
  const std::size_t all = values.words(first).size() + values.words(second).size() - shared.size();
  return all == 0 ? 0 : static_cast<double>(shared.size()) / static_cast<double>(all);
}

Outcome substring(Values& values, Word string, std::int64_t begin, std::int64_t end) {
  const std::string_view text = values.text(string);
  const std::size_t last = begin < 0 || end < begin
                               ? npos
                               : ir::offset_of_code_point(text, static_cast<std::size_t>(end));
  if (last == npos) {
    return ir::failure(ir::FaultKind::substring_out_of_range);
  }
  const std::size_t first = ir::offset_of_code_point(text, static_cast<std::size_t>(begin));
  return values.make(text.substr(first, last - first));
}

std::int64_t find_in(const Values& values, Word string, std::int64_t start, Word target) {
  const std::string_view text = values.text(string);
  const std::size_t offset =
      start <= 0
          ? 0
          : std::min(ir::offset_of_code_point(text, static_cast<std::size_t>(start)), text.size());
  const std::size_t found = search(text.substr(offset), values.text(target));
  return found == npos
             ? -1
             : static_cast<std::int64_t>(ir::count_code_points(text.substr(0, offset + found)));
}

bool are_related(Values& values, storage::Relation relation, Word first, Word second) {
  return (relation == storage::Relation::synonym && first == second) ||
         values.world.thesaurus.are_related(relation, values.look_up(first),
                                            values.look_up(second));
}

}  // namespace crosscheck::engine
