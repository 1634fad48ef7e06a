// What a rule reads of one value, for those who walk the data along its paths of fields.
#pragma once

#include <tuple>

#include "ir/passes/reads.h"

namespace crosscheck::engine {

/// What the node says, or the whole value.
struct Reading {
  const ir::ReadNode* node = nullptr;
  bool is_whole = false;

  bool operator<(const Reading& other) const {
    return std::tie(node, is_whole) < std::tie(other.node, other.is_whole);
  }

  bool reads_anything() const { return node != nullptr || is_whole; }

  /// Of a part of a value of this type. Comparing a record with an `id` field looks no further than
  /// that.
  Reading part(const ir::Type& type, std::size_t index) const {
    const bool is_compared = is_whole || (node != nullptr && node->is_compared);
    return {node != nullptr ? node->parts[index] : nullptr,
            is_compared && !(type.record != nullptr && type.record->id_field)};
  }
};

}  // namespace crosscheck::engine
