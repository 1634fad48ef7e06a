#include "storage/readers/document.h"

#include <algorithm>

#include <fmt/format.h>
#include <oneapi/tbb/enumerable_thread_specific.h>
#include <oneapi/tbb/parallel_for.h>

#include "ir/base/utf8.h"
#include "ir/base/words.h"
#include "ir/source/source.h"
#include "storage/readers/text/code_page.h"

namespace crosscheck::storage {

Point Sheet::point_at(std::size_t offset) const {
  return lines != nullptr
             ? lines->point_at(offset)
             : Point{static_cast<std::uint32_t>(offset >> 32U), static_cast<std::uint32_t>(offset)};
}

bool takes_sheet(const DataSource& source, const Sheet& sheet) {
  const auto is_named = [&](const std::string& name) {
    return ir::to_lower(ir::trim(name)) == ir::to_lower(ir::trim(sheet.name));
  };
  return source.sheets.empty() ? !sheet.is_hidden : std::ranges::any_of(source.sheets, is_named);
}

Document::Document(const Input& input, std::string_view format_name)
    : path(input.path),
      format(format_name),
      file_bytes_(input.file.text().size()),
      cutting_(input.cutting) {}

std::string_view Document::decode(const Input& input) {
  std::optional<ConvertedText> converted =
      convert_code_page(path, input.file, input.settings().encoding);
  if (!converted) {
    return input.file.text();
  }
  guessed_encoding = converted->guessed_encoding;
  if (converted->warning) {
    warnings.push_back(*converted->warning);
  }
  return keep(std::move(converted->text));
}

void Document::add_parsed(std::size_t sheet, std::span<const Datum> records) {
  constexpr std::size_t usual_record_bytes = 64;
  const std::size_t most = 1 + cutting_.piece_bytes / usual_record_bytes;
  for (std::size_t first = 0; first < records.size(); first += most) {
    pieces.push_back({.sheet = sheet,
                      .records = records.subspan(first, std::min(most, records.size() - first))});
  }
}

void Document::connect(std::vector<std::optional<std::string>> known) {
  notes_.resize(pieces.size());
  if (!parser || !parser->has_notes()) {
    return;
  }

  known.resize(pieces.size());
  tbb::enumerable_thread_specific<Batch> batches;
  tbb::parallel_for(std::size_t{0}, pieces.size(), [&](std::size_t piece) {
    Batch& scratch = batches.local();
    scratch.clear();
    notes_[piece] = known[piece] ? std::move(*known[piece]) : parser->take_notes(piece, scratch);
  });
  parser->connect(notes_, *this);
  restart_shared(0);
}

Records Document::records_of(std::size_t piece, Batch& scratch) const {
  scratch.clear();
  if (!pieces[piece].records.empty()) {
    return {pieces[piece].records, batch.columns};
  }
  if (pieces[piece].sheet) {
    parser->parse(piece, scratch);
  }
  return {scratch.records, scratch.columns};
}

void Document::charge_shared(std::size_t bytes, Batch& user) const {
  // Threads add to the common count only now and then.
  constexpr std::size_t step = std::size_t{1} << 16U;
  const std::size_t steps_before = user.shared_bytes / step;
  user.shared_bytes += bytes;
  if (const std::size_t steps = user.shared_bytes / step - steps_before; steps > 0) {
    require_room(shared_bytes_ += steps * step);
  }
}

void Document::restart_shared(std::size_t bytes) const {
  require_room(shared_bytes_ = bytes);
}

void Document::require_room(std::size_t shared_bytes) const {
  constexpr std::size_t always_allowed = std::size_t{256} << 20U;
  constexpr std::size_t uses_per_byte = 200;
  if (shared_bytes > always_allowed + uses_per_byte * file_bytes_) {
    throw InputError(ir::error_in(path,
                                  "with the values that its records share, the file is too large",
                                  "shorten those values, or export it as CSV"));
  }
}

Diagnostic Document::error_at(const Sheet& sheet, std::size_t line, std::string message,
                              std::string help) const {
  Diagnostic error = ir::error_in(sheet.is_section ? fmt::format("{}[{}]", path, sheet.name) : path,
                                  std::move(message), std::move(help));
  error.line = line;
  return error;
}

Diagnostic Document::error_at(const Sheet& sheet, const Datum& value, std::string message,
                              std::string help) const {
  const Point start = sheet.point_at(value.range.begin);
  const Point end = sheet.point_at(value.range.end);
  Diagnostic error = error_at(sheet, start.line, std::move(message), std::move(help));
  error.column = start.column;
  error.end_line = end.line;
  error.end_column = end.column;
  return error;
}

}  // namespace crosscheck::storage
