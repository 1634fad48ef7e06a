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

#include "engine/check/read_walk.h"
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

  struct Precedes {
    bool operator()(const ReadWord& a, const ReadWord& b) const {
      return std::tie(a.type, a.reading, a.stored) < std::tie(b.type, b.reading, b.stored);
    }
  };

  std::string text_of(const ReadWord& value, std::size_t depth);
  std::string members_of(const ReadWord& collection, std::size_t depth);
  std::string fields_of(const ReadWord& record, std::size_t depth);
  std::string id_of(const ReadWord& record) const;

  const storage::Corpus& corpus_;
  ReadWalk walk_{corpus_};
  const ir::Reads* reads_ = nullptr;
  std::string tuple_;
  std::multiset<std::string> matches_;

  // A record with an `id` field stands as its ID where it is linked, and has its fields by itself.
  std::set<ReadWord, Precedes> identities_;
  std::vector<ReadWord> unread_;
  std::map<ReadWord, std::string, Precedes> known_;
};

}  // namespace crosscheck::engine
