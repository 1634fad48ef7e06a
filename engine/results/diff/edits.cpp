#include "engine/results/diff/edits.h"

#include <algorithm>
#include <deque>
#include <iterator>
#include <set>
#include <string>

#include "engine/check/read_walk.h"
#include "storage/corpus/written.h"

namespace crosscheck::engine {
namespace {

using storage::RowId;

constexpr std::size_t max_edits = 10;
constexpr std::size_t max_records_searched = 5'000;
constexpr std::size_t max_changes_compared = 100;

using Link = std::pair<std::string_view, Reading>;

void collect_links(const storage::Corpus& corpus, const ReadValue<TapeValue>& value,
                   std::set<Link>& links) {
  const storage::Cell cell = *value.stored.cell;
  if (cell == 0 || !value.type->holds_records()) {
    return;
  }
  if (value.type->record != nullptr && !storage::tape::is_nested(cell)) {
    links.emplace(corpus.text(storage::tape::linked_label(cell)), value.reading);
    return;
  }
  ReadWalk(corpus).for_each_read_part(value,
                                      [&](std::size_t /*index*/, const ReadValue<TapeValue>& part) {
                                        collect_links(corpus, part, links);
                                      });
}

/// By label, the records that an update has changed and that link to it, or did.
std::map<std::string_view, std::set<std::string_view>> changed_referrers(
    const CorpusVersion& before) {
  const storage::Corpus& corpus = before.corpus;
  std::map<std::string_view, std::set<std::string_view>> referrers;
  for (const auto& [label, former] : *before.former_owners) {
    const auto add = [&, from = label](std::size_t /*field*/, storage::Cell cell) {
      if (!storage::tape::is_nested(cell)) {
        referrers[corpus.text(storage::tape::linked_label(cell))].insert(corpus.text(from));
      }
    };
    for (const RowId row : {former, corpus.owner(label)}) {
      if (row != RowId::none) {
        corpus.for_each_reference(row, add);
      }
    }
  }
  return referrers;
}

void add_once(const Edit& edit, std::vector<Edit>& edits) {
  if (edits.size() < max_edits && std::ranges::find(edits, edit) == edits.end()) {
    edits.push_back(edit);
  }
}

}  // namespace

RowId CorpusVersion::find(std::string_view label) const {
  const storage::LabelId id = corpus.find_label(label);
  if (former_owners != nullptr && former_owners->contains(id)) {
    return former_owners->at(id);
  }
  return corpus.owner(id);
}

/// Goes breadth first, along the links that both versions have; any other link is an edit itself.
class EditFinder::Search {
 public:
  Search(const CorpusVersion& before, const CorpusVersion& after)
      : before_(before), after_(after) {}

  std::vector<Edit> from(const Link& start) {
    pending_.push_back(start);
    for (std::size_t next = 0; next < std::min(pending_.size(), max_records_searched); ++next) {
      visit(pending_[next]);
    }
    return std::move(edits);
  }

  /// Returns whether both versions have the record.
  bool compare_presence(std::string_view label) {
    const bool was_there = before_.find(label) != RowId::none;
    const bool is_there = after_.find(label) != RowId::none;
    if (was_there != is_there) {
      add_once(
          {is_there ? Edit::Kind::record_added : Edit::Kind::record_removed, std::string(label)},
          edits);
    }
    return was_there && is_there;
  }

  void compare_field(std::string_view label, RowId old, RowId now, std::size_t field) {
    if (&before_.corpus == &after_.corpus && old == now) {
      return;
    }
    const Edit edit{Edit::Kind::field_changed, std::string(label),
                    after_.corpus.type_of(now).fields[field].name,
                    storage::field_as_json(before_.corpus, old, field),
                    storage::field_as_json(after_.corpus, now, field)};
    if (edit.before != edit.after) {
      add_once(edit, edits);
    }
  }

  std::vector<Edit> edits;

 private:
  void visit(const Link& link) {
    const std::string_view label = link.first;
    if (!compare_presence(label)) {
      return;
    }

    const RowId old = before_.find(label);
    const RowId now = after_.find(label);
    const ir::Type* type = &after_.corpus.type_of(now).type;
    const ReadValue<TapeValue> old_record{type, link.second, {old}};
    const ReadValue<TapeValue> record{type, link.second, {now}};
    ReadWalk(after_.corpus)
        .for_each_read_part(record, [&](std::size_t field, const ReadValue<TapeValue>& part) {
          compare_field(label, old, now, field);

          std::set<Link> old_links;
          std::set<Link> links;
          collect_links(before_.corpus, ReadWalk(before_.corpus).part(old_record, field),
                        old_links);
          collect_links(after_.corpus, part, links);
          std::ranges::copy_if(links, std::back_inserter(pending_), [&](const Link& next) {
            return old_links.contains(next) && seen_.insert(next).second;
          });
        });
  }

  const CorpusVersion& before_;
  const CorpusVersion& after_;
  std::deque<Link> pending_;
  std::set<Link> seen_;
};

void EditFinder::add_edits(const ir::Rule* rule, Finding& finding) {
  if (rule == nullptr) {
    add_edits_of_link(finding);
    return;
  }

  const bool searches = std::ranges::any_of(
      rule->signatures, [](const ir::RuleSignature& each) { return each.function->searches; });
  if (searches) {
    add_edits_of_referrers(*rule, finding);
  }

  add_edits_of_records(*rule, finding, false);
  if (searches && finding.edits.empty()) {
    add_edits_of_sole_change(*rule, finding);
  }

  // A field that the rule does not read can still make two members of a set equal, or tell them
  // apart.
  if (finding.edits.empty()) {
    add_edits_of_records(*rule, finding, true);
  }
}

void EditFinder::add_edits_of_records(const ir::Rule& rule, Finding& finding, bool reads_all) {
  for (const std::string_view record : finding.records) {
    for (const Edit& edit : edits_from(rule, record, reads_all)) {
      add_once(edit, finding.edits);
    }
  }
}

/// A loop over all of a type can meet a record without any link, as by its text. If the rule can
/// tell just one record from before, that is the cause.
void EditFinder::add_edits_of_sole_change(const ir::Rule& rule, Finding& finding) {
  if (before_.former_owners == nullptr || &before_.corpus != &after_.corpus ||
      before_.former_owners->size() > max_changes_compared) {
    return;
  }
  std::vector<Edit> edits;
  for (const auto& [label, former] : *before_.former_owners) {
    std::ranges::copy(edits_from(rule, after_.corpus.text(label), false),
                      std::back_inserter(edits));
  }
  if (!edits.empty() &&
      std::ranges::count(edits, edits.front().record, &Edit::record) == std::ssize(edits)) {
    for (const Edit& edit : edits) {
      add_once(edit, finding.edits);
    }
  }
}

/// Of the changed records that a loop over all of a type can meet, those that link to the
/// finding's, or did.
void EditFinder::add_edits_of_referrers(const ir::Rule& rule, Finding& finding) {
  if (!referrers_ && before_.former_owners != nullptr && &before_.corpus == &after_.corpus) {
    referrers_ = changed_referrers(before_);
  }
  if (!referrers_) {
    return;
  }
  for (const std::string_view record : finding.records) {
    for (const std::string_view referrer : (*referrers_)[record]) {
      for (const Edit& edit : edits_from(rule, referrer, false)) {
        add_once(edit, finding.edits);
      }
    }
  }
}

const std::vector<Edit>& EditFinder::edits_from(const ir::Rule& rule, std::string_view record,
                                                bool reads_all) {
  const auto [known, is_new] = known_.try_emplace({&rule, record, reads_all});
  if (is_new) {
    const ir::RecordType& type =
        *after_.corpus.model->find_record(record.substr(0, record.find('@')));
    const ir::Reads& reads = reads_.try_emplace(&rule, rule).first->second;
    if (reads.root(type) != nullptr) {
      known->second = Search(before_, after_).from({record, {reads.root(type), reads_all}});
    }
  }
  return known->second;
}

/// The detail of a dangling link reads "FIELD.FIELD -> LABEL"; a repeated ID has none.
void EditFinder::add_edits_of_link(Finding& finding) const {
  constexpr std::string_view arrow = " -> ";
  const std::string_view detail = finding.detail;
  const std::string_view record = finding.records.front();

  Search search(before_, after_);
  if (search.compare_presence(record) && !detail.empty()) {
    const RowId now = after_.find(record);
    const std::string_view field = detail.substr(0, detail.find_first_of(". "));
    search.compare_field(record, before_.find(record), now,
                         after_.corpus.type_of(now).find_field(field).value());
    search.compare_presence(detail.substr(detail.find(arrow) + arrow.size()));
  }
  finding.edits = std::move(search.edits);
}

}  // namespace crosscheck::engine
