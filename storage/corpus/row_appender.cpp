#include "storage/corpus/row_appender.h"

#include <algorithm>
#include <limits>

#include "ir/source/source.h"

namespace crosscheck::storage {

RowRange RowAppender::append(std::span<const Row> more, std::span<const Cell> cells,
                             const std::string& path) {
  std::unique_lock taking(taking_);
  const std::size_t first_row = rows_.size();
  const std::size_t first_cell = tape_.size();
  if (first_cell + cells.size() > std::numeric_limits<std::uint32_t>::max()) {
    throw InputError(ir::error_in(path, "the corpus holds more than 16 GiB of records"));
  }
  {
    std::unique_lock alone(moving_, std::defer_lock);
    if (first_row + more.size() > rows_.capacity() ||
        first_cell + cells.size() > tape_.capacity()) {
      alone.lock();
    }
    rows_.grow_to(first_row + more.size());
    tape_.grow_to(first_cell + cells.size());
  }
  const std::shared_lock copying(moving_);
  Row* target = rows_.data() + first_row;
  Cell* const target_cells = tape_.data() + first_cell;
  taking.unlock();

  std::ranges::copy(cells, target_cells);
  for (Row row : more) {
    row.cells += static_cast<std::uint32_t>(first_cell) - more.front().cells;
    row.is_removed = 1;
    *target++ = row;
  }
  return {static_cast<std::uint32_t>(first_row),
          static_cast<std::uint32_t>(first_row + more.size())};
}

}  // namespace crosscheck::storage
