#include "engine/check/machines/requirement_set.h"

#include <array>
#include <map>

#include "ir/core/any/any.h"
#include "storage/values/collections.h"

namespace crosscheck::engine {
namespace {

using ir::TypeKind;
using ir::Word;
using storage::RowId;

class Converter {
 public:
  Converter(const storage::Corpus& corpus, storage::Portable& parts)
      : corpus_(corpus), parts_(parts) {}

  /// A null link gives the struct of the type's defaults.
  Word record(RowId row, const ir::RecordType& from, const ir::Type& to) {
    if (to.is(TypeKind::string)) {
      const bool has_label = row != RowId::none && corpus_.row(row).label != storage::LabelId::none;
      return has_label
                 ? parts_.add(corpus_.text(corpus_.row(row).label).substr(from.name.size() + 1))
                 : 0;
    }

    std::vector<Word> fields;
    for (std::size_t i = 0; i < to.parts->names.size(); ++i) {
      const std::optional<std::uint32_t> index = from.find_field(to.parts->names[i]);
      fields.push_back(index ? field(row, from, *index, *to.parts->types[i])
                             : record(row, from, ir::string_type));
    }
    return parts_.add(fields);
  }

 private:
  Word field(RowId row, const ir::RecordType& record, std::size_t index, const ir::Type& to) {
    const ir::Type& from = *record.fields[index].type;
    if (!from.holds_records()) {
      const storage::ContentId content =
          row == RowId::none ? storage::ContentId::null : corpus_.content(row);
      return plain(corpus_.tables[record.index].column(index)[content], from);
    }

    const storage::Cell none = 0;
    const storage::Cell& cell = row == RowId::none ? none : corpus_.field_cell(row, index);
    if (from.record != nullptr) {
      return linked(cell == 0 ? RowId::none : corpus_.target(row, cell), *from.record, to);
    }
    const ir::Type& member = from.is(TypeKind::list) ? *to.member->parts->types[1] : *to.member;
    std::vector<Word> members;
    for (const storage::Cell link :
         cell == 0 ? std::span<const storage::Cell>() : storage::tape::parts(from, cell)) {
      const Word target =
          linked(link == 0 ? RowId::none : corpus_.target(row, link), *from.member->record, member);
      members.push_back(from.is(TypeKind::list) ? pair(members.size() + 1, target) : target);
    }
    return parts_.add(members);
  }

  Word linked(RowId row, const ir::RecordType& from, const ir::Type& to) {
    const std::tuple key(row, &from, &to);
    const auto known = linked_.find(key);
    return known != linked_.end() ? known->second : linked_[key] = record(row, from, to);
  }

  Word plain(Word value, const ir::Type& from) {
    const auto bytes = [&] { return corpus_.values.bytes(static_cast<storage::ValueId>(value)); };
    if (!from.is_collection()) {
      return from.is(TypeKind::any) ? parts_.add(ir::to_json(ir::Any(bytes()))) : value;
    }
    const std::span<const Word> words = storage::words_of(bytes());
    const std::size_t count = storage::members_of(from, words).size();
    std::vector<Word> members;
    for (std::size_t i = 0; i < count; ++i) {
      const Word member = plain(words[i], *from.member);
      if (from.mapped != nullptr) {
        members.push_back(pair(member, plain(words[count + i], *from.mapped)));
      } else {
        members.push_back(from.is(TypeKind::list) ? pair(i + 1, member) : member);
      }
    }
    return parts_.add(members);
  }

  Word pair(Word first, Word second) { return parts_.add(std::array{first, second}); }

  const storage::Corpus& corpus_;
  storage::Portable& parts_;
  std::map<std::tuple<RowId, const ir::RecordType*, const ir::Type*>, Word> linked_;
};

}  // namespace

Word requirement_set(const storage::Corpus& corpus, const ir::Global& global,
                     storage::Portable& parts) {
  const ir::RecordType& type = *corpus.model->find_record(global.name);
  const storage::Requirements& requirements = corpus.requirements;
  Converter converter(corpus, parts);
  std::vector<Word> members;
  const auto add = [&](storage::RecordId record) {
    if (requirements.exists(record)) {
      members.push_back(
          converter.record(corpus.owner(requirements.label(record)), type, *global.type->member));
    }
  };

  const auto& [loaded, appended] = requirements.of_type[type.index];
  for (std::uint32_t number = loaded.begin; number < loaded.end; ++number) {
    add(storage::RecordId{number});
  }
  std::ranges::for_each(appended, add);
  return parts.add(members);
}

}  // namespace crosscheck::engine
