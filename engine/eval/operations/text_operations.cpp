#include "engine/eval/operations/text_operations.h"

#include <boost/container/small_vector.hpp>

#include "ir/limits.h"
#include "ir/text/words.h"

namespace crosscheck::engine {
namespace {

using ir::Outcome;
using ir::Word;

class StringList {
 public:
  explicit StringList(Values& values) : values_(values) {}

  /// Returns whether there is room for more.
  bool add(std::string_view text) {
    const Outcome member = values_.make(text);
    members_.push_back(member.word);
    is_too_large_ = member.fault != ir::FaultKind::none || members_.size() > max_computed_members;
    return !is_too_large_;
  }

  Outcome finish() {
    return is_too_large_ ? past_size_limit
                         : values_.make(std::span<const Word>(members_.data(), members_.size()));
  }

 private:
  Values& values_;
  boost::container::small_vector<Word, 64> members_;
  bool is_too_large_ = false;
};

}  // namespace

Outcome words_of(Values& values, Word string) {
  StringList list(values);
  std::string_view rest = values.text(string);
  for (std::string_view word = ir::take_word(rest); !word.empty() && list.add(word);) {
    word = ir::take_word(rest);
  }
  return list.finish();
}

Outcome joined(Values& values, Word list, Word separator) {
  const std::span<const Word> members = values.words(list);
  std::string text;
  for (std::size_t i = 0; i < members.size() && text.size() <= ir::max_computed_bytes; ++i) {
    text.append(values.text(i == 0 ? 0 : separator)).append(values.text(members[i]));
  }
  return values.make(text);
}

Outcome all_matches(Values& values, Word string, const ir::Regex& pattern) {
  StringList list(values);
  pattern.for_each_match(values.text(string),
                         [&](std::string_view match) { return list.add(match); });
  return list.finish();
}

Outcome replaced(Values& values, Word string, const ir::Regex& pattern, Word replacement) {
  const std::string_view text = values.text(string);
  std::string result;
  const char* rest = text.data();
  pattern.for_each_match(text, [&](std::string_view match) {
    result.append(rest, match.data()).append(values.text(replacement));
    rest = match.data() + match.size();
    return result.size() <= ir::max_computed_bytes;
  });
  return values.make(result.append(rest, text.data() + text.size()));
}

}  // namespace crosscheck::engine
