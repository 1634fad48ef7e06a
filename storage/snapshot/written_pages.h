// Asks the kernel which pages of a copy-on-write mapping have been written to, which spares
// comparing all the others with the file.
#pragma once

#include <cstddef>
#include <vector>

namespace crosscheck::storage {

std::size_t page_size();

/// For each page from `start` on, whether it may differ from the file. Where the kernel does not
/// tell, they all may.
std::vector<bool> pages_maybe_written(const void* start, std::size_t pages);

}  // namespace crosscheck::storage
