#include "storage/values/sorted_pairs.h"

#include <oneapi/tbb/parallel_sort.h>

namespace crosscheck::storage {

void sort_numbers(std::span<std::uint64_t> numbers) {
  tbb::parallel_sort(numbers.begin(), numbers.end());
}

}  // namespace crosscheck::storage
