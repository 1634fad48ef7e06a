// A growable array of plain data, for everything whose size follows the corpus.
//
// Unlike std::vector it never writes its own zeros and never copies a large array: fresh pages from
// the kernel are zero already, and growing remaps them.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <type_traits>
#include <utility>

#include "storage/values/archive.h"

namespace crosscheck::storage {

/// Zeroed memory that can grow. Throws std::bad_alloc.
class Pages {
 public:
  /// A stretch of a file.
  struct Origin {
    std::uint64_t file = 0;  ///< Any number that names it.
    std::size_t offset = 0;
    std::size_t size = 0;  ///< 0 if the pages do not come from a file.
  };

  /// Maps the stretch copy-on-write, followed by zeros up to at least `size` bytes.
  static Pages map(int descriptor, Origin origin, std::size_t size);

  Pages() = default;
  Pages(Pages&& other) noexcept { *this = std::move(other); }
  Pages& operator=(Pages&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(origin_, other.origin_);
    return *this;
  }
  ~Pages();

  Origin origin() const { return origin_; }
  void* data() const { return data_; }
  std::size_t size() const { return size_; }

  /// Grows to at least `size` bytes, keeping the contents. The address may change.
  void grow(std::size_t size);

  /// Has the kernel supply all pages now. That is far cheaper than reading each page first and
  /// writing it later, which takes two faults and interrupts every other core.
  void touch() const;

 private:
  void* data_ = nullptr;
  std::size_t size_ = 0;
  Origin origin_;
};

template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) { grow_to(size); }
  Buffer(Buffer&& other) noexcept { *this = std::move(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    std::swap(pages_, other.pages_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Buffer() = default;

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

  /// It grows to this size without moving.
  std::size_t capacity() const { return pages_.size() / sizeof(T); }

  T* data() { return static_cast<T*>(pages_.data()); }
  const T* data() const { return static_cast<const T*>(pages_.data()); }
  T* begin() { return data(); }
  T* end() { return data() + size_; }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size_; }

  const T& back() const { return (*this)[size_ - 1]; }

  T& operator[](std::size_t index) {
    assert(index < size_);
    return data()[index];
  }
  const T& operator[](std::size_t index) const {
    assert(index < size_);
    return data()[index];
  }

  /// Adds zeroed elements, if any are missing.
  void grow_to(std::size_t size) {
    if (size * sizeof(T) > pages_.size()) {
      // A small array is copied as it grows, so it takes fewer steps.
      constexpr std::size_t small = std::size_t{1} << 20U;
      const std::size_t usual = pages_.size() < small ? 4 * pages_.size() : pages_.size() / 2 * 3;
      pages_.grow(std::max(size * sizeof(T), usual));
    }
    size_ = std::max(size_, size);
  }

  /// Goes on in a copy with room for `capacity` elements, and returns the memory that it has left.
  /// The elements from `used` on must be zero.
  [[nodiscard]] Pages move_to_larger(std::size_t capacity, std::size_t used) {
    assert(used <= size_ && size_ <= capacity);
    Pages larger;
    larger.grow(capacity * sizeof(T));
    std::copy_n(data(), used, static_cast<T*>(larger.data()));
    std::swap(pages_, larger);
    return larger;
  }

  void touch() const { pages_.touch(); }

  void push_back(const T& value) {
    grow_to(size_ + 1);
    data()[size_ - 1] = value;
  }

  void append(std::span<const T> values) {
    grow_to(size_ + values.size());
    std::ranges::copy(values, end() - values.size());
  }

  /// With `used`, the elements from there on are zero and need not be saved.
  void persist(Archive& archive, std::size_t used = std::numeric_limits<std::size_t>::max()) {
    used = std::min(used, size_);
    archive(used);
    archive.pages(pages_, used, sizeof(T));
    if (archive.is_loading()) {
      size_ = used;
    }
  }

 private:
  Pages pages_;
  std::size_t size_ = 0;
};

}  // namespace crosscheck::storage
