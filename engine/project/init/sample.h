// The records of one file that `init` looks at closely. Of a large file these are some pieces that
// are spread over it, and besides the first record for each way in which a column's cells are
// written. So what holds for all cells of a column in the sample, such as being numbers, holds for
// the whole file.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "storage/readers/document.h"

namespace crosscheck::engine {

/// Whether the cell is a list of records that are written inside another. Comments and attachments
/// have IDs and texts too, and do not count.
bool lists_records(const storage::Datum& cell, const storage::ColumnTable& columns);

class Sample {
 public:
  /// How much of a sheet is not in the sample.
  struct LeftOut {
    std::size_t records = 0;
    std::map<std::string, std::size_t> cells{};  ///< By column.
  };

  /// A sheet of up to about `size` records is taken whole. Throws InputError.
  Sample(const std::string& path, const DataSource& source, std::size_t size = 20'000,
         storage::Cutting cutting = {});

  const storage::Document& document() const { return *document_; }
  storage::Records records_of(std::size_t sheet) const {
    return {sheets_[sheet].records, kept_.columns};
  }
  const LeftOut& left_out_of(std::size_t sheet) const { return sheets_[sheet].left_out; }

  /// Parses the other records, and those inside them, again. Calls `visit` from all threads.
  using Visit = std::function<void(storage::Records)>;
  void visit_left_out(std::size_t sheet, const Visit& visit) const;

 private:
  struct SampledPiece {
    std::size_t piece;
    bool is_whole = true;
    std::vector<std::size_t> records{};  // if not, those that are taken
  };

  struct SampledSheet {
    std::vector<SampledPiece> pieces;
    std::vector<storage::Datum> records;
    LeftOut left_out;
  };

  void take(std::size_t size);
  void keep_records(SampledSheet& sheet, storage::Batch& scratch);
  void choose_records(SampledSheet& sheet, std::size_t stride) const;

  storage::FileText text_;
  std::unique_ptr<storage::Document> document_;
  std::vector<SampledSheet> sheets_;
  storage::Batch kept_;
};

}  // namespace crosscheck::engine
