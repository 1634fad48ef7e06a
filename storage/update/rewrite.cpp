#include "storage/update/rewrite.h"

#include <algorithm>
#include <set>
#include <utility>

#include "storage/load/read_files.h"

namespace crosscheck::storage {
namespace {

/// An entry's rows and tape, in the corpus or in a parsed file.
struct EntryView {
  EntryView(std::span<const Row> all_rows, std::span<const Cell> tape, std::size_t first) {
    std::size_t end = first + 1;
    while (end < all_rows.size() && all_rows[end].is_nested != 0) {
      ++end;
    }
    rows = all_rows.subspan(first, end - first);
    cells = tape.first(end < all_rows.size() ? all_rows[end].cells : tape.size())
                .subspan(rows.front().cells);
  }

  bool operator==(const EntryView& other) const {
    const auto is_same_row = [&](const Row& a, const Row& b) {
      return a.label == b.label && a.type == b.type &&
             a.cells - rows.front().cells == b.cells - other.rows.front().cells;
    };
    return std::ranges::equal(cells, other.cells) &&
           std::ranges::equal(rows, other.rows, is_same_row);
  }

  std::span<const Row> rows;
  std::span<const Cell> cells;
};

class Rewriter {
 public:
  explicit Rewriter(Corpus& corpus) : corpus_(corpus) {}

  Rewritten run(const FileChanges& changes, std::span<const ParsedFile> parsed) {
    for (const auto& [file, now] : changes.restamped) {
      if (std::exchange(corpus_.files[file].path, now.path) != now.path) {
        reordered_files_.insert(file);
      }
      corpus_.files[file].stamp = now.stamp;
    }

    // Every row of an outdated file counts as removed until its like turns up.
    std::vector<RowRange> outdated_rows;
    for (const std::size_t file : changes.outdated) {
      for (const RowRange range : std::exchange(corpus_.files[file].rows, {})) {
        range.for_each([&](RowId row) { corpus_.row(row).is_removed = 1; });
        outdated_rows.push_back(range);
      }
      unused_files_.emplace(corpus_.files[file].path, file);
    }

    for (std::size_t i = 0; i < parsed.size(); ++i) {
      add_file(changes.to_parse[i], parsed[i]);
    }
    for (const auto& [path, file] : unused_files_) {
      corpus_.files[file].path.clear();
    }
    collect_removed(outdated_rows);
    settle_owners();
    return std::move(result_);
  }

 private:
  std::size_t slot_for(const std::string& path) {
    if (const auto outdated = unused_files_.extract(path)) {
      return outdated.mapped();
    }
    while (next_free_file_ < corpus_.files.size() && !corpus_.files[next_free_file_].path.empty()) {
      ++next_free_file_;
    }
    corpus_.files.resize(std::max(corpus_.files.size(), next_free_file_ + 1));
    return next_free_file_;
  }

  void add_file(const DataFile& now, const ParsedFile& parsed) {
    const std::size_t file = slot_for(now.path);
    corpus_.files[file] = {now.path, now.stamp, now.settings, parsed.facts};
    reordered_files_.insert(file);

    for (std::size_t first = 0; first < parsed.rows.size();) {
      const EntryView entry(parsed.rows, parsed.tape, first);
      if (!revive(file, entry)) {
        result_.added.push_back(corpus_.append(file, entry.rows, entry.cells));
      }
      first += entry.rows.size();
    }
  }

  bool revive(std::size_t file, const EntryView& entry) {
    const RowId old = corpus_.owner(entry.rows.front().label);
    const auto first = static_cast<std::uint32_t>(old);
    if (corpus_.row(old).is_removed == 0 || corpus_.row(old).is_nested != 0 ||
        EntryView(corpus_.rows, corpus_.tape, first) != entry) {
      return false;
    }

    for (std::size_t i = 0; i < entry.rows.size(); ++i) {
      Row& row = corpus_.rows[first + i];
      row.is_removed = 0;
      row.file = static_cast<std::uint32_t>(file);
      row.line = entry.rows[i].line;
    }
    corpus_.files[file].add_rows({first, static_cast<std::uint32_t>(first + entry.rows.size())});
    return true;
  }

  void collect_removed(std::span<const RowRange> outdated_rows) {
    for (const RowRange range : outdated_rows) {
      range.for_each([&](RowId row) {
        if (corpus_.row(row).is_removed != 0 && corpus_.row(row).is_nested == 0) {
          result_.removed.push_back(corpus_.entry_of(row));
        }
      });
    }
  }

  /// Sorts the records of each label that gained or lost one, or whose records may have moved.
  void settle_owners() {
    std::map<LabelId, std::vector<RowId>> claims;
    for (const std::vector<RowRange>* entries : {&result_.added, &result_.removed}) {
      for (const RowRange entry : *entries) {
        entry.for_each([&](RowId row) {
          if (const LabelId label = corpus_.row(row).label; label != LabelId::none) {
            result_.former_owners.emplace(label, corpus_.owner(label));
            claims[label].push_back(row);
          }
        });
      }
    }

    const auto has_moved = [&](RowId row) {
      return reordered_files_.contains(corpus_.row(row).file);
    };
    for (const RowId repeat : corpus_.repeats) {
      if (has_moved(repeat) || has_moved(corpus_.owner(corpus_.row(repeat).label))) {
        claims.try_emplace(corpus_.row(repeat).label);
      }
    }
    std::erase_if(corpus_.repeats, [&](RowId repeat) {
      const auto claim = claims.find(corpus_.row(repeat).label);
      if (claim != claims.end()) {
        claim->second.push_back(repeat);
      }
      return claim != claims.end();
    });

    for (auto& [label, rows] : claims) {
      settle_owner(label, rows);
    }
  }

  void settle_owner(LabelId label, std::vector<RowId>& rows) {
    const RowId former = corpus_.owner(label);
    rows.push_back(former);
    std::erase_if(
        rows, [&](RowId row) { return row == RowId::none || corpus_.row(row).is_removed != 0; });
    std::ranges::sort(rows, [&](RowId a, RowId b) { return corpus_.precedes(a, b); });

    corpus_.set_owner(label, rows.empty() ? RowId::none : rows.front());
    corpus_.repeats.insert(corpus_.repeats.end(), rows.begin() + (rows.empty() ? 0 : 1),
                           rows.end());
    if (corpus_.owner(label) != former) {
      result_.former_owners.emplace(label, former);
    }
  }

  Corpus& corpus_;
  Rewritten result_;
  std::map<std::string, std::size_t> unused_files_;
  std::set<std::size_t> reordered_files_;
  std::size_t next_free_file_ = 0;
};

}  // namespace

std::vector<ParsedFile> parse_files(Corpus& corpus, std::span<const DataFile> files,
                                    std::vector<Diagnostic>& warnings) {
  std::vector<ParsedFile> parsed(files.size());
  const auto consume = [&](std::size_t index, const FileFacts& facts, const Draft& draft) {
    ParsedFile& file = parsed[index];
    file.facts = facts;
    for (const Row& row : draft.rows()) {
      file.rows.emplace_back(row).cells += static_cast<std::uint32_t>(file.tape.size());
    }
    file.tape.insert(file.tape.end(), draft.tape().begin(), draft.tape().end());
  };
  if (!files.empty()) {
    read_files(files, corpus, consume, warnings);
  }
  return parsed;
}

Rewritten rewrite(Corpus& corpus, const FileChanges& changes, std::span<const ParsedFile> parsed) {
  return Rewriter(corpus).run(changes, parsed);
}

}  // namespace crosscheck::storage
