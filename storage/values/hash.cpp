#include "storage/values/hash.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace crosscheck::storage {

Hash hash_bytes(std::string_view bytes, std::uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

Hash hash_bytes(std::string_view bytes) {
  return XXH3_64bits(bytes.data(), bytes.size());
}

[[gnu::flatten]] void hash_each(std::span<const std::string_view> runs, std::span<Hash> hashes) {
  for (std::size_t i = 0; i < runs.size(); ++i) {
    hashes[i] = hash_bytes(runs[i]);
  }
}

struct Hasher::State : XXH3_state_t {};

Hasher::Hasher() : state_(std::make_unique<State>()) {
  XXH3_64bits_reset(state_.get());
}

Hasher::~Hasher() = default;

void Hasher::add(std::string_view bytes) {
  XXH3_64bits_update(state_.get(), bytes.data(), bytes.size());
}

Hash Hasher::hash() const {
  return XXH3_64bits_digest(state_.get());
}

Digest Hasher::digest() const {
  const XXH128_hash_t hash = XXH3_128bits_digest(state_.get());
  return {hash.low64, hash.high64};
}

Digest digest_of(std::string_view bytes, std::uint64_t seed) {
  const XXH128_hash_t hash = XXH3_128bits_withSeed(bytes.data(), bytes.size(), seed);
  return {hash.low64, hash.high64};
}

}  // namespace crosscheck::storage
