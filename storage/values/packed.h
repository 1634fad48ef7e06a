// Numbers, texts and arrays packed into one string, and read back in the same order. The bytes are
// those of memory, so only the build that packed them may unpack them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace crosscheck::storage {

class Packer {
 public:
  Packer& number(std::uint64_t value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    return *this;
  }

  Packer& text(std::string_view value) {
    std::size_t size = value.size();
    for (; size >= 0x80; size >>= 7U) {
      bytes += static_cast<char>(size | 0x80U);
    }
    bytes += static_cast<char>(size);
    bytes += value;
    return *this;
  }

  template <class Item>
  Packer& array(const std::vector<Item>& items) {
    static_assert(std::is_trivially_copyable_v<Item>);
    return text({reinterpret_cast<const char*>(items.data()), items.size() * sizeof(Item)});
  }

  std::string bytes;
};

/// Past the end, everything reads as zero or empty. Texts are views into the bytes.
class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

  bool has_more() const { return !rest_.empty(); }

  std::uint64_t number() {
    std::uint64_t value = 0;
    take(sizeof value).copy(reinterpret_cast<char*>(&value), sizeof value);
    return value;
  }

  std::string_view text() {
    std::size_t size = 0;
    for (unsigned shift = 0; has_more() && shift < 64; shift += 7) {
      const auto byte = static_cast<unsigned char>(take(1)[0]);
      size |= std::size_t{byte & 0x7FU} << shift;
      if (byte < 0x80) {
        break;
      }
    }
    return take(size);
  }

  template <class Item>
  std::vector<Item> array() {
    const std::string_view bytes = text();
    std::vector<Item> items(bytes.size() / sizeof(Item));
    bytes.copy(reinterpret_cast<char*>(items.data()), items.size() * sizeof(Item));
    return items;
  }

 private:
  std::string_view take(std::size_t size) {
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::string_view rest_;
};

}  // namespace crosscheck::storage
