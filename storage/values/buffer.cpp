#include "storage/values/buffer.h"

#include <cstdlib>
#include <new>

#include <sys/mman.h>

namespace crosscheck::storage {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20U;

// Smaller arrays come from the heap.
constexpr std::size_t least_mapped = huge_page / 2;

void* checked(void* mapping) {
  if (mapping == MAP_FAILED) {
    throw std::bad_alloc();
  }
  return mapping;
}

void* map_zeros(std::size_t size) {
  void* data =
      checked(::mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  ::madvise(data, size, MADV_HUGEPAGE);  // only a wish
  return data;
}

}  // namespace

Pages::~Pages() {
  if (size_ >= least_mapped) {
    ::munmap(data_, size_);
  } else {
    std::free(data_);
  }
}

void Pages::grow(std::size_t size) {
  if (size >= least_mapped) {
    size = (size + huge_page - 1) / huge_page * huge_page;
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
