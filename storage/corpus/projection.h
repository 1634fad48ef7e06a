// What a corpus keeps of its records. By default that is all that any rule, report or update could
// need. A run that knows its rules and its reports, and that no update follows, can ask for less.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace crosscheck::storage {

struct Projection {
  /// If not, what only an update needs is left out or freed, and the corpus must not be updated.
  bool is_updatable = true;

  /// If not, sentences are passed over, and the tape is freed once the tables are filled. Requires
  /// that the corpus is not updatable.
  bool keeps_records_as_written = true;

  /// By type, the string fields of which only the bytes are read. Their values may be copied into
  /// the pool without being interned, so equal ones may differ in their numbers. Requires that the
  /// type has an `id` field, and that the corpus is not updatable.
  std::vector<std::vector<std::uint32_t>> plain_text_fields{};

  std::span<const std::uint32_t> plain_text_fields_of(std::size_t type) const {
    return type < plain_text_fields.size() ? plain_text_fields[type]
                                           : std::span<const std::uint32_t>();
  }
};

}  // namespace crosscheck::storage
