#include "storage/values/buffer.h"

#include <cstdlib>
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
  if (size_ >= least_mapped) {
    data_ = checked(::mremap(data_, size_, size, MREMAP_MAYMOVE));
    size_ = size;
    return;
  }

  void* data = size >= least_mapped ? map_zeros(size) : std::calloc(size, 1);
  if (data == nullptr) {
    throw std::bad_alloc();
  }
  if (size_ > 0) {
    std::memcpy(data, data_, size_);
  }
  std::free(data_);
  data_ = data;
  size_ = size;
}

}  // namespace crosscheck::storage
