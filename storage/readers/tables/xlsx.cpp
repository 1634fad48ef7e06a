#include "storage/readers/tables/xlsx.h"

#include <algorithm>
#include <array>
#include <deque>
#include <filesystem>
#include <map>
#include <utility>

#include <fmt/format.h>
#include <oneapi/tbb/parallel_for.h>

#include "ir/source/source.h"
#include "storage/readers/tables/grid.h"
#include "storage/readers/tables/worksheet.h"
#include "storage/readers/xml/zip.h"
#include "storage/values/packed.h"

namespace crosscheck::storage::formats {
namespace {

namespace fs = std::filesystem;

/// A member of the archive.
struct WorkbookPart {
  std::string type;
  std::string name;
};

/// Unpacks and decodes the parts of a workbook.
class Package {
 public:
  Package(const Input& input, Document& document)
      : input_(input), document_(document), zip_(input.path, input.file.text()) {}

  std::string path_of(const std::string& name) const {
    return fmt::format("{}[{}]", input_.path, name);
  }

  /// Unpacks large parts at the same time, ahead of `text_of`.
  void unpack(const std::vector<std::string>& names) {
    std::vector<std::optional<PaddedText>> texts(names.size());
    tbb::parallel_for(std::size_t{0}, names.size(),
                      [&](std::size_t i) { texts[i] = zip_.read(names[i]); });
    for (std::size_t i = 0; i < names.size(); ++i) {
      unpacked_.emplace(names[i], std::move(texts[i]));
    }
  }

  /// It lasts as long as the document.
  std::string_view text_of(const std::string& name) {
    std::optional<std::string_view> text = find_text(name);
    if (!text) {
      throw InputError(ir::error_in(input_.path,
                                    fmt::format("this is no Excel workbook: it lacks '{}'", name),
                                    "save it as .xlsx or CSV"));
    }
    return *text;
  }

  /// By their IDs, the parts that one refers to.
  std::map<std::string, WorkbookPart> parts_of(const fs::path& owner) {
    const std::string list = owner.parent_path() / "_rels" / (owner.filename().string() + ".rels");
    const Xml xml(path_of(list), find_text(list).value_or("<none/>"));
    std::map<std::string, WorkbookPart> parts;
    for_each_child(xml.root(), {}, [&](XmlNode relationship) {
      parts[std::string(attribute(relationship, "Id"))] = {
          fs::path(attribute(relationship, "Type")).filename(),
          (owner.parent_path() / attribute(relationship, "Target"))
              .lexically_normal()
              .relative_path()};
    });
    return parts;
  }

 private:
  std::optional<std::string_view> find_text(const std::string& name) {
    auto known = unpacked_.extract(name);
    std::optional<PaddedText> bytes = known ? std::move(known.mapped()) : zip_.read(name);
    if (!bytes) {
      return std::nullopt;
    }
    PaddedText converted;
    const std::string_view text =
        decode_xml(path_of(name), document_.keep(std::move(*bytes)), false, converted);
    document_.keep(std::move(converted));
    return text;
  }

  const Input& input_;
  Document& document_;
  Zip zip_;
  std::multimap<std::string, std::optional<PaddedText>> unpacked_;
};

class WorkbookParser final : public PieceParser {
 public:
  WorkbookParser(Document& document, bool counts_from_1904)
      : cells(document, counts_from_1904), document_(document) {}

  /// Finds the sheet's header, and adds its pieces to the document.
  void add_sheet(const Input& input, std::size_t index, const std::string& path,
                 std::string_view text, std::size_t header_line) {
    Sheet& sheet = document_.sheets[index];
    Worksheet& added = worksheets_.emplace_back(
        XmlLists(path, text, std::array{XmlListName{"sheetData", "row"}}, input.cutting));
    const std::vector<XmlPiece> pieces =
        added.xml.pieces_of(child(added.xml.rest().root(), "sheetData"));
    added.xml.require_all_taken();

    Batch first;
    std::vector<std::size_t> rows_through;  // each of the pieces that `first` holds
    while (rows_through.size() < pieces.size() &&
           !is_enough_for_header(first.records, sheet, header_line)) {
      read_rows(sheet, added, pieces[rows_through.size()], rows_through.empty(), first);
      rows_through.push_back(first.records.size());
    }
    if (first.records.empty()) {
      std::ranges::move(first.warnings, std::back_inserter(document_.warnings));
      return;
    }
    const Header header = find_header(first.records, sheet, input.wanted, header_line);
    added.columns.emplace(first.records, header, sheet, document_);

    std::size_t rows_above = header.first_record();
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      const std::size_t own =
          i < rows_through.size() ? rows_through[i] - (i == 0 ? 0 : rows_through[i - 1]) : 0;
      const std::size_t skipped = std::min(own, rows_above);
      rows_above -= skipped;
      document_.pieces.push_back({.sheet = index,
                                  .bytes = added.xml.bytes_of(pieces[i]),
                                  .role = 2 * skipped + (i == 0 ? 1 : 0)});
      pieces_.push_back({&added, pieces[i], i == 0, skipped});
    }
  }

  void parse(std::size_t piece, Batch& batch) const override {
    const auto& [worksheet, xml, is_first, rows_skipped] = pieces_[piece];
    read_rows(document_.sheets[*document_.pieces[piece].sheet], *worksheet, xml, is_first, batch);
    batch.records.erase(batch.records.begin(),
                        batch.records.begin() + static_cast<std::ptrdiff_t>(rows_skipped));
    worksheet->columns->make_records(batch);
  }

  CellReader cells;

 private:
  struct Worksheet {
    explicit Worksheet(XmlLists lists) : xml(std::move(lists)) {}

    XmlLists xml;
    std::optional<TableColumns> columns;
  };

  struct RowsPiece {
    const Worksheet* worksheet;
    XmlPiece xml;
    bool is_first;
    std::size_t rows_skipped;  // the header, and any above it
  };

  void read_rows(const Sheet& sheet, const Worksheet& worksheet, const XmlPiece& piece,
                 bool is_first, Batch& batch) const {
    worksheet.xml.parse(piece, batch.memory, [&](const Xml& /*xml*/, XmlNode list) {
      cells.read_rows(sheet, list, is_first, batch);
    });
  }

  Document& document_;
  std::deque<Worksheet> worksheets_;
  std::vector<RowsPiece> pieces_;  // for each of the document's
};

/// A worksheet that a source takes.
struct TakenSheet {
  std::size_t index;
  std::string part;
  std::size_t header_line;
};

std::vector<TakenSheet> list_sheets(const Input& input, XmlNode workbook,
                                    const std::map<std::string, WorkbookPart>& parts,
                                    Document& document) {
  std::vector<TakenSheet> taken;
  for_each_child(child(workbook, "sheets"), {}, [&](XmlNode listed) {
    const auto part = parts.find(std::string(attribute(listed, "id")));
    if (part == parts.end()) {
      throw InputError(ir::error_in(
          input.path, fmt::format("the sheet '{}' is missing", attribute(listed, "name")),
          damaged_workbook_help));
    }
    if (part->second.type != "worksheet") {
      return;
    }

    const Sheet& sheet = document.sheets.emplace_back(
        Sheet{.name = std::string(attribute(listed, "name")),
              .is_section = true,
              .is_hidden = attribute(listed, "state").ends_with("idden")});
    const auto source = std::ranges::find_if(
        input.sources, [&](const DataSource* each) { return takes_sheet(*each, sheet); });
    if (source != input.sources.end()) {
      taken.push_back({document.sheets.size() - 1, part->second.name, (*source)->header_row});
    }
  });
  return taken;
}

}  // namespace

void open_xlsx(const Input& input, Document& document) {
  if (input.file.text().starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(ir::error_in(input.path,
                                  "this workbook is in Excel's old format, or has a password",
                                  "save it as .xlsx without a password, or as CSV"));
  }

  Package package(input, document);
  const std::map<std::string, WorkbookPart> top = package.parts_of("");
  const auto main =
      std::ranges::find(top, "officeDocument", [](const auto& entry) { return entry.second.type; });
  const std::string name = main != top.end() ? main->second.name : "xl/workbook.xml";
  const Xml workbook(package.path_of(name), package.text_of(name));
  const std::map<std::string, WorkbookPart> parts = package.parts_of(name);
  const std::vector<TakenSheet> sheets = list_sheets(input, workbook.root(), parts, document);

  // Which of several errors is met first must not depend on threads, and an uncut file tells it.
  if (input.cutting.is_allowed()) {
    std::vector<std::string> large;
    std::ranges::transform(sheets, std::back_inserter(large), &TakenSheet::part);
    for (const auto& [id, part] : parts) {
      if (part.type == "sharedStrings") {
        large.insert(large.begin(), part.name);
      }
    }
    package.unpack(large);
  }

  const std::string_view epoch = attribute(child(workbook.root(), "workbookPr"), "date1904");
  auto parser = std::make_unique<WorkbookParser>(document, epoch == "1" || epoch == "true");
  std::vector<Digest> shared{digest_of(epoch)};
  for (const auto& [id, part] : parts) {
    if (part.type != "sharedStrings" && part.type != "styles") {
      continue;
    }
    const std::string_view text = package.text_of(part.name);
    shared.push_back(digest_of(text));
    if (part.type == "styles") {
      parser->cells.read_styles(package.path_of(part.name), text);
    } else {
      parser->cells.read_strings(package.path_of(part.name), text, input.cutting);
    }
  }
  document.layout += Packer().array(shared).bytes;

  for (const auto& [index, part, header_line] : sheets) {
    parser->add_sheet(input, index, package.path_of(part), package.text_of(part), header_line);
  }
  document.parser = std::move(parser);
}

}  // namespace crosscheck::storage::formats
