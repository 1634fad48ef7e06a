#include "storage/values/portable.h"

#include <cstring>
#include <vector>

#include "storage/values/collections.h"
#include "storage/values/pool.h"

namespace crosscheck::storage {
namespace {

constexpr Word first_added = Word{1} << 63U;

}  // namespace

Word Portable::add(std::string_view bytes) {
  if (bytes.empty()) {
    return 0;
  }
  ends_.push_back(bytes_.append(bytes).size());
  return first_added + ends_.size() - 2;
}

Word Portable::add(std::span<const Word> words) {
  return add(bytes_of(words));
}

void Portable::place(const ir::Type& type, std::span<Word> words,
                     const std::function<Word(std::string_view)>& make) const {
  std::vector<Word> placed(ends_.size());
  const std::function<void(const ir::Type&, Word&)> replace = [&](const ir::Type& of, Word& word) {
    if (!of.is_pooled() || word < first_added) {
      return;
    }
    const std::size_t index = word - first_added;
    const std::string_view run =
        std::string_view(bytes_).substr(ends_[index], ends_[index + 1] - ends_[index]);
    if (placed[index] == 0 && of.holds_words()) {
      std::vector<Word> parts(run.size() / sizeof(Word));
      std::memcpy(parts.data(), run.data(), run.size());
      for (std::size_t i = 0; i < parts.size(); ++i) {
        replace(type_at(of, i, parts.size()), parts[i]);
      }
      parts.resize(canonicalize(of, parts));
      placed[index] = make(bytes_of(parts));
    } else if (placed[index] == 0) {
      placed[index] = make(run);
    }
    word = placed[index];
  };
  for (Word& word : words) {
    replace(type, word);
  }
}

}  // namespace crosscheck::storage
