#include "engine/project/init/sample.h"

#include <algorithm>
#include <mutex>

#include <boost/unordered/unordered_flat_set.hpp>
#include <oneapi/tbb/enumerable_thread_specific.h>
#include <oneapi/tbb/parallel_for.h>

#include "engine/project/init/cell_traits.h"
#include "storage/load/formats.h"
#include "storage/readers/headers.h"

namespace crosscheck::engine {
namespace {

using storage::Batch;
using storage::ColumnTable;
using storage::Datum;
using storage::Hash;

bool has_role(const Datum& map, storage::Role role, const ColumnTable& columns) {
  return map.is(Datum::Kind::map) && std::ranges::any_of(map.children, [&](const Datum& value) {
           const storage::HeaderSense sense = storage::sense_of(columns.name_of(value.column));
           return sense.role == role && sense.strength > 1;
         });
}

/// Visits the record, and then those that are written inside it.
template <class Visit>
void for_each_within(const Datum& record, const ColumnTable& columns, Visit&& visit) {
  visit(record);
  for (const Datum& cell : record.children) {
    if (cell.is(Datum::Kind::list) && lists_records(cell, columns)) {
      for (const Datum& member : cell.children) {
        if (member.is(Datum::Kind::map)) {
          for_each_within(member, columns, visit);
        }
      }
    }
  }
}

/// What one piece has, and how its cells are written.
class PieceSurvey {
 public:
  explicit PieceSurvey(storage::Records records) {
    for (storage::ColumnId id = 0; id < records.columns.size(); ++id) {
      columns_.push_back({records.columns.name_of(id)});
    }
    for (std::size_t i = 0; i < records.all.size(); ++i) {
      for_each_within(records.all[i], records.columns, [&](const Datum& record) {
        ++record_count;
        std::ranges::for_each(record.children, [&](const Datum& cell) { add(cell, i); });
      });
    }
  }

  void add_to(Sample::LeftOut& counts) const {
    counts.records += record_count;
    for (const Column& column : columns_) {
      counts.cells[column.name] += column.cells;
    }
  }

  void take_from(Sample::LeftOut& counts) const {
    counts.records -= record_count;
    for (const Column& column : columns_) {
      counts.cells[column.name] -= column.cells;
    }
  }

  std::size_t record_count = 0;

  /// Each way in which a column's cells are written, and the first record that has it.
  std::vector<std::pair<Hash, std::size_t>> ways;

 private:
  struct Column {
    std::string name;
    std::optional<bool> names_kinds{};
    std::size_t cells = 0;
    std::size_t last_record = 0;
    std::vector<Hash> ways{};
  };

  void add(const Datum& cell, std::size_t record) {
    Column& column = columns_[cell.column];
    if (!column.names_kinds) {
      column.names_kinds = storage::sense_of(column.name).role == storage::Role::kind;
    }
    const bool is_repeat =
        !cell.is_empty() && std::exchange(column.last_record, record_count) == record_count;
    column.cells += cell.is_empty() || is_repeat ? 0 : 1;

    // A rare kind of record may be that of the headings.
    constexpr std::size_t most_kinds = 32;
    const bool tells_kind = *column.names_kinds && column.ways.size() < most_kinds;
    const Hash way = 2 * traits_of(cell) + (is_repeat ? 1 : 0) +
                     (tells_kind ? storage::hash_bytes(cell.shown()) : 0);
    if (std::ranges::find(column.ways, way) == column.ways.end()) {
      column.ways.push_back(way);
      ways.emplace_back(storage::hash_bytes(column.name, way), record);
    }
  }

  std::vector<Column> columns_;
};

}  // namespace

bool lists_records(const Datum& cell, const ColumnTable& columns) {
  const auto is_described = [&](const Datum& member) {
    return has_role(member, storage::Role::text, columns) ||
           has_role(member, storage::Role::title, columns);
  };
  const std::string& name = columns.name_of(cell.column);
  return cell.is(Datum::Kind::list) && !cell.children.empty() &&
         has_role(cell.children.front(), storage::Role::id, columns) &&
         name.find('.') == std::string::npos &&
         has_any(storage::folded(name),
                 {"child", "sub", "req", "item", "section", "chapter", "derived", "test"}) &&
         std::ranges::any_of(cell.children, is_described);
}

Sample::Sample(const std::string& path, const DataSource& source, std::size_t size,
               storage::Cutting cutting)
    : text_(ir::disk(), path) {
  storage::with_cuts_or_whole(cutting, [&](storage::Cutting tried) {
    document_ = storage::open_document(path, text_, source, tried);
    document_->connect();
    take(size);
  });
}

void Sample::take(std::size_t size) {
  kept_.clear();
  sheets_.assign(document_->sheets.size(), {});
  for (std::size_t piece = 0; piece < document_->pieces.size(); ++piece) {
    if (const std::optional<std::size_t> sheet = document_->pieces[piece].sheet) {
      sheets_[*sheet].pieces.push_back({piece});
    }
  }

  Batch scratch;
  for (SampledSheet& sheet : sheets_) {
    const std::size_t count = sheet.pieces.size();
    const std::size_t expected =
        count > 1 ? count * document_->records_of(sheet.pieces[count / 2].piece, scratch).all.size()
                  : 0;
    if (expected > size) {
      choose_records(sheet, 1 + expected / size);
    }

    keep_records(sheet, scratch);
    if (sheet.left_out.records > 0) {
      PieceSurvey({sheet.records, kept_.columns}).take_from(sheet.left_out);
    }
  }
}

void Sample::keep_records(SampledSheet& sheet, Batch& scratch) {
  for (const auto& [piece, is_whole, chosen] : sheet.pieces) {
    if (!is_whole && chosen.empty()) {
      continue;
    }
    const storage::Records records = document_->records_of(piece, scratch);
    for (std::size_t i = 0; i < (is_whole ? records.all.size() : chosen.size()); ++i) {
      sheet.records.push_back(kept_.import(records.all[is_whole ? i : chosen[i]], records.columns));
    }
  }
}

/// Counts all of the sheet as left out.
void Sample::choose_records(SampledSheet& sheet, std::size_t stride) const {
  std::vector<std::vector<std::pair<Hash, std::size_t>>> ways(sheet.pieces.size());
  tbb::enumerable_thread_specific<Batch> batches;
  std::mutex counting;
  document_->restart_shared(0);
  tbb::parallel_for(std::size_t{0}, ways.size(), [&](std::size_t i) {
    PieceSurvey survey(document_->records_of(sheet.pieces[i].piece, batches.local()));
    ways[i] = std::move(survey.ways);
    const std::scoped_lock lock(counting);
    survey.add_to(sheet.left_out);
  });
  document_->restart_shared(0);

  boost::unordered_flat_set<Hash> seen;
  for (std::size_t i = 0; i < ways.size(); ++i) {
    SampledPiece& piece = sheet.pieces[i];
    piece.is_whole = i % stride == 0;
    for (const auto& [way, record] : ways[i]) {
      if (seen.insert(way).second && (piece.records.empty() || piece.records.back() != record)) {
        piece.records.push_back(record);
      }
    }
  }
}

void Sample::visit_left_out(std::size_t sheet, const Visit& visit) const {
  const std::vector<SampledPiece>& pieces = sheets_[sheet].pieces;
  tbb::enumerable_thread_specific<std::pair<Batch, std::vector<Datum>>> workspaces;
  document_->restart_shared(0);
  tbb::parallel_for(std::size_t{0}, pieces.size(), [&](std::size_t i) {
    if (pieces[i].is_whole) {
      return;
    }
    auto& [batch, others] = workspaces.local();
    const storage::Records records = document_->records_of(pieces[i].piece, batch);
    others.clear();
    for (std::size_t record = 0; record < records.all.size(); ++record) {
      if (!std::ranges::binary_search(pieces[i].records, record)) {
        for_each_within(records.all[record], records.columns,
                        [&others = others](const Datum& each) { others.push_back(each); });
      }
    }
    visit({others, records.columns});
  });
}

}  // namespace crosscheck::engine
