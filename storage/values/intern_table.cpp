#include "storage/values/intern_table.h"

#include <algorithm>
#include <utility>

namespace crosscheck::storage {

void InternTable::reserve(std::size_t count) {
  if (count > capacity()) {
    move_to(slots_for(std::max(count, slots_.size())));
  }
}

InternTable::Slots InternTable::slots_for(std::size_t count) {
  Slots slots(2 * count + 8);
  slots.touch();
  return slots;
}

void InternTable::move_to(Slots slots) {
  if (slots.size() <= slots_.size()) {
    return;
  }

  const Slots old = std::exchange(slots_, std::move(slots));
  for (const std::uint64_t slot : old) {
    if (slot != 0) {
      std::size_t at = home(slot);
      while (slots_[at] != 0) {
        at = next(at);
      }
      slots_[at] = slot;
    }
  }
}

}  // namespace crosscheck::storage
