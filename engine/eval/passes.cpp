#include "engine/eval/passes.h"

#include <algorithm>
#include <utility>

#include "storage/values/collections.h"

namespace crosscheck::engine {

Passes::Passes(Scratch& scratch, const Values& values, const Domain& domain, const Frame& frame,
               Lanes lanes, ir::Word slot)
    : scratch_(scratch),
      values_(values),
      member_type_(domain.expr.type->member),
      cursors_(scratch.take<Cursor>(lanes.size())),
      active_(scratch, lanes),
      variable_(scratch.take<Word>(frame.width)),
      local_(frame.locals[slot]),
      shadowed_(std::exchange(local_, variable_)) {
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    const Word first = domain.first.words[i];
    if (member_type_ != nullptr) {
      const std::span<const Word> members =
          storage::members_of(*domain.expr.type, values.words(first));
      cursors_[i] = {members.data(), 0, members.size()};
    } else {
      const Word end = domain.second.words[i];
      cursors_[i] = {nullptr, first, ir::as_integer(first) < ir::as_integer(end) ? end - first : 0};
    }
    cursors_[i].left = domain.fault(i) ? 0 : cursors_[i].left;
  }
}

void Passes::order_by_content() {
  is_ordered_ = true;
  for (const Lane position : active_.positions()) {
    Cursor& cursor = cursors_[position];
    Word* sorted = scratch_.take<Word>(cursor.left);
    std::copy_n(cursor.member, cursor.left, sorted);
    std::ranges::sort(sorted, sorted + cursor.left, {},
                      [&](Word member) { return fingerprint(member); });
    cursor.member = sorted;
  }
}

bool Passes::next() {
  active_.keep_if([&](std::size_t i) { return cursors_[active_.position_at[i]].left > 0; });
  for (std::size_t i = 0; i < active_.size; ++i) {
    Cursor& cursor = cursors_[active_.position_at[i]];
    variable_[active_.lane_at[i]] = member_type_ != nullptr ? *cursor.member++ : cursor.number++;
    --cursor.left;
  }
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
