#include "storage/values/table.h"

#include <algorithm>
#include <cassert>

namespace crosscheck::storage {
namespace {

std::size_t width_of(const ir::Type& type) {
  if (type.is(ir::TypeKind::boolean)) {
    return 1;
  }
  return type.is_number() ? sizeof(Word) : sizeof(std::uint32_t);
}

template <class Stored>
void narrow(std::span<const Word> words, std::uint8_t* target) {
  std::ranges::transform(words, reinterpret_cast<Stored*>(target),
                         [](Word word) { return static_cast<Stored>(word); });
}

}  // namespace

Column::Column(const ir::Type& type) : width_(width_of(type)) {}

void Column::store(ContentId first, std::span<const Word> words) {
  std::uint8_t* target = bytes_.data() + to_word(first) * width_;
  visit([&]<class Stored>(const Stored*) { narrow<Stored>(words, target); });
}

Table::Table(const ir::RecordType& type, Pool& values) {
  for (const ir::Field& field : type.fields) {
    columns_.emplace_back(*field.type);
  }

  reserve(1);
  const ContentId null = allocate(1);
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    const ir::Field& field = type.fields[i];
    const Word word = field.default_text.empty() ? field.default_word
                                                 : to_word(values.intern(field.default_text));
    columns_[i].store(null, {&word, 1});
  }
}

void Table::reserve(std::size_t rows) {
  for (Column& column : columns_) {
    column.grow_to(rows_ + rows);
  }
}

ContentId Table::allocate(std::size_t rows) {
  return ContentId{rows_.fetch_add(static_cast<std::uint32_t>(rows), std::memory_order_relaxed)};
}

void Table::intern(ContentId first, std::span<const Hash> hashes, std::span<ContentId> contents) {
  assert(to_word(first) + hashes.size() <= distinct_.capacity());
  for (std::size_t i = 0; i < hashes.size(); ++i) {
    distinct_.prefetch(hashes[std::min(i + InternTable::prefetch_distance, hashes.size() - 1)]);
    const auto row = static_cast<std::uint32_t>(to_word(first) + i);
    contents[i] = ContentId{distinct_.intern(
        hashes[i],
        [&](std::uint32_t known) { return same_fields(ContentId{known}, ContentId{row}); },
        [row] { return row; })};
  }
}

void Table::swap_fields(ContentId a, ContentId b) {
  for (Column& column : columns_) {
    const Word of_a = column[a];
    const Word of_b = column[b];
    column.store(a, {&of_b, 1});
    column.store(b, {&of_a, 1});
  }
}

void Table::persist(Archive& archive) {
  archive(distinct_, rows_);
  for (Column& column : columns_) {
    archive(column);
  }
}

bool Table::same_fields(ContentId a, ContentId b) const {
  return std::ranges::all_of(columns_,
                             [=](const Column& column) { return column[a] == column[b]; });
}

}  // namespace crosscheck::storage
