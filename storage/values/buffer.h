// A growable array of plain data, for everything whose size follows the corpus.
//
// Unlike std::vector it never writes its own zeros and never copies a large array: fresh pages from
// the kernel are zero already, and growing remaps them.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstring>
#include <span>
#include <type_traits>
#include <utility>

namespace crosscheck::storage {

/// Zeroed memory that can grow. Throws std::bad_alloc.
class Pages {
 public:
  Pages() = default;
  Pages(Pages&& other) noexcept { *this = std::move(other); }
  Pages& operator=(Pages&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Pages();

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

  T* data() { return static_cast<T*>(pages_.data()); }
  const T* data() const { return static_cast<const T*>(pages_.data()); }
  T* begin() { return data(); }
  T* end() { return data() + size_; }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size_; }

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
      pages_.grow(std::max(size * sizeof(T), pages_.size() + pages_.size() / 2));
    }
    size_ = std::max(size_, size);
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

 private:
  Pages pages_;
  std::size_t size_ = 0;
};

}  // namespace crosscheck::storage
