// Hashes for tables and join keys. They are the same in every run.
#pragma once

#include <cstdint>
#include <string_view>

namespace crosscheck::storage {

using Hash = std::uint64_t;

Hash hash_bytes(std::string_view bytes);

/// Folds one more word into a hash. The order of the words matters.
constexpr Hash hash_combine(Hash hash, std::uint64_t word) {
  __extension__ using Wide = unsigned __int128;
  const Wide product = Wide{hash * 0xD6E8FEB86659FD93U + word + 1} * 0x9E3779B97F4A7C15U;
  return static_cast<Hash>(product >> 64U) ^ static_cast<Hash>(product);
}

}  // namespace crosscheck::storage
