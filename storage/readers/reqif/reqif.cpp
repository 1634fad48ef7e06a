#include "storage/readers/reqif/reqif.h"

#include <algorithm>
#include <array>
#include <deque>
#include <map>

#include <fmt/format.h>

#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "ir/source/source.h"
#include "storage/readers/reqif/connections.h"
#include "storage/readers/xml/xml_lists.h"
#include "storage/readers/xml/zip.h"
#include "storage/values/packed.h"

namespace crosscheck::storage::formats {
namespace {

constexpr std::array long_lists{XmlListName{"SPEC-OBJECTS", "SPEC-OBJECT"},
                                XmlListName{"SPEC-RELATIONS", "SPEC-RELATION"}};

/// By Absence::Kind.
constexpr std::array absence_messages{
    "a relation is left out, as it starts at the absent object", "nothing defines the attribute",
    "nothing defines the enumeration value", "the outline names the absent object"};

/// One warning for each kind of absence, at its first place.
class AbsenceReport {
 public:
  explicit AbsenceReport(const Document& document) : document_(document) {}

  void add(std::size_t member, std::span<const Absence> absences) {
    for (const auto& [kind, offset, id] : absences) {
      auto& [first, count] = by_kind_[kind];
      if (count++ == 0) {
        const Sheet& sheet = document_.sheets[member];
        first = document_.error_at(
            sheet, sheet.point_at(offset).line,
            fmt::format("{} '{}'", absence_messages[static_cast<std::size_t>(kind)], id), {});
      }
    }
  }

  void warn(std::vector<Diagnostic>& warnings) const {
    for (const auto& [kind, found] : by_kind_) {
      const auto& [first, count] = found;
      warnings.push_back(ir::as_warning(first));
      warnings.back().message +=
          count > 1 ? fmt::format(", and {} more", ir::with_commas(count - 1)) : "";
    }
  }

 private:
  const Document& document_;
  std::map<Absence::Kind, std::pair<Diagnostic, std::size_t>> by_kind_;
};

/// The notes of a piece of objects are its keys, its columns and its absences. Those of a piece of
/// relations are the relations. Offsets in them count from the start of the piece.
class Exchange final : public PieceParser {
 public:
  explicit Exchange(Document& document)
      : document_(document),
        reader_(document),
        connections_(document, reader_),
        absences_(document) {}

  /// Each member is a sheet. The bytes are padded, and last as long as the document.
  void add_member(const std::string& name, std::string_view bytes, bool is_unicode,
                  Cutting cutting) {
    Sheet& sheet = document_.sheets.emplace_back(Sheet{.name = name, .is_section = !name.empty()});
    const std::string path = document_.error_at(sheet, 0, {}, {}).path;
    PaddedText converted;
    const std::string_view text = decode_xml(path, bytes, is_unicode, converted);
    document_.keep(std::move(converted));
    sheet.lines = &document_.index_lines(text);

    XmlLists& xml = members_.emplace_back(path, text, long_lists, cutting);
    if (const XmlNode root = xml.rest().root(); local_name(root) != "REQ-IF") {
      throw InputError(
          ir::error_in(path, fmt::format("this is no ReqIF: it starts with <{}>", root.name())));
    }

    const XmlNode content = content_of(xml);
    reader_.add_definitions(content);
    for (const char* part : {"DATATYPES", "SPEC-TYPES"}) {
      const XmlNode defined = child(content, part);
      document_.layout +=
          Packer().text(defined.empty() ? "" : xml.rest().range_of(defined).in(text)).bytes;
    }
    add_pieces(child(content, "SPEC-OBJECTS"), members_.size() - 1);
    add_pieces(child(content, "SPEC-RELATIONS"), std::nullopt);
    xml.require_all_taken();
  }

  /// Follows the last member.
  void read_defaults() {
    for (std::size_t member = 0; member < members_.size(); ++member) {
      std::vector<Absence> absent;
      reader_.read_defaults(members_[member].rest(), content_of(members_[member]), absent);
      absences_.add(member, absent);
    }
  }

  bool has_notes() const override { return true; }

  std::string take_notes(std::size_t piece, Batch& batch) const override {
    return document_.pieces[piece].sheet ? note_objects(piece, batch)
                                         : note_relations(piece, batch);
  }

  void connect(std::span<const std::string> notes, Document& /*document*/) override {
    for (std::size_t piece = 0; piece < pieces_.size(); ++piece) {
      if (document_.pieces[piece].sheet) {
        add_objects(piece, Unpacker(notes[piece]));
      }
    }

    std::size_t piece = 0;
    for (std::size_t member = 0; member < members_.size(); ++member) {
      std::vector<Absence> absent;
      for (; piece < pieces_.size() && document_.pieces[piece].part == member; ++piece) {
        if (!document_.pieces[piece].sheet) {
          add_relations(piece, Unpacker(notes[piece]), absent);
        }
      }
      for_each_child(child(content_of(members_[member]), "SPECIFICATIONS"), {}, [&](XmlNode each) {
        connections_.add_outline(members_[member].rest(), each, absent);
      });
      absences_.add(member, absent);
    }
    absences_.warn(document_.warnings);
  }

  Hash context_of(std::size_t piece, std::string_view /*notes*/) const override {
    Hash hash = 0;
    for (std::size_t at = pieces_[piece].objects.begin; at < pieces_[piece].objects.end; ++at) {
      hash = hash_combine(hash, connections_.hash_of(at));
    }
    return hash;
  }

  void parse(std::size_t piece, Batch& batch) const override {
    std::size_t number = pieces_[piece].objects.begin;
    std::vector<Datum> values;
    std::vector<Absence> noted;
    for_each_member(piece, batch, [&](const Xml& xml, XmlNode object) {
      if (!connections_.is_repeat(number)) {
        values.clear();
        Datum record = reader_.read(xml, object, batch, values, noted);
        connections_.add_values(number, record.range, batch, values);
        record.children = batch.keep(values);
        batch.records.push_back(record);
      }
      ++number;
    });
  }

 private:
  struct ListPiece {
    XmlPiece xml;
    Range objects{};  // their numbers
  };

  static XmlNode content_of(const XmlLists& xml) {
    return child(child(xml.rest().root(), "CORE-CONTENT"), "REQ-IF-CONTENT");
  }

  /// Of the last member.
  void add_pieces(XmlNode list, std::optional<std::size_t> sheet) {
    for (const XmlPiece& piece : members_.back().pieces_of(list)) {
      pieces_.push_back({piece});
      document_.pieces.push_back({.sheet = sheet,
                                  .bytes = members_.back().bytes_of(piece),
                                  .range = piece.range.value_or(Range()),
                                  .part = members_.size() - 1});
    }
  }

  template <class Visit>
  void for_each_member(std::size_t piece, Batch& batch, Visit visit) const {
    members_[document_.pieces[piece].part].parse(
        pieces_[piece].xml, batch.memory, [&](const Xml& xml, XmlNode list) {
          for_each_child(list, {}, [&](XmlNode element) { visit(xml, element); });
        });
  }

  std::string note_objects(std::size_t piece, Batch& batch) const {
    Packer keys;
    std::vector<Datum> values;
    std::vector<Absence> absent;
    for_each_member(piece, batch, [&](const Xml& xml, XmlNode object) {
      values.clear();
      keys.text(reader_.read(xml, object, batch, values, absent).text);
    });

    Packer columns;
    for (ColumnId column = 0; column < batch.columns.size(); ++column) {
      columns.text(batch.columns.name_of(column));
    }
    Packer notes;
    notes.text(keys.bytes).text(columns.bytes);
    for (const auto& [kind, offset, id] : absent) {
      notes.number(static_cast<std::uint64_t>(kind))
          .number(offset - document_.pieces[piece].range.begin)
          .text(id);
    }
    return std::move(notes.bytes);
  }

  void add_objects(std::size_t piece, Unpacker notes) {
    const DocumentPiece& of = document_.pieces[piece];
    pieces_[piece].objects.begin = connections_.objects();
    for (Unpacker keys(notes.text()); keys.has_more();) {
      connections_.add_object(keys.text(), of.part);
    }
    pieces_[piece].objects.end = connections_.objects();

    for (Unpacker columns(notes.text()); columns.has_more();) {
      connections_.add_attribute_column(columns.text());
    }
    while (notes.has_more()) {
      absences_.add(of.part, std::array{Absence{static_cast<Absence::Kind>(notes.number()),
                                                of.range.begin + notes.number(), notes.text()}});
    }
  }

  std::string note_relations(std::size_t piece, Batch& batch) const {
    Packer notes;
    for_each_member(piece, batch, [&](const Xml& xml, XmlNode relation) {
      notes.number(xml.begin_of(relation) - document_.pieces[piece].range.begin);
      for (const char* role : {"SOURCE", "TYPE", "TARGET"}) {
        notes.text(reference_in(relation, role, batch.memory));
      }
    });
    return std::move(notes.bytes);
  }

  void add_relations(std::size_t piece, Unpacker notes, std::vector<Absence>& absent) {
    while (notes.has_more()) {
      const std::size_t offset = document_.pieces[piece].range.begin + notes.number();
      const std::string_view source = notes.text();
      const std::string_view type = notes.text();
      if (!connections_.add_relation(source, type, notes.text())) {
        absent.push_back({Absence::Kind::relation_source, offset, source});
      }
    }
  }

  Document& document_;
  std::deque<XmlLists> members_;
  std::vector<ListPiece> pieces_;  // for each of the document's
  ObjectReader reader_;
  Connections connections_;
  AbsenceReport absences_;
};

void add_archive(const Input& input, Document& document, Exchange& exchange) {
  Zip zip(input.path, input.file.text());
  std::vector<std::string> names = zip.names();
  std::ranges::sort(names);
  for (const std::string& name : names) {
    const std::string lower = ir::to_lower(name);
    if (name.starts_with("__MACOSX/") || !(lower.ends_with(".reqif") || lower.ends_with(".xml"))) {
      continue;
    }

    // An attachment may be XML too.
    PaddedText bytes = zip.read(name).value_or(PaddedText());
    if (lower.ends_with(".reqif") || bytes.text().find("REQ-IF-CONTENT") != std::string::npos) {
      exchange.add_member(name, document.keep(std::move(bytes)), false, input.cutting);
    }
  }
  if (document.sheets.empty()) {
    throw InputError(ir::error_in(input.path, "the archive holds no .reqif file"));
  }
}

}  // namespace

void open_reqif(const Input& input, Document& document) {
  auto exchange = std::make_unique<Exchange>(document);
  if (is_zip(input.file.text())) {
    add_archive(input, document, *exchange);
  } else {
    exchange->add_member("", input.file.text(), input.file.is_marked(), input.cutting);
  }
  exchange->read_defaults();
  document.has_references = true;
  document.parser = std::move(exchange);
}

}  // namespace crosscheck::storage::formats
