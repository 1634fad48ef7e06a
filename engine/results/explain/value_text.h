// Values as text for people. It depends on their content alone, never on the order of a set.
#pragma once

#include <mutex>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "engine/eval/values/values.h"

namespace crosscheck::engine {

/// "A" of "need@A".
inline std::string_view id_in(std::string_view label) {
  return label.substr(label.find('@') + 1);
}

/// A number as short as people write them stays. Any other keeps its whole part, and at least four
/// digits.
double rounded(double value);

/// The IDs of the records that have some content. Any threads may use it.
class RecordNames {
 public:
  explicit RecordNames(const storage::Corpus& corpus) : corpus_(corpus) {}

  /// Of several, the least. Empty if none has an ID.
  std::string_view id_of(const ir::RecordType& type, ir::Word content) const;

 private:
  const storage::Corpus& corpus_;
  mutable std::once_flag is_indexed_;
  mutable std::unordered_map<std::uint64_t, std::string_view> ids_;  // by type and content
};

class ValueText {
 public:
  /// A record of the tuple, with what it is called there.
  struct Known {
    const ir::Type* type;
    ir::Word content;
    std::string_view id;
  };

  ValueText(const Values& values, const RecordNames& names, std::span<const Known> tuple)
      : values_(values), names_(names), tuple_(tuple) {}

  /// As the language would write it, a record by its ID. Long strings and collections are cut,
  /// and floats are rounded.
  std::string literal(const ir::Type& type, ir::Word word, std::size_t depth = 0) const;

  /// For a sentence: a string without quotes, and a collection without brackets.
  std::string plain(const ir::Type& type, ir::Word word) const;

  /// The positions of a collection's members: a list's as they stand, any other's sorted.
  std::vector<std::size_t> order_of(const ir::Type& type, std::span<const ir::Word> members) const;

 private:
  std::string record(const ir::RecordType& type, ir::Word content, std::size_t depth) const;

  template <class Show>
  std::string members(const ir::Type& type, ir::Word word, Show show) const;

  /// Tells apart values whose texts are cut to the same.
  std::string fingerprint(const ir::Type& type, ir::Word word) const;

  /// `texts` are the members' names, where those are neither numbers nor strings.
  std::vector<std::size_t> sorted(const ir::Type& member, std::span<const ir::Word> members,
                                  std::span<const std::string> texts) const;

  const Values& values_;
  const RecordNames& names_;
  std::span<const Known> tuple_;
};

}  // namespace crosscheck::engine
