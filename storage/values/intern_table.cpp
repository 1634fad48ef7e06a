#include "storage/values/intern_table.h"

#include <algorithm>
#include <utility>

namespace crosscheck::storage {

void InternTable::reserve(std::size_t count) {
  if (count <= capacity()) {
    return;
  }

  const std::size_t size = std::max(2 * count + 8, 2 * slots_.size());
  const Buffer<std::uint64_t> old = std::exchange(slots_, Buffer<std::uint64_t>(size));
  slots_.touch();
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
