#include "storage/snapshot/written_pages.h"

#include <cstdint>

#include <fcntl.h>
#include <unistd.h>

namespace crosscheck::storage {
namespace {

// Bits of an entry of /proc/self/pagemap.
constexpr std::uint64_t is_present = std::uint64_t{1} << 63U;
constexpr std::uint64_t is_swapped = std::uint64_t{1} << 62U;
constexpr std::uint64_t is_of_file = std::uint64_t{1} << 61U;

bool is_private_copy(std::uint64_t entry) {
  return (entry & (is_present | is_swapped)) != 0 && (entry & is_of_file) == 0;
}

bool read_entries(int pagemap, const void* start, std::vector<std::uint64_t>& entries) {
  const std::size_t bytes = entries.size() * sizeof(std::uint64_t);
  const std::size_t offset =
      reinterpret_cast<std::uintptr_t>(start) / page_size() * sizeof(std::uint64_t);
  return ::pread(pagemap, entries.data(), bytes, static_cast<off_t>(offset)) ==
         static_cast<ssize_t>(bytes);
}

}  // namespace

std::size_t page_size() {
  return static_cast<std::size_t>(::sysconf(_SC_PAGESIZE));
}

std::vector<bool> pages_maybe_written(const void* start, std::size_t pages) {
  std::vector<bool> written(pages, true);
  const int pagemap = ::open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC);
  if (pagemap < 0) {
    return written;
  }

  // Some sandboxes offer the file and say nothing in it, so it is first asked about a known page.
  std::vector<std::uint64_t> known(1);
  std::vector<std::uint64_t> entries(pages);
  if (read_entries(pagemap, known.data(), known) && is_private_copy(known[0]) &&
      read_entries(pagemap, start, entries)) {
    for (std::size_t page = 0; page < pages; ++page) {
      written[page] = is_private_copy(entries[page]);
    }
  }
  ::close(pagemap);
  return written;
}

}  // namespace crosscheck::storage
