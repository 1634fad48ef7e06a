#include "engine/eval/values/links.h"

#include <algorithm>
#include <utility>

#include "storage/values/collections.h"

namespace crosscheck::engine {
namespace {

bool is_set(const std::vector<bool>& bits, ir::Word index) {
  return index < bits.size() && bits[index];
}

void set(std::vector<bool>& bits, std::size_t index, bool value) {
  if (index >= bits.size()) {
    bits.resize(2 * index + 1);
  }
  bits[index] = value;
}

}  // namespace

Links::Links(const storage::Corpus& corpus, const ir::RecordType& type,
             std::vector<std::size_t> fields)
    : corpus_(corpus),
      type_(type),
      fields_(std::move(fields)),
      components_([this](std::uint32_t record,
                         std::vector<std::uint32_t>& targets) { add_targets(record, targets); },
                  [this](std::span<const std::uint32_t> records, bool is_cyclic) {
                    for (const std::uint32_t record : records) {
                      set(is_on_cycle_, record, is_cyclic);
                    }
                  }) {}

void Links::add_targets(std::uint32_t record, std::vector<std::uint32_t>& targets) const {
  for (const std::size_t field : fields_) {
    const ir::Type& held = *type_.fields[field].type;
    const ir::Word value = corpus_.tables[type_.index].column(field)[storage::ContentId{record}];
    const std::span<const ir::Word> linked =
        held.is_collection() ? storage::members_of(held, storage::words_of(corpus_.values.bytes(
                                                             static_cast<storage::ValueId>(value))))
                             : std::span(&value, 1);
    for (const ir::Word target : linked) {
      if (target != 0) {
        targets.push_back(static_cast<std::uint32_t>(target));
      }
    }
  }
}

bool Links::reaches(ir::Word from, ir::Word to) {
  if (from == to) {
    components_.start_at(static_cast<std::uint32_t>(from));
    return is_set(is_on_cycle_, from);
  }
  walk_from(from, to);
  return is_set(is_seen_, to);
}

std::span<const std::uint32_t> Links::reachable(ir::Word from) {
  walk_from(from, 0);
  return std::span(queue_).subspan(1);
}

void Links::walk_from(ir::Word from, ir::Word wanted) {
  if (std::exchange(origin_, from) != from) {
    for (const std::uint32_t record : queue_) {
      set(is_seen_, record, false);
    }
    queue_.assign(1, static_cast<std::uint32_t>(from));
    expanded_ = 0;
  }

  while (expanded_ < queue_.size() && !is_set(is_seen_, wanted)) {
    targets_.clear();
    add_targets(queue_[expanded_++], targets_);
    for (const std::uint32_t target : targets_) {
      if (!is_set(is_seen_, target)) {
        set(is_seen_, target, true);
        queue_.push_back(target);
      }
    }
  }
}

}  // namespace crosscheck::engine
