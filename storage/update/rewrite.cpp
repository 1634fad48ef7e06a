#include "storage/update/rewrite.h"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "storage/corpus/row_order.h"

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
  Rewriter(Transaction& transaction, ParsedFiles& parsed)
      : transaction_(transaction),
        corpus_(transaction.corpus),
        parsed_(parsed),
        appender_(corpus_.rows, corpus_.tape) {}

  Rewritten run(const FileChanges& changes) {
    for (const auto& [file, now] : changes.restamped) {
      File& changed = transaction_.change_file(file);
      if (std::exchange(changed.path, now.path) != now.path) {
        reordered_files_.insert(file);
      }
      changed.stamp = now.stamp;
    }

    for (std::size_t i = 0; i < parsed_.files.size(); ++i) {
      if (changes.earlier[i]) {
        keep_pieces(transaction_.change_file(*changes.earlier[i]), parsed_.files[i]);
      }
    }

    // Every other row of an outdated file counts as removed until its like turns up.
    std::vector<RowRange> outdated_rows;
    for (const std::size_t file : changes.outdated) {
      for (const Piece& piece : std::exchange(transaction_.change_file(file).pieces, {})) {
        outdated_rows.insert(outdated_rows.end(), piece.rows.begin(), piece.rows.end());
      }
      unused_files_.emplace(corpus_.files[file].path, file);
    }

    for (const RowRange range : outdated_rows) {
      range.for_each([&](RowId row) { transaction_.change_row(row).is_removed = 1; });
    }

    for (ReadFile& read : parsed_.files) {
      add_file(read);
    }
    for (const auto& [path, file] : unused_files_) {
      transaction_.change_file(file).path.clear();
    }
    collect_removed(outdated_rows);
    assign_owners();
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

  /// Takes the rows of the pieces that have stayed the same from the earlier version.
  void keep_pieces(File& earlier, ReadFile& read) {
    for (std::size_t i = 0; i < read.kept.size(); ++i) {
      if (!read.kept[i]) {
        continue;
      }
      Piece& old = earlier.pieces[*read.kept[i]];
      Piece& piece = read.file.pieces[i];
      piece.rows = std::exchange(old.rows, {});
      if (old.start != piece.start) {
        for (const RowRange range : piece.rows) {
          transaction_.move_rows(range, old.start, piece.start);
        }
      }
    }
  }

  void add_file(ReadFile& read) {
    const std::size_t file = slot_for(read.file.path);
    transaction_.change_file(file) = std::move(read.file);
    reordered_files_.insert(file);
    for (std::size_t i = 0; i < read.kept.size(); ++i) {
      if (!read.kept[i]) {
        add_piece(file, corpus_.files[file].pieces[i]);
      }
    }
  }

  /// Gives the piece rows of the corpus for those that were parsed.
  void add_piece(std::size_t file, Piece& piece) {
    for (const RowRange parsed : std::exchange(piece.rows, {})) {
      for (std::size_t first = parsed.begin; first < parsed.end;) {
        const EntryView entry(parsed_.rows, parsed_.tape, first);
        std::optional<RowRange> rows = find_removed(entry);
        if (!rows) {
          transaction_.reserve_cells(entry.cells.size());
          rows = result_.added.emplace_back(
              appender_.append(entry.rows, entry.cells, corpus_.files[file].path));
        }

        for (std::size_t i = 0; i < entry.rows.size(); ++i) {
          Row& row = transaction_.change_row(static_cast<RowId>(rows->begin + i));
          row.is_removed = 0;
          row.file = static_cast<std::uint32_t>(file);
          row.section = entry.rows[i].section;
          row.region = entry.rows[i].region;
        }
        piece.add_rows(*rows);
        first += entry.rows.size();
      }
    }
  }

  /// The rows that the entry had, if it is written just as before.
  std::optional<RowRange> find_removed(const EntryView& entry) const {
    const RowId old = corpus_.owner(entry.rows.front().label);
    const auto first = static_cast<std::uint32_t>(old);
    if (corpus_.row(old).is_removed == 0 || corpus_.row(old).is_nested != 0 ||
        EntryView(corpus_.rows, corpus_.tape, first) != entry) {
      return std::nullopt;
    }
    return RowRange{first, static_cast<std::uint32_t>(first + entry.rows.size())};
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
  void assign_owners() {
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
      assign_owner(label, rows);
    }
  }

  void assign_owner(LabelId label, std::vector<RowId>& rows) {
    const RowId former = corpus_.owner(label);
    rows.push_back(former);
    std::erase_if(
        rows, [&](RowId row) { return row == RowId::none || corpus_.row(row).is_removed != 0; });
    if (rows.size() > 1) {
      (order_ ? *order_ : order_.emplace(corpus_)).sort(rows);
    }

    transaction_.set_owner(label, rows.empty() ? RowId::none : rows.front());
    corpus_.repeats.insert(corpus_.repeats.end(), rows.begin() + (rows.empty() ? 0 : 1),
                           rows.end());
    if (corpus_.owner(label) != former) {
      result_.former_owners.emplace(label, former);
    }
  }

  Transaction& transaction_;
  Corpus& corpus_;
  ParsedFiles& parsed_;
  RowAppender appender_;
  std::optional<RowOrder> order_;  // once all rows are in their places
  Rewritten result_;
  std::map<std::string, std::size_t> unused_files_;
  std::set<std::size_t> reordered_files_;
  std::size_t next_free_file_ = 0;
};

}  // namespace

ParsedFiles parse_files(Corpus& corpus, const FileChanges& changes,
                        std::vector<Diagnostic>& warnings, const std::stop_token& stop) {
  std::vector<const File*> earlier;
  for (const std::optional<std::size_t> file : changes.earlier) {
    earlier.push_back(file ? &corpus.files[*file] : nullptr);
  }

  ParsedFiles parsed;
  RowAppender appender(parsed.rows, parsed.tape);
  parsed.files =
      read_files({changes.to_parse, earlier, {.stop = stop}}, corpus, appender, warnings);
  return parsed;
}

Rewritten rewrite(Transaction& transaction, const FileChanges& changes, ParsedFiles parsed) {
  return Rewriter(transaction, parsed).run(changes);
}

}  // namespace crosscheck::storage
