#include "storage/load/fill_contents.h"

#include <algorithm>
#include <memory>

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
    // Many are empty, and those are done already.
    std::vector<std::uint32_t> filled(places.size());
    std::size_t count = 0;
    std::size_t total = 0;
    for (std::size_t i = 0; i < places.size(); ++i) {
      filled[count] = static_cast<std::uint32_t>(i);
      count += *places[i].cell != 0 ? 1 : 0;
      total += tape::count(*places[i].cell);
    }
    filled.resize(count);

    const std::vector<Word> members = parts(*type.member, places, filled, total, false);
    const std::vector<Word> values = type.mapped != nullptr
                                         ? parts(*type.mapped, places, filled, total, true)
                                         : std::vector<Word>();

    std::vector<Word> packed(members.size() + values.size());
    std::vector<std::string_view> runs(count);
    Word* next = packed.data();
    for (std::size_t i = 0, first = 0; i < count; ++i) {
      const std::size_t size = tape::count(*places[filled[i]].cell);
      std::span<Word> run(next, pack(type, members, values, first, size, next));
      run = run.first(canonicalize(type, run));
      runs[i] = bytes_of(run);
      next += run.size();
      first += size;
    }

    std::vector<ValueId> ids(count);
    corpus_.values.intern(runs, ids);
    std::vector<Word> result(places.size());
    for (std::size_t i = 0; i < count; ++i) {
      result[filled[i]] = to_word(ids[i]);
    }
    return result;
  }

  /// The `total` members, or values of maps, of the collections at the `filled` places.
  std::vector<Word> parts(const Type& type, std::span<const Place> places,
                          std::span<const std::uint32_t> filled, std::size_t total,
                          bool takes_values) {
    const auto inner = std::make_unique_for_overwrite<Place[]>(total);
    Place* next = inner.get();
    for (const std::uint32_t i : filled) {
      const auto [cell, row] = places[i];
      const std::size_t size = tape::count(*cell);
      const Cell* first = cell + *cell + 1 + (takes_values ? size : 0);
      for (std::size_t part = 0; part < size; ++part) {
        *next++ = {first + part, row};
      }
    }
    return words(type, {inner.get(), total});
  }

  /// Copies one collection's members, then its values, but for the dangling. Returns the end.
  static Word* pack(const Type& type, std::span<const Word> members, std::span<const Word> values,
                    std::size_t first, std::size_t count, Word* target) {
    if (values.empty()) {
      for (const Word member : members.subspan(first, count)) {
        *target = member;
        target += is_dangling(*type.member, member) ? 0 : 1;
      }
      return target;
    }
    for (const std::span<const Word> source : {members, values}) {
      for (std::size_t i = first; i < first + count; ++i) {
        if (!is_dangling(*type.member, members[i]) && !is_dangling(*type.mapped, values[i])) {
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
