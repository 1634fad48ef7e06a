#include "engine/eval/operations/text_operations.h"

#include <boost/container/small_vector.hpp>

#include "ir/base/utf8.h"
#include "ir/base/words.h"
#include "ir/core/limits.h"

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

bool can_be_transient(const ir::Expr& expr) {
  return expr.is(ir::Op::lower) || expr.is(ir::Op::trim) || expr.is(ir::Op::replace);
}

bool takes_transients(const ir::Expr& expr) {
  switch (expr.op) {
    case ir::Op::lower:
    case ir::Op::trim:
    case ir::Op::replace:
    case ir::Op::words:
    case ir::Op::matches:
    case ir::Op::find_all:
    case ir::Op::find:
    case ir::Op::substring:
    case ir::Op::size:
    case ir::Op::include:
    case ir::Op::equal:
    case ir::Op::not_equal:
    case ir::Op::less:
    case ir::Op::less_equal:
      return true;
    default:
      return false;
  }
}

Outcome TextMaker::lower(Word string) {
  ir::to_lower(values_.text(string), buffer_);
  return finish(buffer_, string, true);
}

Outcome TextMaker::trim(Word string) {
  return finish(ir::trim(values_.text(string)), string, false);
}

Outcome TextMaker::replace(Word string, const ir::Regex& pattern, Word replacement) {
  const std::string_view text = values_.text(string);
  const char* rest = text.data();
  bool has_match = false;
  buffer_.clear();
  pattern.for_each_match(text, [&](std::string_view match) {
    buffer_.append(rest, match.data()).append(values_.text(replacement));
    rest = match.data() + match.size();
    has_match = true;
    return buffer_.size() <= ir::max_computed_bytes;
  });
  return finish(has_match ? buffer_.append(rest, text.data() + text.size()) : text, string,
                has_match);
}

Outcome TextMaker::finish(std::string_view text, Word string, bool is_in_buffer) {
  // Equal transient strings each take their own memory, which a batch of long ones would use up.
  constexpr std::size_t longest_transient = 1 << 12;
  if (text.size() > longest_transient) {
    return values_.make(text);
  }
  if ((transients_ != nullptr || values_.is_interned(string)) && text == values_.text(string)) {
    return {string};
  }
  if (transients_ == nullptr) {
    return values_.make(text);
  }

  if (is_in_buffer) {
    char* const copy = transients_->take<char>(text.size());
    text = {copy, text.copy(copy, text.size())};
  }
  return {Values::hold(text, *transients_)};
}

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

}  // namespace crosscheck::engine
