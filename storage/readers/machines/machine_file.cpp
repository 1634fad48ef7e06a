#include "storage/readers/machines/machine_file.h"

#include <array>
#include <charconv>
#include <cmath>

#include <fmt/core.h>

#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "ir/base/words.h"
#include "ir/source/encoding.h"
#include "storage/readers/tables/csv_splitter.h"
#include "storage/readers/text/code_page.h"
#include "storage/readers/xml/xml.h"

namespace crosscheck::storage {
namespace {

using ir::TypeKind;
using ir::Word;
using FileKind = ir::Global::Kind;

Word pair(Portable& parts, Word first, Word second) {
  return parts.add(std::array{first, second});
}

Word entry(Portable& parts, std::string_view key, std::string_view value) {
  return pair(parts, parts.add(key), parts.add(value));
}

Word attributes_of(formats::XmlNode node, Scratch& memory, Portable& parts) {
  std::vector<Word> entries;
  for (const pugi::xml_attribute attribute : node.attributes()) {
    entries.push_back(entry(parts, attribute.name(), attribute.value()));
  }
  const Scratch::Scope scope(memory);
  const std::string_view text = formats::text_of(node, memory);
  if (!ir::trim(text).empty() && node.attribute("text").empty()) {
    entries.push_back(entry(parts, "text", ir::trim(text)));
  }
  return parts.add(entries);
}

Word read_xml(const ir::Global& file, const FileText& bytes, Portable& parts) {
  const bool is_stated = ir::to_lower(file.encoding) != "auto" && !bytes.is_marked();
  const PaddedText stated(is_stated ? ir::convert_text(bytes.text(), file.encoding, file.name)
                                    : "");
  PaddedText converted;
  const std::string_view text =
      formats::decode_xml(file.name, is_stated ? stated.text() : bytes.text(),
                          is_stated || bytes.is_marked(), converted);
  const formats::Xml xml(file.name, text);

  Locator locate(text);
  Scratch memory;
  std::vector<Word> elements;
  std::vector<Word> open{0};
  const auto enter = [&](formats::XmlNode node) {
    if (node.type() != pugi::node_element) {
      return false;
    }
    const Word number = elements.size() + 1;
    const Word meta = parts.add(
        std::array{entry(parts, "xmlLineNumber", std::to_string(locate(xml.begin_of(node)).line))});

    // In the order of the fields' names.
    const std::array fields{attributes_of(node, memory, parts), parts.add(node.name()), meta,
                            open.back(), number};
    elements.push_back(pair(parts, number, parts.add(fields)));
    open.push_back(number);
    return true;
  };
  formats::walk(xml.root().parent(), enter, [&](formats::XmlNode node) {
    open.resize(open.size() - (node.type() == pugi::node_element ? 1 : 0));
  });
  return parts.add(elements);
}

class CsvReader {
 public:
  CsvReader(const ir::Global& file, const LineIndex& lines, Portable& parts)
      : file_(file), lines_(lines), parts_(parts) {}

  Word read(std::span<const Datum> grid) {
    const bool has_header = file_.kind == FileKind::csv_strings || file_.skips_first_row;
    const ir::Type& member = *file_.type->member;
    const ir::Type& row_type = file_.kind == FileKind::csv ? member : *member.parts->types[1];
    if (!grid.empty() && (file_.kind == FileKind::csv_strings || row_type.is(TypeKind::tuple))) {
      require_commas(grid[0]);
    }

    std::vector<Word> rows;
    for (std::size_t i = has_header ? 1 : 0; i < grid.size(); ++i) {
      row_ = &grid[i];
      column_ = 0;
      const Word row = file_.kind == FileKind::csv_strings ? by_header(grid[0]) : typed(row_type);
      if (const Datum& last = row_->children.back();
          last.column >= column_ && !file_.allows_more_cells) {
        refuse(last, fmt::format("this row has more than {}", ir::counted(column_, "cell")));
      }
      rows.push_back(file_.kind == FileKind::csv ? row : pair(parts_, rows.size() + 1, row));
    }
    return parts_.add(rows);
  }

 private:
  /// With another separator, each row would be read as one cell.
  void require_commas(const Datum& first_row) const {
    const Datum& cell = first_row.children.front();
    if (const std::size_t at = cell.text.find_first_of(";\t");
        first_row.children.size() == 1 && at != std::string::npos) {
      refuse(cell,
             fmt::format("the cells are separated by {}", cell.text[at] == ';' ? "';'" : "tabs"),
             "save the file with commas");
    }
  }

  Word by_header(const Datum& header) {
    std::vector<Word> entries;
    for (const Datum& name : header.children) {
      const Datum* cell = row_->find(name.column);
      entries.push_back(entry(parts_, name.text, cell != nullptr ? cell->text : ""));
      column_ = name.column + 1;
    }
    return parts_.add(entries);
  }

  Word typed(const ir::Type& type) {
    if (type.is(TypeKind::tuple)) {
      const Word first = typed(*type.parts->types[0]);
      return pair(parts_, first, typed(*type.parts->types[1]));
    }

    const Datum* cell = row_->find(column_++);
    const std::string_view text = cell != nullptr ? cell->text : "";
    const auto parses = [&](auto& number) {
      const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
      return error == std::errc() && end == text.data() + text.size();
    };
    if (std::int64_t number = 0; type.is(TypeKind::integer) && parses(number)) {
      return ir::from_integer(number);
    }
    if (double number = 0; type.is(TypeKind::floating) && parses(number) && std::isfinite(number)) {
      return ir::from_float(number);
    }
    if (const std::string word = ir::to_lower(text);
        type.is(TypeKind::boolean) && (word == "true" || word == "false")) {
      return ir::from_bool(word == "true");
    }
    if (type.is(TypeKind::string) &&
        (type.parts == nullptr ||
         std::ranges::count(std::span(type.parts->names).subspan(1), text) > 0)) {
      return parts_.add(text);
    }
    refuse(cell != nullptr ? *cell : *row_,
           fmt::format("cell {} must be of type {}, but is '{}'", column_, name_of(type),
                       ir::abbreviate(text, 60)));
  }

  [[noreturn]] void refuse(
      const Datum& where, std::string message,
      const char* help = "correct it, or the type that the machine gives the rows") const {
    Diagnostic error = ir::error_in(file_.name, std::move(message), help);
    const Point start = lines_.point_at(where.range.begin);
    error.line = start.line;
    error.column = where.is_scalar() ? start.column : 0;
    throw InputError(std::move(error));
  }

  const ir::Global& file_;
  const LineIndex& lines_;
  Portable& parts_;
  const Datum* row_ = nullptr;
  ColumnId column_ = 0;
};

}  // namespace

MachineFile read_machine_file(const ir::FileSystem& files, const ir::Global& file) {
  const FileText bytes(files, file.name);
  MachineFile read{.parts = {}, .digest = bytes.digest()};
  if (file.kind == FileKind::xml) {
    read.value = read_xml(file, bytes, read.parts);
  } else {
    require_utf8(file.name, bytes.text());
    const LineIndex lines(bytes.text());
    Batch rows;
    formats::CsvSplitter({file.name, lines, ','}, {0, bytes.text().size()}, rows).split_all();
    read.value = CsvReader(file, lines, read.parts).read(rows.records);
  }
  return read;
}

}  // namespace crosscheck::storage
