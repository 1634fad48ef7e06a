// Copying and comparing the short strings that most IDs and values are, without a call.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace crosscheck::storage {

namespace detail {

template <class Unit>
Unit load(const char* bytes) {
  Unit unit;
  std::memcpy(&unit, bytes, sizeof unit);
  return unit;
}

/// The first and last units of `size` bytes, which overlap if they must.
template <std::size_t unit>
void copy_ends(char* target, const char* source, std::size_t size) {
  std::memcpy(target, source, unit);
  std::memcpy(target + size - unit, source + size - unit, unit);
}

template <class Unit>
bool have_same_ends(const char* a, const char* b, std::size_t size) {
  const std::size_t last = size - sizeof(Unit);
  return ((load<Unit>(a) ^ load<Unit>(b)) | (load<Unit>(a + last) ^ load<Unit>(b + last))) == 0;
}

}  // namespace detail

/// Returns the end of the copy.
inline char* copy_bytes(char* target, std::string_view source) {
  const std::size_t size = source.size();
  if (size > 32) {
    std::memcpy(target, source.data(), size);
  } else if (size >= 16) {
    detail::copy_ends<16>(target, source.data(), size);
  } else if (size >= 8) {
    detail::copy_ends<8>(target, source.data(), size);
  } else if (size >= 4) {
    detail::copy_ends<4>(target, source.data(), size);
  } else if (size > 0) {
    detail::copy_ends<1>(target, source.data(), size);
    target[size / 2] = source[size / 2];
  }
  return target + size;
}

/// Compares `b` with as many bytes at `a`.
inline bool starts_with_bytes(const char* a, std::string_view b) {
  const std::size_t size = b.size();
  if (size > 32) {
    return std::memcmp(a, b.data(), size) == 0;
  }
  if (size > 16) {
    return detail::have_same_ends<std::uint64_t>(a, b.data(), 16) &&
           detail::have_same_ends<std::uint64_t>(a + size - 16, b.data() + size - 16, 16);
  }
  if (size >= 8) {
    return detail::have_same_ends<std::uint64_t>(a, b.data(), size);
  }
  if (size >= 4) {
    return detail::have_same_ends<std::uint32_t>(a, b.data(), size);
  }
  return size == 0 ||
         (detail::have_same_ends<char>(a, b.data(), size) && a[size / 2] == b[size / 2]);
}

/// As `a.compare(b)`.
inline int compare_bytes(std::string_view a, std::string_view b) {
  if (a.empty() || b.empty() || a.front() == b.front()) {
    return a.compare(b);
  }
  return static_cast<unsigned char>(a.front()) - static_cast<unsigned char>(b.front());
}

inline bool same_bytes(std::string_view a, std::string_view b) {
  return a.size() == b.size() && starts_with_bytes(a.data(), b);
}

}  // namespace crosscheck::storage
