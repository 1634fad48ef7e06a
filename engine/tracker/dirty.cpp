#include "engine/tracker/dirty.h"

#include <algorithm>
#include <compare>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include <boost/container_hash/hash.hpp>
#include <boost/unordered/unordered_flat_map.hpp>

#include "engine/check/read_walk.h"

namespace crosscheck::engine {
namespace {

using ir::ReadNode;
using ir::Word;
using storage::RowId;

/// Whether each of `firsts` matches one of `seconds` that no earlier one has taken.
template <class Match>
bool pair_up(std::span<const std::size_t> firsts, std::vector<std::size_t> seconds, Match match) {
  for (const std::size_t i : firsts) {
    const auto partner = std::ranges::find_if(seconds, [&](std::size_t j) { return match(i, j); });
    if (partner == seconds.end()) {
      return false;
    }
    seconds.erase(partner);
  }
  return true;
}

/// Tells whether two values look the same to a rule. Where finding out would take long, the answer
/// is no, which only costs a recheck. Both values have the same type and reading.
class Comparison {
 public:
  explicit Comparison(const storage::Corpus& corpus) : walk_(corpus) {}

  bool looks_same(const ReadWord& a, const ReadWord& b, std::size_t depth = 0) {
    if (a.stored == b.stored || !a.reading.reads_anything()) {
      return true;
    }
    if (a.reading.is_compared() || a.stored == 0 || b.stored == 0 || depth > max_depth) {
      return false;
    }
    if (a.type->is_collection()) {
      return collections_look_same(a, b, depth + 1);
    }
    if (a.type->record == nullptr || a.type->record->id_field) {
      return false;
    }
    if (depth == 0) {
      return fields_look_same(a, b, 1);
    }

    const std::tuple question(a.reading.node, a.stored, b.stored);
    if (const auto known = answers_.find(question); known != answers_.end()) {
      return known->second;
    }
    const bool answer = fields_look_same(a, b, depth + 1);
    answers_.emplace(question, answer);
    return answer;
  }

  bool fields_look_same(const ReadWord& a, const ReadWord& b, std::size_t depth) {
    bool are_same = true;
    walk_.for_each_read_part(a, [&](std::size_t field, const ReadWord& part) {
      are_same = are_same && looks_same(part, walk_.part(b, field), depth);
    });
    return are_same;
  }

 private:
  static constexpr std::size_t max_depth = 1000;
  static constexpr std::size_t max_changed_members = 64;

  /// A changed member of a set or map has another word and so another place: it needs a partner.
  bool collections_look_same(const ReadWord& a, const ReadWord& b, std::size_t depth) {
    const std::size_t count = walk_.count_members(*a.type, a.stored);
    if (count != walk_.count_members(*b.type, b.stored)) {
      return false;
    }
    const auto match = [&](std::size_t i, std::size_t j) {
      return looks_same(walk_.part(a, i), walk_.part(b, j), depth) &&
             (a.type->mapped == nullptr ||
              looks_same(walk_.part(a, count + i), walk_.part(b, count + j), depth));
    };

    std::vector<std::size_t> lone_a;
    std::vector<std::size_t> lone_b;
    for (std::size_t i = 0, j = 0; i < count || j < count;) {
      // The side that has run out counts as the greater.
      const std::strong_ordering order =
          i < count && j < count ? walk_.part(a, i).stored <=> walk_.part(b, j).stored : i <=> j;
      if (std::is_eq(order) || a.type->is(ir::TypeKind::list)) {
        if (!match(i++, j++)) {
          return false;
        }
      } else if (std::is_lt(order)) {
        lone_a.push_back(i++);
      } else {
        lone_b.push_back(j++);
      }
    }

    return lone_a.size() <= max_changed_members && pair_up(lone_a, std::move(lone_b), match);
  }

  ReadWalk walk_;
  boost::unordered_flat_map<std::tuple<const ReadNode*, Word, Word>, bool> answers_;
};

/// Follows the paths that a rule reads backwards, from a record to the requirements that reach it.
class BackwardSearch {
 public:
  BackwardSearch(const ir::Reads& reads, const storage::Corpus& corpus,
                 const storage::Referrers& referrers)
      : reads_(reads), corpus_(corpus), referrers_(referrers) {
    for (const ReadNode* node : reads.nodes()) {
      if (node->type->record == nullptr) {
        continue;
      }
      for (std::size_t field = 0; field < node->parts.size(); ++field) {
        add_way(node->parts[field], {node, field});
      }
    }
  }

  /// The record looks different to a reader that has come to `node`.
  void start_at(RowId row, const ReadNode* node) {
    if (seen_.emplace(row, node).second) {
      pending_.emplace_back(row, node);
    }
  }

  void run(std::vector<storage::RecordId>& dirty) {
    while (!pending_.empty()) {
      const auto [row, node] = pending_.back();
      pending_.pop_back();

      const storage::LabelId label = corpus_.row(row).label;
      if (node == reads_.root(corpus_.type_of(row)) && corpus_.is_owner(row)) {
        dirty.push_back(corpus_.requirements.find(label, corpus_.labels).value());
      }
      if (ways_.contains(node) && corpus_.row(row).is_nested != 0) {
        search_entry(row, row, node);
      }
      if (ways_.contains(node) && corpus_.is_owner(row)) {
        referrers_.for_each(corpus_, label, [&, row = row, node = node](RowId entry) {
          search_entry(entry, row, node);
        });
      }
    }
  }

 private:
  /// Through a field of a record.
  using Way = std::pair<const ReadNode*, std::size_t>;

  void add_way(const ReadNode* to, Way way) {
    if (to != nullptr && to->type->is_collection()) {
      add_way(to->parts[0], way);
      add_way(to->parts[1], way);
    } else if (to != nullptr) {
      ways_.emplace(to, way);
    }
  }

  void search_entry(RowId within, RowId target, const ReadNode* node) {
    const auto [first, last] = ways_.equal_range(node);
    corpus_.entry_of(within).for_each([&, first = first, last = last](RowId row) {
      corpus_.for_each_reference(row, [&](std::size_t field, storage::Cell cell) {
        if (corpus_.target(row, cell) != target) {
          return;
        }
        for (auto way = first; way != last; ++way) {
          if (way->second.first->type->record == &corpus_.type_of(row) &&
              way->second.second == field) {
            start_at(row, way->second.first);
          }
        }
      });
    });
  }

  const ir::Reads& reads_;
  const storage::Corpus& corpus_;
  const storage::Referrers& referrers_;
  std::multimap<const ReadNode*, Way> ways_;  // that lead to each node
  std::set<std::pair<RowId, const ReadNode*>> seen_;
  std::vector<std::pair<RowId, const ReadNode*>> pending_;
};

}  // namespace

std::vector<storage::RecordId> find_dirty(const ir::Reads& reads, const storage::Corpus& corpus,
                                          const storage::Referrers& referrers,
                                          const storage::Propagated& changes) {
  Comparison comparison(corpus);
  std::vector<storage::RecordId> dirty;
  for (const storage::RequirementChange& change : changes.requirements) {
    const ir::RecordType& type = *corpus.types[change.type];
    const Reading reading{reads.root(type)};
    if (!comparison.looks_same({&type.type, reading, to_word(change.before)},
                               {&type.type, reading, to_word(change.after)})) {
      dirty.push_back(change.record);
    }
  }

  BackwardSearch search(reads, corpus, referrers);
  for (const auto& [row, before] : changes.revisions) {
    for (const ReadNode* node : reads.nodes()) {
      if (node->type->record == &corpus.type_of(row) &&
          !comparison.fields_look_same({node->type, {node}, to_word(before)},
                                       {node->type, {node}, to_word(corpus.content(row))}, 1)) {
        search.start_at(row, node);
      }
    }
  }
  search.run(dirty);

  std::ranges::sort(dirty);
  dirty.erase(std::ranges::unique(dirty).begin(), dirty.end());
  return dirty;
}

}  // namespace crosscheck::engine
