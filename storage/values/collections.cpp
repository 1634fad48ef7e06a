#include "storage/values/collections.h"

#include <algorithm>
#include <utility>

#include <boost/container/small_vector.hpp>

namespace crosscheck::storage {
namespace {

using ir::Word;

std::size_t canonicalize_map(std::span<Word> words) {
  using Entry = std::pair<Word, Word>;
  const std::size_t count = words.size() / 2;

  boost::container::small_vector<Entry, 16> entries;
  for (std::size_t i = count; i-- > 0;) {
    entries.emplace_back(words[i], words[count + i]);
  }
  std::ranges::stable_sort(entries, {}, &Entry::first);
  const std::size_t kept = count - std::ranges::unique(entries, {}, &Entry::first).size();

  for (std::size_t i = 0; i < kept; ++i) {
    words[i] = entries[i].first;
    words[kept + i] = entries[i].second;
  }
  return 2 * kept;
}

}  // namespace

std::size_t canonicalize(const ir::Type& type, std::span<Word> words) {
  if (type.is(ir::TypeKind::list) || type.is(ir::TypeKind::tuple) || words.size() < 2) {
    return words.size();
  }
  if (type.is(ir::TypeKind::map)) {
    return canonicalize_map(words);
  }

  // Most sets are tiny, and in no order that a branch could predict.
  constexpr std::size_t tiny = 4;
  if (words.size() > tiny) {
    std::ranges::sort(words);
  }
  for (std::size_t end = words.size(); end > 1 && end <= tiny; --end) {
    for (std::size_t i = 1; i < end; ++i) {
      const Word least = std::min(words[i - 1], words[i]);
      words[i] = std::max(words[i - 1], words[i]);
      words[i - 1] = least;
    }
  }
  return words.size() - std::ranges::unique(words).size();
}

}  // namespace crosscheck::storage
