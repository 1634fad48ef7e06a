// A digest of the content that a rule reads of some requirements, along its paths of fields.
//
// Users keep these in their waivers, so the same content must give the same digest in every later
// version. It is made of names and values alone: no order of fields, sets or files enters it.
#pragma once

#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "engine/explain/reading.h"
#include "storage/corpus/corpus.h"

namespace crosscheck::engine {

class ContentDigest {
 public:
  ContentDigest(const storage::Corpus& corpus, const ir::Reads& reads)
      : corpus_(corpus), reads_(&reads) {}

  /// Of all of one record's content.
  static std::string of_whole(const storage::Corpus& corpus, const ir::RecordType& type,
                              ir::Word content);

  /// The next record of the tuple.
  void add_in_order(const ir::RecordType& type, ir::Word content);

  /// One that a loop over all of its type has met; each once, in any order.
  void add_match(const ir::RecordType& type, ir::Word content);

  /// 16 hexadecimal digits.
  std::string finish();

 private:
  explicit ContentDigest(const storage::Corpus& corpus) : corpus_(corpus) {}

  /// A value, and what is read of it.
  struct Seen {
    const ir::Type* type;
    Reading reading;
    ir::Word word;

    Seen part(const ir::Type& part_type, std::size_t index, ir::Word value) const {
      return {&part_type, reading.part(*type, index), value};
    }
    bool operator<(const Seen& other) const {
      return std::tie(type, reading, word) < std::tie(other.type, other.reading, other.word);
    }
  };

  std::string text_of(const Seen& value, std::size_t depth);
  std::string members_of(const Seen& collection, std::size_t depth);
  std::string fields_of(const Seen& record, std::size_t depth);
  std::string id_of(const Seen& record) const;

  const storage::Corpus& corpus_;
  const ir::Reads* reads_ = nullptr;
  std::string tuple_;
  std::multiset<std::string> matches_;

  // A record with an `id` field stands as its ID where it is linked, and has its fields by itself.
  std::set<Seen> identities_;
  std::vector<Seen> unread_;
  std::map<Seen, std::string> known_;
};

}  // namespace crosscheck::engine
