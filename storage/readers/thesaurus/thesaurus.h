// Which words are synonyms and which antonyms. Immutable once built; any thread may read it.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ir/base/file_system.h"
#include "storage/values/pool.h"

namespace crosscheck::storage {

enum class WordId : std::uint32_t { unknown };
enum class Relation : std::uint8_t { synonym, antonym };

class Thesaurus {
 public:
  /// Relates the two words both ways. `finish` must follow the last one.
  void relate(Relation relation, WordId a, WordId b);
  WordId add_word(std::string_view word);
  void finish();

  /// Looks the word up in lower case, with '_' for a space.
  WordId find(std::string_view word) const;

  /// In order.
  std::span<const WordId> related(Relation relation, WordId word) const;

  /// Differs between thesauruses that number or relate their words differently.
  Digest digest() const { return digest_; }

  bool are_related(Relation relation, WordId a, WordId b) const;

 private:
  struct Pairs {
    std::vector<std::pair<WordId, WordId>> unsorted;
    std::vector<std::uint32_t> starts;  // by word
    std::vector<WordId> others;
  };

  Pool words_;  // an entry's note is its WordId
  std::uint32_t word_count_ = 0;
  std::string history_;  // of all that was added, until `finish`
  Digest digest_;
  std::array<Pairs, 2> relations_;
};

/// The files `synonym` and `antonym` of a folder.
std::array<std::string, 2> word_list_paths(const std::string& folder);

/// Reads those files: lines of `word: other other`.
/// Throws InputError.
void read_word_lists(const ir::FileSystem& files, const std::string& folder, Thesaurus& thesaurus);

}  // namespace crosscheck::storage
