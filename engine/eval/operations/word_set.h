// The set of a text's words, for where it is only hashed or compared, as in a similarity. Unlike
// `to_set(words(text))` it is no value of the language, so neither it nor its words are looked up
// in the pool.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "engine/eval/values/values.h"
#include "engine/eval/values/vector.h"

namespace crosscheck::engine {

/// If the expression is `to_set(words(text))`, its `words(text)`; else null.
const ir::Expr* words_in_set(const ir::Expr& expr);

/// Refers to the text that it was last given.
class WordSet {
 public:
  struct Member {
    storage::Hash hash;  ///< As Values::hash_of gives it.
    std::string_view word;

    auto operator<=>(const Member&) const = default;
  };

  /// Returns false, and is empty, where `words(text)` is past the size limit. Within one batch of
  /// texts, it does nothing if the string is the last one again.
  bool assign(const Values& values, Word string);

  /// In order.
  std::span<const Member> members() const { return members_; }

 private:
  std::vector<Member> members_;
  Word string_ = 0;
  bool fits_ = true;
};

/// `similarity` of two expressions that `words_in_set` accepts, given their texts.
void compare_word_sets(const ir::Expr& similarity, std::span<const Vector, 2> texts,
                       const Values& values, Result& result);

}  // namespace crosscheck::engine
