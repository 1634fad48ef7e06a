// Hashes for tables and join keys. They are the same in every run.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

namespace crosscheck::storage {

using Hash = std::uint64_t;

Hash hash_bytes(std::string_view bytes);
Hash hash_bytes(std::string_view bytes, std::uint64_t seed);
void hash_each(std::span<const std::string_view> runs, std::span<Hash> hashes);

/// For hash tables of texts.
struct TextHash {
  using is_avalanching = void;

  std::size_t operator()(std::string_view text) const { return hash_bytes(text); }
};

/// Long enough to stand for the bytes: equal digests are taken to mean equal bytes.
struct Digest {
  std::uint64_t low = 0;
  std::uint64_t high = 0;

  auto operator<=>(const Digest&) const = default;
};

/// Another seed gives another digest.
Digest digest_of(std::string_view bytes, std::uint64_t seed = 0);

/// Gives `hash_bytes` and `digest_of` of all that was added.
class Hasher {
 public:
  Hasher();
  ~Hasher();

  void add(std::string_view bytes);
  Hash hash() const;
  Digest digest() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Folds one more word into a hash. The order of the words matters.
constexpr Hash hash_combine(Hash hash, std::uint64_t word) {
  __extension__ using Wide = unsigned __int128;
  const Wide product = Wide{hash * 0xD6E8FEB86659FD93U + word + 1} * 0x9E3779B97F4A7C15U;
  return static_cast<Hash>(product >> 64U) ^ static_cast<Hash>(product);
}

}  // namespace crosscheck::storage
