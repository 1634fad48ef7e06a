#include "storage/load/fill_contents.h"

#include <algorithm>

#include "storage/values/collections.h"

namespace crosscheck::storage {
namespace {

using ir::Type;
using ir::TypeKind;

constexpr Word dangling = std::numeric_limits<Word>::max();

/// A cell, and the row whose tape it is on.
struct Place {
  const Cell* cell;
  RowId row;
};

bool is_dangling(const Type& type, Word word) {
  return type.is(TypeKind::record) && word == dangling;
}

class Filler {
 public:
  explicit Filler(Corpus& corpus) : corpus_(corpus) {}

  std::vector<Word> words(const Type& type, std::span<const Place> places) {
    if (type.is_collection()) {
      return collections(type, places);
    }

    std::vector<Word> words(places.size());
    if (type.is(TypeKind::record)) {
      std::ranges::transform(places, words.begin(), [&](Place place) { return record(place); });
    } else if (type.is_number()) {
      std::ranges::transform(places, words.begin(),
                             [](Place place) { return tape::number(*place.cell); });
    } else {
      std::ranges::transform(places, words.begin(), [](Place place) { return *place.cell; });
    }
    return words;
  }

  bool saw_dangling_link = false;

 private:
  Word record(Place place) {
    if (*place.cell == 0) {
      return to_word(ContentId::null);
    }
    const RowId target = corpus_.target(place.row, *place.cell);
    saw_dangling_link |= target == RowId::none;
    return target == RowId::none ? dangling : to_word(corpus_.content(target));
  }

  /// Works out the members of all the collections together, and interns the collections together.
  std::vector<Word> collections(const Type& type, std::span<const Place> places) {
    std::vector<Place> member_places;
    std::vector<Place> value_places;
    for (const Place& place : places) {
      const std::span<const Cell> cells = tape::parts(type, *place.cell);
      const std::size_t count = tape::count(*place.cell);
      for (std::size_t i = 0; i < cells.size(); ++i) {
        (i < count ? member_places : value_places).push_back({&cells[i], place.row});
      }
    }
    const std::vector<Word> members = words(*type.member, member_places);
    const std::vector<Word> values =
        type.mapped != nullptr ? words(*type.mapped, value_places) : std::vector<Word>();

    std::vector<Word> packed(members.size() + values.size());
    std::vector<std::string_view> runs(places.size());
    Word* next = packed.data();
    for (std::size_t i = 0, first = 0; i < places.size(); ++i) {
      const std::size_t count = tape::count(*places[i].cell);
      std::span<Word> run(next, pack(type, members, values, first, count, next));
      run = run.first(canonicalize(type, run));
      runs[i] = bytes_of(run);
      next += run.size();
      first += count;
    }

    std::vector<ValueId> ids(places.size());
    corpus_.values.intern(runs, ids);
    std::vector<Word> result(places.size());
    std::ranges::transform(ids, result.begin(), [](ValueId id) { return to_word(id); });
    return result;
  }

  /// Copies one collection's members, then its values, but for the dangling. Returns the end.
  static Word* pack(const Type& type, std::span<const Word> members, std::span<const Word> values,
                    std::size_t first, std::size_t count, Word* target) {
    for (const std::span<const Word> source : {members, values}) {
      for (std::size_t i = first; i < first + count && !source.empty(); ++i) {
        if (!is_dangling(*type.member, members[i]) &&
            (values.empty() || !is_dangling(*type.mapped, values[i]))) {
          *target++ = source[i];
        }
      }
    }
    return target;
  }

  Corpus& corpus_;
};

}  // namespace

std::vector<Hash> fill_contents(Corpus& corpus, std::span<const RowId> rows, ContentId first,
                                std::atomic<bool>& saw_dangling_link) {
  const ir::RecordType& type = corpus.type_of(rows.front());
  Filler filler(corpus);
  std::vector<Hash> hashes(rows.size());

  std::vector<Place> places(rows.size());
  std::ranges::transform(rows, places.begin(), [&](RowId row) {
    return Place{&corpus.tape[corpus.row(row).cells], row};
  });

  for (std::size_t field = 0; field < type.fields.size(); ++field) {
    for (Place& place : places) {
      ++place.cell;
    }
    const Type& field_type = *type.fields[field].type;
    std::vector<Word> words = filler.words(field_type, places);
    if (field_type.is(TypeKind::record)) {
      std::ranges::replace(words, dangling, to_word(ContentId::null));
    }
    std::ranges::transform(hashes, words, hashes.begin(), hash_combine);
    corpus.tables[type.index].column(field).store(first, words);
  }

  if (filler.saw_dangling_link) {
    saw_dangling_link = true;
  }
  return hashes;
}

}  // namespace crosscheck::storage
