#include "engine/eval/loops/passes.h"

#include <algorithm>
#include <utility>

#include "storage/values/collections.h"

namespace crosscheck::engine {

Passes::Passes(Scratch& scratch, const Values& values, const Domain& domain, const Frame& frame,
               Lanes lanes, ir::Word slot)
    : scratch_(scratch),
      values_(values),
      member_type_(domain.expr.type->member),
      range_starts_(domain.first.words),
      records_(domain.records),
      cursors_(scratch.take<Cursor>(lanes.size())),
      active_(scratch, lanes),
      variable_(scratch.take<Word>(frame.width)),
      local_(frame.locals[slot]),
      shadowed_(std::exchange(local_, variable_)) {
  if (records_ == nullptr) {
    start_values(domain);
  }
  if (records_ != nullptr) {
    for (std::size_t i = 0; i < lanes.size(); ++i) {
      cursors_[i] = {nullptr, records_[i].size()};
    }
  }
}

void Passes::start_values(const Domain& domain) {
  const Lanes lanes = active_.lanes();
  const Word* firsts = domain.first.words;
  if (member_type_ != nullptr) {
    for (std::size_t i = 0; i < lanes.size(); ++i) {
      values_.prefetch(firsts[std::min(i + 16, lanes.size() - 1)]);
      const std::span<const Word> members =
          domain.members != nullptr
              ? domain.members[i]
              : storage::members_of(*domain.expr.type, values_.words(firsts[i]));
      cursors_[i] = {members.data(), members.size()};
    }
  }
  if (member_type_ == nullptr) {
    for (std::size_t i = 0; i < lanes.size(); ++i) {
      const Word end = domain.second.words[i];
      cursors_[i] = {nullptr,
                     ir::as_integer(firsts[i]) < ir::as_integer(end) ? end - firsts[i] : 0};
    }
  }
  if (domain.first.faults != nullptr || domain.second.faults != nullptr) {
    for (std::size_t i = 0; i < lanes.size(); ++i) {
      cursors_[i].left = domain.fault(i) ? 0 : cursors_[i].left;
    }
  }
}

void Passes::order_by_content() {
  is_ordered_ = true;
  for (const Lane position : active_.positions()) {
    Cursor& cursor = cursors_[position];
    Word* sorted = scratch_.take<Word>(cursor.left);
    if (records_ == nullptr) {
      std::copy_n(cursor.member, cursor.left, sorted);
    } else {
      std::ranges::transform(records_[position], sorted, [&](storage::RecordId record) {
        return to_word(values_.world.corpus.requirements.content(record));
      });
      cursor.left =
          static_cast<std::uint64_t>(std::remove(sorted, sorted + cursor.left, 0) - sorted);
    }
    std::ranges::sort(sorted, sorted + cursor.left, {},
                      [&](Word member) { return fingerprint(member); });
    cursor.member = sorted;
  }
  records_ = nullptr;
}

bool Passes::next_record() {
  const storage::Requirements& requirements = values_.world.corpus.requirements;
  active_.keep_if([&](std::size_t i) {
    const scheduler::Records records = records_[active_.position_at[i]];
    std::uint64_t& left = cursors_[active_.position_at[i]].left;
    Word content = 0;
    while (content == 0 && left > 0) {
      content = to_word(requirements.content(records[records.size() - left--]));
    }
    variable_[active_.lane_at[i]] = content;
    return content != 0;
  });
  return active_.size > 0;
}

bool Passes::next() {
  if (records_ != nullptr) {
    return next_record();
  }

  Cursor* const cursors = cursors_;
  Word* const variable = variable_;
  const Lane* const positions = active_.position_at;
  const Lane* const lanes = active_.lane_at;
  active_.keep_if([=](std::size_t i) { return cursors[positions[i]].left > 0; });

  for (std::size_t i = 0, size = active_.size; i < size; ++i) {
    Cursor& cursor = cursors[positions[i]];
    variable[lanes[i]] =
        member_type_ != nullptr ? *cursor.member++ : range_starts_[positions[i]] + passes_;
    --cursor.left;
  }
  ++passes_;
  return active_.size > 0;
}

void Passes::stop(std::size_t position) {
  // Members with one fingerprint are in no lasting order, so they all get their pass.
  Cursor& cursor = cursors_[position];
  std::uint64_t tied = 0;
  if (is_ordered_ && cursor.left > 0) {
    const storage::Hash current = fingerprint(cursor.member[-1]);
    tied = static_cast<std::uint64_t>(
        std::partition_point(cursor.member, cursor.member + cursor.left,
                             [&](Word member) { return fingerprint(member) == current; }) -
        cursor.member);
  }
  cursor.left = tied;
}

/// Only records with an `id` field can link in cycles, where stopping early matters most.
storage::Hash Passes::fingerprint(Word member) const {
  if (member_type_->is(ir::TypeKind::string)) {
    return storage::hash_bytes(values_.text(member));
  }
  if (const ir::RecordType* record = member_type_->record; record != nullptr && record->id_field) {
    const storage::Column& ids =
        values_.world.corpus.tables[record->index].column(*record->id_field);
    return storage::hash_bytes(values_.text(ids[static_cast<storage::ContentId>(member)]));
  }
  return member_type_->is_number() || member_type_->is(ir::TypeKind::boolean) ? member : 0;
}

}  // namespace crosscheck::engine
