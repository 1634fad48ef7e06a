#include "engine/tracker/changes/dirty.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include <boost/container_hash/hash.hpp>
#include <boost/unordered/unordered_flat_map.hpp>

#include "storage/values/collections.h"

namespace crosscheck::engine {
namespace {

using ir::ReadNode;
using ir::Word;
using storage::ContentId;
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

/// Says that two values look the same only if they do. Where finding out would take long, they
/// don't.
class Comparison {
 public:
  explicit Comparison(const storage::Corpus& corpus) : corpus_(corpus) {}

  bool looks_same(const ReadNode* node, Word a, Word b, std::size_t depth = 0) {
    if (a == b || node == nullptr) {
      return true;
    }
    const ir::Type& type = *node->type;
    if (node->is_compared || a == 0 || b == 0 || depth > max_depth) {
      return false;
    }
    if (type.is_collection()) {
      return collections_look_same(*node, words(a), words(b), depth + 1);
    }
    if (type.record == nullptr || type.record->id_field) {
      return false;
    }
    if (depth == 0) {
      return fields_look_same(*node, ContentId(a), ContentId(b), 1);
    }

    const std::tuple question(node, a, b);
    if (const auto known = answers_.find(question); known != answers_.end()) {
      return known->second;
    }
    const bool answer = fields_look_same(*node, ContentId(a), ContentId(b), depth + 1);
    answers_.emplace(question, answer);
    return answer;
  }

  bool fields_look_same(const ReadNode& node, ContentId a, ContentId b, std::size_t depth) {
    const storage::Table& table = corpus_.tables[node.type->record->index];
    for (std::size_t field = 0; field < node.parts.size(); ++field) {
      if (!looks_same(node.parts[field], table.column(field)[a], table.column(field)[b], depth)) {
        return false;
      }
    }
    return true;
  }

 private:
  static constexpr std::size_t max_depth = 1000;
  static constexpr std::size_t max_changed_members = 64;

  std::span<const Word> words(Word collection) const {
    return storage::words_of(corpus_.values.bytes(static_cast<storage::ValueId>(collection)));
  }

  /// A changed member of a set or map has another word and so another place: it needs a partner.
  bool collections_look_same(const ReadNode& node, std::span<const Word> a, std::span<const Word> b,
                             std::size_t depth) {
    const std::span<const Word> members_a = storage::members_of(*node.type, a);
    const std::span<const Word> members_b = storage::members_of(*node.type, b);
    const auto match = [&](std::size_t i, std::size_t j) {
      return looks_same(node.parts[0], members_a[i], members_b[j], depth) &&
             (node.type->mapped == nullptr ||
              looks_same(node.parts[1], a[members_a.size() + i], b[members_b.size() + j], depth));
    };
    if (a.size() != b.size()) {
      return false;
    }

    std::vector<std::size_t> lone_a;
    std::vector<std::size_t> lone_b;
    for (std::size_t i = 0, j = 0; i < members_a.size() || j < members_b.size();) {
      const bool has_both = i < members_a.size() && j < members_b.size();
      if (has_both && (members_a[i] == members_b[j] || node.type->is(ir::TypeKind::list))) {
        if (!match(i++, j++)) {
          return false;
        }
      } else if (has_both ? members_a[i] < members_b[j] : i < members_a.size()) {
        lone_a.push_back(i++);
      } else {
        lone_b.push_back(j++);
      }
    }

    return lone_a.size() <= max_changed_members && pair_up(lone_a, std::move(lone_b), match);
  }

  const storage::Corpus& corpus_;
  boost::unordered_flat_map<std::tuple<const ReadNode*, Word, Word>, bool> answers_;
};

/// Follows the paths that a rule reads backwards, from a record to the requirements that reach it.
class BackwardSearch {
 public:
  BackwardSearch(const ir::Reads& reads, const storage::Corpus& corpus,
                 const storage::Referrers& referrers)
      : reads_(reads), corpus_(corpus), referrers_(referrers) {
    for (const ReadNode* node : reads.nodes()) {
      for (std::size_t field = 0; node->type->record != nullptr && field < node->parts.size();
           ++field) {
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
        for (auto way = first; corpus_.target(row, cell) == target && way != last; ++way) {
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
    if (!comparison.looks_same(reads.root(*corpus.types[change.type]), to_word(change.before),
                               to_word(change.after))) {
      dirty.push_back(change.record);
    }
  }

  BackwardSearch search(reads, corpus, referrers);
  for (const auto& [row, before] : changes.revisions) {
    for (const ReadNode* node : reads.nodes()) {
      if (node->type->record == &corpus.type_of(row) &&
          !comparison.fields_look_same(*node, before, corpus.content(row), 1)) {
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
