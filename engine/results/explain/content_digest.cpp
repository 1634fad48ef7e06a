#include "engine/results/explain/content_digest.h"

#include <algorithm>

#include <fmt/format.h>

namespace crosscheck::engine {
namespace {

constexpr std::size_t max_depth = 1000;

std::string short_digest(std::string_view text) {
  return fmt::format("{:016x}", storage::digest_of(text).low);
}

}  // namespace

std::string ContentDigest::of_whole(const storage::Corpus& corpus, const ir::RecordType& type,
                                    ir::Word content) {
  return ContentDigest(corpus).text_of({&type.type, {.is_whole = true}, content}, 0);
}

void ContentDigest::add_in_order(const ir::RecordType& type, ir::Word content) {
  tuple_ += text_of({&type.type, {reads_->root(type)}, content}, 0) + ',';
}

void ContentDigest::add_match(const ir::RecordType& type, ir::Word content) {
  matches_.insert(text_of({&type.type, {reads_->root(type)}, content}, 0));
}

std::string ContentDigest::finish() {
  std::set<std::string> linked;
  while (!unread_.empty()) {
    const ReadWord record = unread_.back();
    unread_.pop_back();
    if (const std::string fields = fields_of(record, 0); !fields.empty()) {
      linked.insert(fmt::format("{}({})", id_of(record), fields));
    }
  }
  return short_digest(
      fmt::format("{};{};{}", tuple_, fmt::join(matches_, ","), fmt::join(linked, ",")));
}

std::string ContentDigest::id_of(const ReadWord& record) const {
  const ir::RecordType& type = *record.type->record;
  const ir::Word id = corpus_.tables[type.index].column(
      *type.id_field)[static_cast<storage::ContentId>(record.stored)];
  return '@' + short_digest(corpus_.values.bytes(static_cast<storage::ValueId>(id)));
}

std::string ContentDigest::text_of(const ReadWord& value, std::size_t depth) {
  if (!value.reading.reads_anything() || value.stored == 0 || depth > max_depth) {
    return {};
  }
  if (value.type->is(ir::TypeKind::string) || value.type->is(ir::TypeKind::any)) {
    return short_digest(corpus_.values.bytes(static_cast<storage::ValueId>(value.stored)));
  }
  if (value.type->is_collection()) {
    return members_of(value, depth);
  }
  if (value.type->record == nullptr) {
    return std::to_string(value.stored);
  }

  if (value.type->record->id_field) {
    if (identities_.insert(value).second) {
      unread_.push_back(value);
    }
    return id_of(value);
  }
  auto known = known_.find(value);
  if (known == known_.end()) {
    known = known_.emplace(value, short_digest(fields_of(value, depth + 1))).first;
  }
  return known->second;
}

std::string ContentDigest::members_of(const ReadWord& collection, std::size_t depth) {
  const ir::Type& type = *collection.type;
  const std::size_t count = walk_.count_members(type, collection.stored);
  std::vector<std::string> members;
  for (std::size_t i = 0; i < count; ++i) {
    members.push_back(text_of(walk_.part(collection, i), depth));
    if (type.mapped != nullptr) {
      members.back() += ':' + text_of(walk_.part(collection, count + i), depth);
    }
  }
  if (!type.is(ir::TypeKind::list)) {
    std::ranges::sort(members);
  }
  return fmt::format("[{}]", fmt::join(members, ","));
}

/// A field that is empty counts as absent, so that adding one to the model changes nothing.
std::string ContentDigest::fields_of(const ReadWord& record, std::size_t depth) {
  const ir::RecordType& type = *record.type->record;
  std::set<std::string> fields;
  walk_.for_each_read_part(record, [&](std::size_t field, const ReadWord& part) {
    if (const std::string text = text_of(part, depth); !text.empty()) {
      fields.insert(type.fields[field].name + '=' + text);
    }
  });
  return fmt::to_string(fmt::join(fields, ","));
}

}  // namespace crosscheck::engine
