#include "storage/values/hash.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace crosscheck::storage {

Hash hash_bytes(std::string_view bytes) {
  return XXH3_64bits(bytes.data(), bytes.size());
}

}  // namespace crosscheck::storage
