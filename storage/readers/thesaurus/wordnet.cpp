#include "storage/readers/thesaurus/wordnet.h"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <filesystem>
#include <string_view>
#include <vector>

#include "ir/source/source.h"
#include "storage/readers/text/file_text.h"

namespace crosscheck::storage {
namespace {

/// Reads the fields of one line of a data file:
///   OFFSET FILE TYPE COUNT { WORD LEX_ID } COUNT { SYMBOL OFFSET TYPE SOURCE_AND_TARGET } ...
class Synset {
 public:
  Synset(const ir::SourceView& source, std::size_t offset) : source_(source), at_(offset) {
    field();
    field();
    field();
    for (std::size_t count = number(16); count > 0; --count) {
      const std::string_view word = field();
      words_.push_back(word.substr(0, word.find('(')));  // an adjective may end in "(p)"
      field();
    }
  }

  const std::vector<std::string_view>& words() const { return words_; }

  /// Calls `visit` with each word and its antonym, which is always of the same part of speech.
  template <class Visit>
  void for_each_antonym(Visit visit) {
    for (std::size_t count = number(10); count > 0; --count) {
      const std::string_view symbol = field();
      const std::size_t offset = number(10);
      field();
      const std::size_t positions = number(16);
      if (symbol == "!") {
        visit(word(positions >> 8U), Synset(source_, offset).word(positions & 0xFFU));
      }
    }
  }

 private:
  std::string_view word(std::size_t position) const {
    if (position == 0 || position > words_.size()) {
      fail();
    }
    return words_[position - 1];
  }

  std::string_view field() {
    const std::size_t end = source_.text.find(' ', at_);
    if (end == std::string_view::npos || end == at_) {
      fail();
    }
    const std::string_view text = source_.text.substr(at_, end - at_);
    at_ = end + 1;
    return text;
  }

  std::size_t number(int base) {
    const std::string_view digits = field();
    std::size_t value = 0;
    if (std::from_chars(digits.begin(), digits.end(), value, base).ptr != digits.end()) {
      fail();
    }
    return value;
  }

  [[noreturn]] void fail() const {
    throw InputError(ir::error_at(source_, std::min(at_, source_.text.size()), 1,
                                  "this is not WordNet's data format",
                                  "install WordNet again, or name a thesaurus"));
  }

  const ir::SourceView& source_;
  std::size_t at_;
  std::vector<std::string_view> words_;
};

void add_synset(Synset synset, Thesaurus& thesaurus) {
  std::vector<WordId> words;
  for (const std::string_view word : synset.words()) {
    const WordId added = thesaurus.add_word(word);
    for (const WordId earlier : words) {
      thesaurus.relate(Relation::synonym, earlier, added);
    }
    words.push_back(added);
  }
  synset.for_each_antonym([&](std::string_view word, std::string_view antonym) {
    thesaurus.relate(Relation::antonym, thesaurus.add_word(word), thesaurus.add_word(antonym));
  });
}

}  // namespace

std::optional<std::string> find_wordnet(const ir::FileSystem& files) {
  const char* named = ::secure_getenv("WNSEARCHDIR");
  const std::filesystem::path folder = named != nullptr ? named : "/usr/share/wordnet";
  return files.exists(folder / "data.verb") ? std::optional(folder.string()) : std::nullopt;
}

void read_wordnet(const ir::FileSystem& files, const std::string& folder, Thesaurus& thesaurus) {
  for (const char* name : {"data.noun", "data.verb", "data.adj", "data.adv"}) {
    const std::string path = std::filesystem::path(folder) / name;
    const FileText file(files, path);
    const ir::SourceView source{path, file.text()};

    for (std::size_t begin = 0; begin < source.text.size();) {
      if (source.text[begin] != ' ') {  // the licence's lines are indented
        add_synset(Synset(source, begin), thesaurus);
      }
      begin = std::min(source.text.find('\n', begin), source.text.size()) + 1;
    }
  }
  thesaurus.finish();
}

}  // namespace crosscheck::storage
