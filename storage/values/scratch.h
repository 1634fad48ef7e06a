// Memory that is taken and given back in stack order, so that its user allocates nothing once it
// is warm. One thread uses it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <vector>

#include "ir/core/word.h"

namespace crosscheck::storage {

class Scratch {
 public:
  struct Mark {
    std::size_t block = 0;
    std::size_t used = 0;
  };

  /// Gives back all that is taken during its life.
  class Scope {
   public:
    explicit Scope(Scratch& scratch) : scratch_(scratch), mark_(scratch.mark()) {}
    ~Scope() { scratch_.rewind(mark_); }

    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    Scratch& scratch_;
    Mark mark_;
  };

  Scratch() { blocks_.emplace_back(first_block_words); }

  /// The memory is not initialised.
  template <class T>
  T* take(std::size_t count) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= alignof(ir::Word));
    const std::size_t words = (count * sizeof(T) + sizeof(ir::Word) - 1) /
                              sizeof(ir::Word);  // NOLINT(bugprone-sizeof-expression)
    if (words >= least_aligned_words) {
      top_.used = (top_.used + line_words - 1) / line_words * line_words;
    }
    if (top_.used + words > blocks_[top_.block].size) {
      start_block(words);
    }
    void* memory = reinterpret_cast<std::byte*>(blocks_[top_.block].lines.get()) +
                   top_.used * sizeof(ir::Word);
    top_.used += words;
    return static_cast<T*>(memory);
  }

  Mark mark() const { return top_; }
  void rewind(Mark mark) { top_ = mark; }

 private:
  // Each block is twice as large as the one before, between these.
  static constexpr std::size_t first_block_words = 1 << 8;
  static constexpr std::size_t block_words = 1 << 15;

  // A long array starts at a cache line, so that no vector of it straddles two.
  static constexpr std::size_t line_words = 8;
  static constexpr std::size_t least_aligned_words = 64;
  struct alignas(line_words * sizeof(ir::Word)) Line {
    std::array<ir::Word, line_words> words;
  };

  struct Block {
    explicit Block(std::size_t words)
        : lines(std::make_unique_for_overwrite<Line[]>((words + line_words - 1) / line_words)),
          size(words) {}

    std::unique_ptr<Line[]> lines;
    std::size_t size;
  };

  void start_block(std::size_t words) {
    top_ = {top_.block + 1, 0};
    if (top_.block == blocks_.size()) {
      blocks_.emplace_back(std::max(words, std::min(2 * blocks_.back().size, block_words)));
    } else if (blocks_[top_.block].size < words) {
      blocks_[top_.block] = Block(words);
    }
  }

  std::vector<Block> blocks_;
  Mark top_;
};

}  // namespace crosscheck::storage
