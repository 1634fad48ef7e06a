// Values apart from any pool: on their way from a file or a thread into one.
#pragma once

#include <deque>
#include <functional>
#include <span>
#include <string>

#include "ir/core/type.h"

namespace crosscheck::storage {

/// A word of a pooled type is one that `add` gave, or one that its destination has already.
class Portable {
 public:
  ir::Word add(std::string_view bytes);

  /// Those of a set may be in any order.
  ir::Word add(std::span<const ir::Word> words);

  /// Replaces each of the words by the one that `make` gives its value. Each word that `add` gave
  /// must stand for one type only.
  void place(const ir::Type& type, std::span<ir::Word> words,
             const std::function<ir::Word(std::string_view)>& make) const;

 private:
  std::string bytes_;
  std::deque<std::size_t> ends_{0};
};

}  // namespace crosscheck::storage
