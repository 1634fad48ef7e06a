#include "storage/readers/json/shortcut.h"

#include <bit>
#include <cstdint>

#include "storage/values/short_bytes.h"

namespace crosscheck::storage::json {
namespace {

using ir::TypeKind;

constexpr std::size_t deepest = 16;
constexpr std::size_t max_fields = 64;
constexpr std::size_t longest_key = 64;  // which the padding covers
constexpr std::size_t max_digits = 18;   // which cannot overflow

/// The first quote, backslash or control character, found eight bytes at a time.
const char* end_of_plain_text(const char* at) {
  static_assert(std::endian::native == std::endian::little);
  constexpr std::uint64_t ones = 0x0101010101010101;
  const auto below = [](std::uint64_t bytes, std::uint64_t limit) {
    return (bytes - ones * limit) & ~bytes & (ones << 7U);
  };
  for (;; at += sizeof ones) {
    const auto bytes = detail::load<std::uint64_t>(at);
    if (const std::uint64_t found =
            below(bytes ^ (ones * '"'), 1) | below(bytes ^ (ones * '\\'), 1) | below(bytes, ' ')) {
      return at + std::countr_zero(found) / 8;
    }
  }
}

/// How many elements the array has whose first is at `at`, if it is sound and has no escapes; else
/// any number.
std::size_t count_elements(const char* at) {
  std::size_t count = 1;
  for (std::size_t depth = 1; depth > 0 && *at != '\0'; ++at) {
    if (*at == '"') {
      at = end_of_plain_text(at + 1);
      if (*at != '"') {
        break;
      }
    }
    depth += *at == '[' || *at == '{' ? 1 : 0;
    depth -= *at == ']' || *at == '}' ? 1 : 0;
    count += *at == ',' && depth == 1 ? 1 : 0;
  }
  return count;
}

}  // namespace

inline char Shortcut::peek() {
  while (static_cast<unsigned char>(*at_) <= ' ' &&
         (*at_ == ' ' || *at_ == '\n' || *at_ == '\r' || *at_ == '\t')) {
    ++at_;
  }
  return *at_;
}

inline bool Shortcut::accept(char symbol) {
  if (*at_ != symbol && peek() != symbol) {
    return false;
  }
  ++at_;
  return true;
}

inline bool Shortcut::accept(std::string_view word) {
  if (!starts_with_bytes(at_, word)) {
    return false;
  }
  at_ += word.size();
  return true;
}

/// The rest of a key, after its opening quote.
inline bool Shortcut::accept_key(std::string_view name) {
  if (name.size() >= longest_key || at_[name.size()] != '"' || !accept(name)) {
    return false;
  }
  ++at_;
  return true;
}

inline bool Shortcut::string(std::string_view& text) {
  if (!accept('"')) {
    return false;
  }
  const char* end = end_of_plain_text(at_);
  text = {at_, end};
  at_ = end + 1;
  return *end == '"';
}

bool Shortcut::read(std::size_t& offset) {
  at_ = text_.data() + offset;
  const RowBuilder::Mark mark = row_builder_.mark();
  RowBuilder::RowIndex row = 0;
  if (!record(nullptr, 0, row)) {
    row_builder_.rewind(mark);
    return false;
  }
  offset = this->offset();
  return true;
}

/// `type` is null for an outermost record.
bool Shortcut::record(const ir::RecordType* type, std::size_t depth, RowBuilder::RowIndex& row) {
  const std::size_t begin = offset();
  const bool is_outermost = type == nullptr;
  std::optional<std::string_view> id;
  std::optional<std::string_view> sentence;
  ++at_;
  if (depth > deepest || !header(type, id, sentence) || type == nullptr || (is_outermost && !id)) {
    return false;
  }

  row = row_builder_.add_record(*type, id, {begin, begin});
  if (!fields(*type, row, depth)) {
    return false;
  }
  row_builder_.set_end(row, offset());
  if (sentence) {
    row_builder_.set_sentence(row, *sentence);
  }
  return true;
}

/// Stops at the first field, so a record without one is left to the decoder.
bool Shortcut::header(const ir::RecordType*& type, std::optional<std::string_view>& id,
                      std::optional<std::string_view>& sentence) {
  std::optional<std::string_view> name;
  while (peek() == '"' && at_[2] == '"' && (at_[1] == '#' || at_[1] == '*' || at_[1] == ':')) {
    std::optional<std::string_view>& slot = at_[1] == '#' ? id : (at_[1] == '*' ? name : sentence);
    at_ += 3;
    if (slot || !accept(':') || !string(slot.emplace()) || !accept(',')) {
      return false;
    }
  }

  if (!name) {
    return true;
  }
  if (last_named_ == nullptr || !same_bytes(last_named_->name, *name)) {
    last_named_ = model_.find_record(*name);
  }
  type = type == nullptr || type == last_named_ ? last_named_ : nullptr;
  return true;
}

bool Shortcut::fields(const ir::RecordType& type, RowBuilder::RowIndex row, std::size_t depth) {
  const std::size_t count = type.fields.size();
  std::uint64_t seen = 0;
  std::size_t index = 0;
  do {
    if (!accept('"')) {
      return false;
    }

    // Records tend to list their fields in one order, so the search goes on from the last hit.
    std::size_t tried = 0;
    for (; tried < count && !accept_key(type.fields[index].name); ++tried) {
      index = index + 1 < count ? index + 1 : 0;
    }
    if (tried == count || index >= max_fields || (seen >> index & 1U) != 0 ||
        type.id_field == index || !accept(':')) {
      return false;
    }
    seen |= std::uint64_t{1} << index;

    // A field that is named like its record's type may be another spelling of a link or record.
    if (same_bytes(type.fields[index].name, type.name) ||
        !((peek() == 'n' && accept("null")) ||
          value(*type.fields[index].type, row_builder_.field(row, index), row, depth))) {
      return false;
    }
    index = index + 1 < count ? index + 1 : 0;
  } while (accept(','));
  return accept('}');
}

bool Shortcut::value(const ir::Type& type, RowBuilder::CellIndex cell, RowBuilder::RowIndex row,
                     std::size_t depth) {
  std::string_view text;
  switch (type.kind) {
    case TypeKind::boolean:
      row_builder_.set_boolean(cell, *at_ == 't');
      return accept("true") || accept("false");
    case TypeKind::integer:
      return integer(cell);
    case TypeKind::list:
    case TypeKind::set:
      return sequence(type, cell, row, depth);
    case TypeKind::string:
    case TypeKind::record:
      break;
    default:
      return false;
  }

  if (RowBuilder::RowIndex nested = 0; type.record != nullptr && *at_ == '{') {
    const bool is_read = record(type.record, depth + 1, nested);
    if (is_read) {
      row_builder_.set_nested(cell, row, nested);
    }
    return is_read;
  }
  if (!string(text)) {
    return false;
  }
  if (type.record != nullptr) {
    row_builder_.set_link(cell, *type.record, text);
  } else {
    row_builder_.set_string_view(cell, text);
  }
  return true;
}

bool Shortcut::sequence(const ir::Type& type, RowBuilder::CellIndex cell, RowBuilder::RowIndex row,
                        std::size_t depth) {
  if (!accept('[')) {
    return false;
  }
  if (accept(']')) {
    return true;
  }

  // Members lie side by side, so strings and links, which add nothing to the tape, are taken as
  // they come. For any others the members are counted first.
  const bool is_flat = peek() == '"';
  const std::size_t count = is_flat ? 1 : count_elements(at_);
  const RowBuilder::CellIndex first = row_builder_.set_collection(cell, type, count);
  for (std::size_t i = 0; depth < deepest && (is_flat ? peek() == '"' : i < count); ++i) {
    if (is_flat && i > 0) {
      row_builder_.add_member(cell);
    }
    peek();
    if (!value(*type.member, static_cast<RowBuilder::CellIndex>(first + i), row, depth + 1)) {
      return false;
    }
    if (!accept(',')) {
      return accept(']') && (is_flat || i + 1 == count);
    }
  }
  return false;
}

bool Shortcut::integer(RowBuilder::CellIndex cell) {
  const bool is_negative = *at_ == '-';
  at_ += is_negative ? 1 : 0;
  const char* first = at_;
  std::int64_t magnitude = 0;
  for (; *at_ >= '0' && *at_ <= '9' && at_ < first + max_digits; ++at_) {
    magnitude = 10 * magnitude + (*at_ - '0');
  }
  row_builder_.set_number(cell, ir::from_integer(is_negative ? -magnitude : magnitude));
  return at_ > first && (*first != '0' || (at_ == first + 1 && !is_negative));
}

}  // namespace crosscheck::storage::json
