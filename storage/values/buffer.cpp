#include "storage/values/buffer.h"

#include <cstdlib>
#include <cstring>
#include <new>

#include <sys/mman.h>

namespace crosscheck::storage {
namespace {

// Smaller arrays come from the heap, and larger ones are a multiple of this: a huge page of x86-64.
constexpr std::size_t least_mapped = std::size_t{2} << 20U;

void* checked(void* mapping) {
  if (mapping == MAP_FAILED) {
    throw std::bad_alloc();
  }
  return mapping;
}

/// Asks for huge pages: the kernel supplies one far faster than as many small ones, and it spares
/// a hash table most of its misses in the address cache. They need an address that is a multiple
/// of their size, so more is mapped, and the ends are given back.
void* map_zeros(std::size_t size) {
  auto* wide = static_cast<char*>(checked(::mmap(
      nullptr, size + least_mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)));
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(wide) % least_mapped;
  if (skipped > 0) {
    ::munmap(wide, skipped);
  }
  ::munmap(wide + skipped + size, least_mapped - skipped);
  ::madvise(wide + skipped, size, MADV_HUGEPAGE);
  return wide + skipped;
}

}  // namespace

Pages Pages::map(int descriptor, Origin origin, std::size_t size) {
  // Growing past this room means a copy, and with it a new snapshot in full.
  Pages pages;
  pages.grow(std::max(size, origin.size) + size / 4 + least_mapped);
  checked(::mmap(pages.data_, origin.size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_FIXED,
                 descriptor, static_cast<off_t>(origin.offset)));
  pages.origin_ = origin;
  return pages;
}

Pages::~Pages() {
  if (size_ >= least_mapped) {
    ::munmap(data_, size_);
  } else {
    std::free(data_);
  }
}

void Pages::touch() const {
  if (size_ >= least_mapped) {
    ::madvise(data_, size_, MADV_POPULATE_WRITE);  // before Linux 5.14 it does nothing
  }
}

void Pages::grow(std::size_t size) {
  if (size >= least_mapped) {
    size = (size + least_mapped - 1) / least_mapped * least_mapped;
  }
  if (size_ >= least_mapped && origin_.size == 0) {
    // Grown in place or moved by the kernel's choice, it might not be aligned for huge pages.
    void* const target = map_zeros(size);
    if (::mremap(data_, size_, size, MREMAP_MAYMOVE | MREMAP_FIXED, target) == MAP_FAILED) {
      ::munmap(target, size);
      throw std::bad_alloc();
    }
    data_ = target;
    size_ = size;
    return;
  }

  Pages larger;
  larger.data_ = size >= least_mapped ? map_zeros(size) : std::calloc(size, 1);
  if (larger.data_ == nullptr) {
    throw std::bad_alloc();
  }
  larger.size_ = size;
  if (size_ > 0) {
    std::memcpy(larger.data_, data_, size_);
  }
  *this = std::move(larger);
}

}  // namespace crosscheck::storage
