#include "storage/update/propagate.h"

#include <algorithm>
#include <map>

#include <boost/unordered/unordered_flat_set.hpp>

#include "storage/corpus/written.h"

namespace crosscheck::storage {
namespace {

class Propagation {
 public:
  Propagation(Transaction& transaction, const Rewritten& rewritten, const Referrers& referrers)
      : transaction_(transaction),
        corpus_(transaction.corpus),
        rewritten_(rewritten),
        referrers_(referrers),
        first_new_row_(transaction.first_new_row()) {}

  Propagated run(Integrity& integrity) {
    find_entries();
    const Resolved resolved = resolve_entries();

    std::erase_if(integrity.dangling_links, [&](const DanglingLink& link) {
      return corpus_.row(link.row).is_removed != 0 ||
             reached_.contains(RowId{corpus_.entry_of(link.row).begin});
    });
    if (resolved.has_dangling_links) {
      add_dangling_links(corpus_, entries_, integrity.dangling_links);
    }
    integrity.duplicate_ids = find_duplicate_ids(corpus_);
    return {update_requirements(), resolved.revisions, rows_, changed_types()};
  }

 private:
  bool has_identity(RowId row) const { return corpus_.type_of(row).id_field.has_value(); }

  void find_entries() {
    for (const auto& [label, former] : rewritten_.former_owners) {
      const RowId owner = corpus_.owner(label);
      if (owner != RowId::none && owner != former && owner < first_new_row_) {
        reach(owner);
      }
      if (changes_what_links_see(former, owner)) {
        note_changed(label);
      }
    }

    // A copy of a record with an identity shares it only while the two are written alike.
    for (const RowId repeat : corpus_.repeats) {
      if (has_identity(repeat) && rewritten_.former_owners.contains(corpus_.row(repeat).label)) {
        reach(repeat);
      }
    }

    while (!pending_.empty()) {
      const LabelId label = pending_.back();
      pending_.pop_back();
      referrers_.for_each(corpus_, label, [&](RowId entry) { reach(entry); });
    }

    for (const RowRange entry : rewritten_.added) {
      if (!reached_.contains(RowId{entry.begin})) {
        entries_.push_back(entry);
      }
    }
    std::ranges::sort(entries_, {}, &RowRange::begin);
  }

  /// A new sentence or layout leaves the content as it is, unless nested identities are renewed.
  bool changes_what_links_see(RowId former, RowId owner) const {
    if (former == RowId::none || owner == RowId::none) {
      return former != owner;
    }
    if (former == owner || has_identity(owner)) {
      return false;
    }

    bool holds_identities = false;
    corpus_.entry_of(owner).for_each(
        [&](RowId row) { holds_identities |= row > owner && has_identity(row); });
    return holds_identities || !is_written_alike(corpus_, former, owner);
  }

  void note_changed(LabelId label) {
    if (changed_.insert(label).second) {
      pending_.push_back(label);
    }
  }

  void reach(RowId row) {
    const RowRange entry = corpus_.entry_of(row);
    if (reached_.insert(RowId{entry.begin}).second) {
      entries_.push_back(entry);
      entry.for_each([&](RowId each) {
        if (corpus_.is_owner(each) && !has_identity(each)) {
          note_changed(corpus_.row(each).label);
        }
      });
    }
  }

  /// The row whose identity this one carries on, if any.
  RowId predecessor(RowId row) const {
    const LabelId label = corpus_.row(row).label;
    if (label == LabelId::none) {
      return row < first_new_row_ ? row : RowId::none;
    }
    if (!corpus_.is_owner(row)) {
      return RowId::none;
    }
    const auto former = rewritten_.former_owners.find(label);
    return former == rewritten_.former_owners.end() ? row : former->second;
  }

  Resolved resolve_entries() {
    RowsByType rows(corpus_.types.size());
    Identities identities;
    for (const RowRange entry : entries_) {
      entry.for_each([&](RowId row) {
        rows[corpus_.row(row).type].push_back(row);
        if (const RowId earlier = has_identity(row) ? predecessor(row) : RowId::none;
            earlier != RowId::none) {
          identities.emplace(row, corpus_.content(earlier));
        }
        transaction_.keep_content_of(row);
        ++rows_;
      });
    }
    return resolve_again(transaction_, rows, identities);
  }

  std::vector<bool> changed_types() const {
    std::vector<bool> changed(corpus_.types.size());
    for (const std::vector<RowRange>* entries : {&entries_, &rewritten_.removed}) {
      for (const RowRange entry : *entries) {
        entry.for_each([&](RowId row) { changed[corpus_.row(row).type] = true; });
      }
    }
    return changed;
  }

  std::vector<RequirementChange> update_requirements() {
    std::map<LabelId, std::uint32_t> types;
    const auto collect = [&](RowId row) {
      if (corpus_.type_of(row).is_requirement && corpus_.row(row).label != LabelId::none) {
        types.emplace(corpus_.row(row).label, corpus_.type_of(row).index);
      }
    };
    for (const std::vector<RowRange>* entries : {&std::as_const(entries_), &rewritten_.removed}) {
      for (const RowRange entry : *entries) {
        entry.for_each(collect);
      }
    }

    Requirements& requirements = corpus_.requirements;
    std::vector<Requirements::Newcomer> newcomers;
    std::vector<RequirementChange> changes;
    for (const auto& [label, type] : types) {
      const std::optional<RecordId> known = requirements.find(label, corpus_.labels);
      const RequirementChange change{
          known.value_or(static_cast<RecordId>(requirements.labels.size() + newcomers.size())),
          type, known ? requirements.content(*known) : ContentId::null,
          corpus_.content(corpus_.owner(label))};
      if (!known) {
        newcomers.push_back({label, type});
      }
      if (change.before != change.after) {
        changes.push_back(change);
      }
    }

    requirements.append(newcomers, corpus_.labels);
    for (const RequirementChange& change : changes) {
      transaction_.set_requirement(change.record, change.after);
    }
    return changes;
  }

  Transaction& transaction_;
  Corpus& corpus_;
  const Rewritten& rewritten_;
  const Referrers& referrers_;
  RowId first_new_row_;

  std::vector<RowRange> entries_;  // to work out
  std::size_t rows_ = 0;
  boost::unordered_flat_set<RowId> reached_;
  boost::unordered_flat_set<LabelId> changed_;
  std::vector<LabelId> pending_;
};

}  // namespace

Propagated propagate(Transaction& transaction, const Rewritten& rewritten, Referrers& referrers,
                     Integrity& integrity, std::vector<Diagnostic>& warnings) {
  const Corpus& corpus = transaction.corpus;
  referrers.catch_up(corpus);
  Propagated propagated = Propagation(transaction, rewritten, referrers).run(integrity);

  const auto keep_linked = [&](std::vector<LabelId>& labels) {
    std::erase_if(labels, [&](LabelId label) {
      bool is_linked = false;
      if (rewritten.former_owners.contains(label)) {
        referrers.for_each(corpus, label, [&](RowId /*entry*/) { is_linked = true; });
      }
      return !is_linked;
    });
  };
  warn_of_ambiguous_links(corpus, keep_linked, warnings);
  return propagated;
}

}  // namespace crosscheck::storage
