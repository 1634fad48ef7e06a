// What has been worked out about sets, for as long as each is the value of its word.
#pragma once

#include <map>
#include <memory>

#include "engine/eval/values/values.h"

namespace crosscheck::engine {

template <class Known>
class ByValue {
 public:
  /// Null until the set has been used often enough to repay `build`. The result lasts until the
  /// next call.
  template <class Build>
  const Known* find(const Values& values, ir::Word set, std::size_t uses, Build build) {
    constexpr std::size_t small_set = 16;
    constexpr std::size_t few_uses = 3;
    constexpr std::size_t most_computed = 16;
    if (values.words(set).size() <= small_set) {
      return nullptr;
    }

    const std::uint64_t birth = values.birth_of(set);
    auto& entries = birth == 0 ? of_pooled_ : of_computed_;
    const ir::Word key = birth == 0 ? set : birth;
    if (birth != 0 && entries.size() >= most_computed && !entries.contains(key)) {
      entries.erase(std::prev(entries.end()));  // the youngest is the likeliest to be gone
    }
    entries[key].uses += uses;
    if (entries[key].uses > few_uses && entries[key].known == nullptr) {
      auto known = std::make_unique<Known>(build());  // which may come here again
      entries[key].known = std::move(known);
    }
    return entries[key].known.get();
  }

 private:
  struct Entry {
    std::size_t uses = 0;
    std::unique_ptr<Known> known;
  };

  std::map<ir::Word, Entry> of_pooled_;
  std::map<std::uint64_t, Entry> of_computed_;
};

}  // namespace crosscheck::engine
