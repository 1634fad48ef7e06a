// What a whole file says that one piece of it does not: which IDs there are, which decimal mark a
// column has, and what the IDs of a table look like.
//
// Each piece tells what it knows, and notes the answers that it was given. A piece has to be read
// again when one of those is not, or no longer, the answer of the whole file.
#pragma once

#include <cstdint>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

#include "storage/readers/batch.h"
#include "storage/readers/bind/id_shape.h"
#include "storage/values/packed.h"

namespace crosscheck::storage {

/// What a fact is about: the hash of a subject and a name.
using Topic = Hash;

/// What one piece tells. Of two facts on one topic, the first in the file holds.
class Facts {
 public:
  void add_id(std::string_view id);

  /// The format's own key for the record with this ID; and another name that links may use.
  void add_key(std::string_view key, std::string_view id);
  void add_other_name(std::string_view name, std::string_view id);

  void add_decimal_mark(std::string_view column, char mark);
  void add_id_shape(std::size_t sheet, IdShape shape);

  bool operator==(const Facts& other) const;

  void pack(Packer& packer) const;
  void unpack(Unpacker& packed);

 private:
  friend class FactTable;

  std::vector<Topic> ids_;
  Packer names_;   // topics and texts: a fact for a record
  Packer traits_;  // the same: a few for a file
  bool has_other_names_ = false;
};

/// The facts of some pieces, which must outlive it and stay as they are. Any threads may ask at
/// once.
class FactTable {
 public:
  explicit FactTable(std::vector<const Facts*> pieces);

  /// Each gives nothing for a topic without a fact. The first is for the few facts of the file; the
  /// second is for those of records, which are indexed only once they are asked for.
  std::optional<std::string_view> trait(Topic topic) const;
  std::optional<std::string_view> name(Topic topic) const;

 private:
  using Texts = boost::unordered_flat_map<Topic, std::string_view>;

  std::vector<const Facts*> pieces_;
  Texts traits_;
  mutable std::once_flag is_indexed_;
  mutable boost::unordered_flat_set<Topic> ids_;
  mutable Texts names_;
};

/// The answers that one piece was given.
struct Answers {
  struct Answer {
    Topic topic;
    Hash hash;
  };

  bool agree_with(const FactTable& facts) const;

  std::vector<Answer> traits;
  std::vector<Answer> names;
};

/// Asks a table for one piece, and notes the answers. One thread uses it.
class FactAsker {
 public:
  /// If `is_partial`, the table lacks other pieces, and what it does not know is guessed.
  FactAsker(const FactTable& facts, bool is_partial, Answers& answers)
      : facts_(facts), is_partial_(is_partial), answers_(answers) {}

  /// Whether a record has the text as its ID or as another name.
  bool is_id(std::string_view text);

  /// The ID that a link means.
  std::string_view target_of(const Datum& link);

  /// 0 if no cell of the column shows one.
  char decimal_mark(std::string_view column);

  IdShape id_shape(std::size_t sheet);

 private:
  std::optional<std::string_view> ask_trait(Topic topic);
  std::optional<std::string_view> ask_name(Topic topic, bool is_likely = false);
  bool has_other_names();

  const FactTable& facts_;
  bool is_partial_;
  Answers& answers_;
  std::optional<bool> has_other_names_;
};

}  // namespace crosscheck::storage
