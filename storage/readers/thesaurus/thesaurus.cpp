#include "storage/readers/thesaurus/thesaurus.h"

#include <algorithm>
#include <filesystem>
#include <numeric>
#include <optional>

#include "ir/base/utf8.h"
#include "ir/source/source.h"

namespace crosscheck::storage {
namespace {

constexpr std::string_view blanks = " \t";

std::string normal_form(std::string_view word) {
  std::string form = ir::to_lower(word);
  std::ranges::replace(form, ' ', '_');
  return form;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

void read_word_list(const ir::Source& source, Relation relation, Thesaurus& thesaurus) {
  const std::string_view text = source.text;
  for (std::size_t begin = 0, end = 0; begin < text.size(); begin = end + 1) {
    end = std::min(text.find_first_of("\r\n", begin), text.size());
    const std::string_view line = trimmed(text.substr(begin, end - begin));
    if (line.empty()) {
      continue;
    }

    const std::size_t colon = line.find(':');
    if (colon == 0 || colon == std::string_view::npos) {
      throw InputError(ir::error_at({source.path, text}, begin, end - begin,
                                    "expected a word and ':'",
                                    "write each line as 'word: other other'"));
    }
    const WordId word = thesaurus.add_word(trimmed(line.substr(0, colon)));
    for (std::string_view rest = trimmed(line.substr(colon + 1)); !rest.empty();) {
      const std::string_view other = rest.substr(0, rest.find_first_of(blanks));
      const bool has_comma = other.size() > 1 && other.ends_with(',');
      thesaurus.relate(relation, word,
                       thesaurus.add_word(other.substr(0, other.size() - (has_comma ? 1 : 0))));
      rest = trimmed(rest.substr(other.size()));
    }
  }
}

}  // namespace

WordId Thesaurus::add_word(std::string_view word) {
  std::uint32_t& number = words_.note(words_.intern(normal_form(word)));
  if (number == 0) {
    number = ++word_count_;
    history_.append(word).push_back('\n');
  }
  return WordId{number};
}

void Thesaurus::relate(Relation relation, WordId a, WordId b) {
  auto& pairs = relations_[static_cast<std::size_t>(relation)].unsorted;
  pairs.emplace_back(a, b);
  pairs.emplace_back(b, a);
}

void Thesaurus::finish() {
  for (Pairs& pairs : relations_) {
    std::vector<std::pair<WordId, WordId>> sorted = std::move(pairs.unsorted);
    std::ranges::sort(sorted);
    sorted.erase(std::ranges::unique(sorted).begin(), sorted.end());

    pairs.starts.assign(word_count_ + 2, 0);
    for (const auto& [word, other] : sorted) {
      ++pairs.starts[static_cast<std::size_t>(word) + 1];
      pairs.others.push_back(other);
    }
    std::partial_sum(pairs.starts.begin(), pairs.starts.end(), pairs.starts.begin());
    history_.append(reinterpret_cast<const char*>(sorted.data()), sorted.size() * sizeof(sorted[0]))
        .push_back('\n');
  }
  digest_ = digest_of(std::exchange(history_, {}));
}

WordId Thesaurus::find(std::string_view word) const {
  const std::string form = normal_form(word);
  const std::optional<ValueId> entry = words_.find(form, hash_bytes(form));
  return entry ? WordId{words_.note(*entry)} : WordId::unknown;
}

std::span<const WordId> Thesaurus::related(Relation relation, WordId word) const {
  if (word == WordId::unknown) {
    return {};
  }
  const Pairs& pairs = relations_[static_cast<std::size_t>(relation)];
  const auto index = static_cast<std::size_t>(word);
  return std::span(pairs.others)
      .subspan(pairs.starts[index], pairs.starts[index + 1] - pairs.starts[index]);
}

bool Thesaurus::are_related(Relation relation, WordId a, WordId b) const {
  return std::ranges::binary_search(related(relation, a), b);
}

std::array<std::string, 2> word_list_paths(const std::string& folder) {
  return {std::filesystem::path(folder) / "synonym", std::filesystem::path(folder) / "antonym"};
}

void read_word_lists(const ir::FileSystem& files, const std::string& folder, Thesaurus& thesaurus) {
  const auto [synonyms, antonyms] = word_list_paths(folder);
  read_word_list(ir::read_source(files, synonyms), Relation::synonym, thesaurus);
  read_word_list(ir::read_source(files, antonyms), Relation::antonym, thesaurus);
  thesaurus.finish();
}

}  // namespace crosscheck::storage
