// The operations of ir/core/builtin.h, for one tuple's operands. One thread uses it.
//
// `f(x)` and images look their argument up in the relation's sorted pairs. That is no case for a
// scheduler::Index, which needs a planned key, is probed by batches, and gives mere candidates:
// here one word is looked up, from inside another operation, and the answer must be exact.
#pragma once

#include <map>
#include <string>

#include "engine/eval/operations/by_value.h"

namespace crosscheck::engine {

class Builtins {
 public:
  explicit Builtins(Values& values) : values_(values) {}

  /// None of the operands stands for a fault.
  ir::Outcome apply(const ir::Expr& expr, std::span<const ir::Word> operands);

  void forget() { by_first_ = {}; }

 private:
  using Word = ir::Word;
  using Words = std::span<const Word>;
  using Outcome = ir::Outcome;
  using Pair = std::pair<Word, Word>;
  using Pairs = std::vector<Pair>;

  // In scalar_builtins.cpp.
  Outcome on_numbers(const ir::Expr& expr, Words operands) const;
  Outcome on_text(const ir::Expr& expr, Words operands);
  Outcome match(ir::Builtin which, std::string_view text, std::string_view pattern);

  // In builtins.cpp.
  Outcome on_sets(const ir::Expr& expr, Words operands);
  Outcome on_relations(const ir::Expr& expr, Words operands);
  Outcome on_sequences(const ir::Expr& expr, Words operands);
  Outcome interval(std::int64_t first, std::int64_t last);
  Outcome product(Words firsts, Words seconds);
  Outcome combine_all(Words sets, bool unites);
  Outcome compose(Word first, Word second);
  Outcome closure(Word relation);
  Outcome group(Word relation);
  Outcome as_list(Word sequence, std::vector<Word>& members) const;

  Outcome set(std::vector<Word> members);
  Outcome sequence(Words members);
  Word pair(Word first, Word second);
  Pairs pairs_of(Word relation) const;

  /// Appends what the relation relates `first` to. A large one that is used often gets an index.
  void add_image(Word relation, Word first, std::vector<Word>& seconds);

  Values& values_;
  ByValue<Pairs> by_first_;
  std::map<std::string, ir::Regex, std::less<>> patterns_;
  std::vector<Word> found_;
};

}  // namespace crosscheck::engine
