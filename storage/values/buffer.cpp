#include "storage/values/buffer.h"

#include <cstdlib>
#include <cstring>
#include <new>

#include <sys/mman.h>

namespace crosscheck::storage {
namespace {

// Smaller arrays come from the heap, and larger ones are a multiple of this.
constexpr std::size_t least_mapped = std::size_t{1} << 20U;

void* checked(void* mapping) {
  if (mapping == MAP_FAILED) {
    throw std::bad_alloc();
  }
  return mapping;
}

void* map_zeros(std::size_t size) {
  return checked(::mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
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
    data_ = checked(::mremap(data_, size_, size, MREMAP_MAYMOVE));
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
