#include "storage/load/claim_rows.h"

#include <atomic>

#include <oneapi/tbb/parallel_for.h>

#include "storage/corpus/row_order.h"

namespace crosscheck::storage {
namespace {

/// Adjacent rows of one file.
struct RowRun {
  std::uint32_t file;
  RowRange rows;
  std::vector<std::pair<std::uint32_t, std::size_t>>
      types{};  // each with its count, then its start
  std::vector<RowId> repeats{};
};

class Claimer {
 public:
  explicit Claimer(Corpus& corpus) : corpus_(corpus), order_(corpus) {
    for (std::uint32_t file = 0; file < corpus.files.size(); ++file) {
      for (const Piece& piece : corpus.files[file].pieces) {
        for (const RowRange rows : piece.rows) {
          runs_.push_back({file, rows});
        }
      }
    }
  }

  RowsByType run() {
    tbb::parallel_for(std::size_t{0}, runs_.size(), [&](std::size_t i) { claim(runs_[i]); });

    std::vector<std::size_t> counts(corpus_.types.size());
    for (RowRun& run : runs_) {
      for (auto& [type, count] : run.types) {
        count = std::exchange(counts[type], counts[type] + count);
      }
      corpus_.repeats.insert(corpus_.repeats.end(), run.repeats.begin(), run.repeats.end());
    }
    order_.sort(corpus_.repeats);

    RowsByType rows(counts.size());
    for (std::size_t type = 0; type < counts.size(); ++type) {
      rows[type].grow_to(counts[type]);
    }
    tbb::parallel_for(std::size_t{0}, runs_.size(), [&](std::size_t i) { list(runs_[i], rows); });
    return rows;
  }

 private:
  void claim(RowRun& run) {
    run.rows.for_each([&](RowId id) {
      Row& row = corpus_.row(id);
      row.is_removed = 0;
      row.file = run.file;
      ++counter(run, row.type);
      if (row.label != LabelId::none) {
        claim_label(id, run.repeats);
      }
    });
  }

  /// Of two rows with one label, the later is a repeat, whichever claims it first.
  void claim_label(RowId id, std::vector<RowId>& repeats) {
    const std::atomic_ref owner(corpus_.labels.note(static_cast<ValueId>(corpus_.row(id).label)));
    std::uint32_t rival = 0;
    while (!owner.compare_exchange_strong(rival, static_cast<std::uint32_t>(id),
                                          std::memory_order_relaxed)) {
      if (order_.rank(RowId{rival}) < order_.rank(id)) {
        repeats.push_back(id);
        return;
      }
    }
    if (rival != 0) {
      repeats.push_back(RowId{rival});
    }
  }

  void list(RowRun& run, RowsByType& rows) const {
    run.rows.for_each([&](RowId id) {
      const std::uint32_t type = corpus_.row(id).type;
      rows[type][counter(run, type)++] = id;
    });
  }

  static std::size_t& counter(RowRun& run, std::uint32_t type) {
    for (auto& [known, count] : run.types) {
      if (known == type) {
        return count;
      }
    }
    return run.types.emplace_back(type, 0).second;
  }

  Corpus& corpus_;
  RowOrder order_;
  std::vector<RowRun> runs_;
};

}  // namespace

RowsByType claim_rows(Corpus& corpus) {
  return Claimer(corpus).run();
}

}  // namespace crosscheck::storage
