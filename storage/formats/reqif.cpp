// ReqIF, and archives of it. An object's attributes are its columns, and so are the types of the
// relations that start at it. Its key is its IDENTIFIER.

#include <algorithm>
#include <set>
#include <unordered_map>

#include <fmt/format.h>

#include "ir/text/source.h"
#include "ir/text/utf8.h"
#include "ir/text/wording.h"
#include "ir/text/words.h"
#include "storage/formats/formats.h"
#include "storage/formats/xhtml.h"
#include "storage/formats/zip.h"

namespace crosscheck::storage::formats {
namespace {

using Kind = Datum::Kind;

/// What an element such as TYPE or SOURCE refers to.
std::string reference_in(XmlNode owner, std::string_view role) {
  return std::string(ir::trim(text_of(child(child(owner, role)))));
}

struct Member {
  Member(const std::string& path, std::string_view bytes, bool is_unicode, Sheet& of)
      : xml(path, bytes, is_unicode),
        content(child(child(xml.root(), "CORE-CONTENT"), "REQ-IF-CONTENT")),
        sheet(of) {
    if (local_name(xml.root()) != "REQ-IF") {
      throw InputError(ir::error_in(
          path, fmt::format("this is no ReqIF: it starts with <{}>", xml.root().name())));
    }
  }

  Xml xml;
  XmlNode content;
  Sheet& sheet;
};

/// The members of an archive may refer to each other.
class Exchange {
 public:
  explicit Exchange(Document& document) : document_(document) {}

  void add(const std::string& member, std::string_view bytes, bool is_unicode) {
    Sheet& sheet = document_.sheets.emplace_back(Sheet{member, !member.empty()});
    const Member& added =
        members_.emplace_back(document_.error_at(sheet, 0, {}, {}).path, bytes, is_unicode, sheet);
    for (const char* part : {"DATATYPES", "SPEC-TYPES"}) {
      walk(
          child(added.content, part),
          [&](XmlNode node) {
            definitions_.emplace(attribute(node, "IDENTIFIER"), node);
            return true;
          },
          [](XmlNode /*node*/) {});
    }
    definitions_.erase("");
  }

  void read() {
    for (const Member& member : members_) {
      read_objects(member);
    }
    for (const Member& member : members_) {
      read_relations(member);
      for (const XmlNode specification : children(child(member.content, "SPECIFICATIONS"))) {
        read_outline(member, specification);
      }
    }
    for (const Member& member : members_) {
      document_.collect_columns(member.sheet);
    }
    for (const auto& [what, absent] : absences_) {
      Diagnostic warning = ir::as_warning(absent.first);
      warning.message = fmt::format(
          "{} {}{}", what, warning.message,
          absent.count > 1 ? fmt::format(", and {} more", ir::with_commas(absent.count - 1)) : "");
      document_.warnings.push_back(std::move(warning));
    }
  }

 private:
  /// Of a type's attributes, each with its IDENTIFIER.
  using Defaults = std::vector<std::pair<std::string_view, Datum>>;

  struct Absence {
    Diagnostic first;
    std::size_t count = 0;
  };

  XmlNode definition(std::string_view id) const {
    const auto found = definitions_.find(id);
    return found == definitions_.end() ? XmlNode() : found->second;
  }

  std::string name_of(std::string_view id, std::string_view otherwise) const {
    const std::string_view name = ir::trim(attribute(definition(id), "LONG-NAME"));
    document_.charge_copy(name.size());
    return std::string(name.empty() ? otherwise : name);
  }

  void note_absent(const char* what, const Member& member, XmlNode node, const std::string& id) {
    if (Absence& absent = absences_[what]; absent.count++ == 0) {
      absent.first =
          document_.error_at(member.sheet, member.xml.line_of(node), '\'' + id + '\'', {});
    }
  }

  void add_extra(Datum& record, const char* name, Kind kind, std::string_view text) {
    if (!text.empty()) {
      document_.charge_copy(text.size());
      const ColumnId column = document_.column(name);
      document_.columns[column].is_extra = true;
      document_.columns[column].holds_links = kind == Kind::reference;
      record.children.push_back({kind, column, record.line, 0, std::string(text)});
    }
  }

  void read_objects(const Member& member) {
    const std::vector<XmlNode> objects = children(child(member.content, "SPEC-OBJECTS"));
    member.sheet.records.reserve(objects.size());  // so that they stay where they are
    std::unordered_map<std::string, Datum*> own;
    for (const XmlNode object : objects) {
      const std::string key(attribute(object, "IDENTIFIER"));
      if (objects_.contains(key)) {
        continue;  // an earlier member has it too
      }
      Datum& record = member.sheet.records.emplace_back(
          Datum{Kind::map, 0, member.xml.line_of(object), 0, key});
      own.emplace(key, &record);
      read_values(member, object, record);
      for (const char* name : {"IDENTIFIER", "LONG-NAME", "DESC", "LAST-CHANGE"}) {
        add_extra(record, name, Kind::text, ir::trim(attribute(object, name)));
      }
      add_extra(record, "SPEC-OBJECT-TYPE", Kind::text, name_of(reference_in(object, "TYPE"), ""));
    }
    objects_.merge(own);
  }

  void read_values(const Member& member, XmlNode object, Datum& record) {
    std::set<std::string, std::less<>> given;
    for (const XmlNode written : children(child(object, "VALUES"))) {
      const std::string& id = *given.insert(reference_in(written, "DEFINITION")).first;
      if (definition(id).empty()) {
        note_absent("nothing defines the attribute", member, written, id);
      }
      record.children.push_back(read_value(member, written, id, record.line));
    }

    for (const auto& [id, fallback] : defaults_of(member, reference_in(object, "TYPE"))) {
      if (!given.contains(id)) {
        document_.charge_copy(extent_of(fallback).bytes);
        Datum& value = record.children.emplace_back(fallback);
        value.line = record.line;
        for (Datum& choice : value.children) {
          choice.line = record.line;
        }
      }
    }
  }

  const Defaults& defaults_of(const Member& member, const std::string& type) {
    const XmlNode defined = definition(type);
    const auto [entry, is_new] = defaults_.try_emplace(defined);
    if (is_new) {
      for (const XmlNode declared : children(child(defined, "SPEC-ATTRIBUTES"))) {
        if (const XmlNode fallback = child(child(declared, "DEFAULT-VALUE")); !fallback.empty()) {
          const std::string_view id = attribute(declared, "IDENTIFIER");
          entry->second.emplace_back(id, read_value(member, fallback, id, 0));
        }
      }
    }
    return entry->second;
  }

  Datum read_value(const Member& member, XmlNode written, std::string_view id, std::uint32_t line) {
    const std::string_view type = local_name(written);
    Datum value{Kind::cell, document_.column(name_of(id, id)), line};
    if (type.ends_with("ENUMERATION")) {
      read_enumeration(member, written, attribute(definition(id), "MULTI-VALUED"), value);
    } else if (type.ends_with("XHTML") || !child(written, "THE-VALUE").empty()) {
      value.text = plain_text(child(written, "THE-VALUE"));
    } else {
      value.text = ir::trim(attribute(written, "THE-VALUE"));
      value.kind = type.ends_with("INTEGER") || type.ends_with("REAL") ? Kind::number : Kind::cell;
    }

    if (type.ends_with("BOOLEAN") && (value.text == "0" || value.text == "1")) {
      value.text = value.text == "1" ? "true" : "false";
    }
    return value;
  }

  void read_enumeration(const Member& member, XmlNode written, std::string_view is_multiple,
                        Datum& value) {
    for (const XmlNode reference : children(child(written, "VALUES"))) {
      const std::string id(ir::trim(text_of(reference)));
      if (definition(id).empty()) {
        note_absent("nothing defines the enumeration value", member, reference, id);
      }
      value.children.push_back({Kind::text, value.column, value.line, 0, name_of(id, id)});
    }
    value.kind = Kind::list;
    if (value.children.size() == 1 && is_multiple != "true" && is_multiple != "1") {
      value = Datum(value.children.front());
    }
  }

  void read_relations(const Member& member) {
    for (const XmlNode relation : children(child(member.content, "SPEC-RELATIONS"))) {
      const auto source = objects_.find(reference_in(relation, "SOURCE"));
      if (source == objects_.end()) {
        note_absent("a relation is left out, as it starts at the absent object", member, relation,
                    reference_in(relation, "SOURCE"));
        continue;
      }

      // Types without a name stay apart, since a cycle counts only within one.
      const std::string type = reference_in(relation, "TYPE");
      std::string name = name_of(type, "");
      if (name.empty()) {
        const std::size_t number = unnamed_.emplace(type, unnamed_.size() + 1).first->second;
        name = number == 1 ? "relation" : fmt::format("relation {}", number);
      }
      if (const auto taken = document_.column_ids.find(name);
          taken != document_.column_ids.end() && !document_.columns[taken->second].holds_links) {
        name += " relation";
      }
      const ColumnId column = document_.column(name);
      document_.columns[column].holds_links = true;
      source->second->children.push_back(
          {Kind::reference, column, source->second->line, 0, reference_in(relation, "TARGET")});
    }
  }

  /// An object that stands in several places has the first.
  void read_outline(const Member& member, XmlNode specification) {
    std::vector<std::string> above{""};  // for each level, the nearest object that is not absent
    const auto enter = [&](XmlNode node) {
      if (local_name(node) != "SPEC-HIERARCHY") {
        return local_name(node) == "CHILDREN";
      }
      const std::string id = reference_in(node, "OBJECT");
      const auto object = objects_.find(id);
      if (object == objects_.end()) {
        note_absent("the outline names the absent object", member, node, id);
      } else if (placed_.insert(id).second) {
        add_extra(*object->second, "SPECIFICATION", Kind::text,
                  attribute(specification, "LONG-NAME"));
        add_extra(*object->second, "OUTLINE-LEVEL", Kind::number, std::to_string(above.size()));
        add_extra(*object->second, "OUTLINE-PARENT", Kind::reference, above.back());
      }
      above.push_back(object == objects_.end() ? std::string(above.back()) : id);
      return true;
    };
    walk(specification, enter, [&](XmlNode node) {
      above.resize(above.size() - (local_name(node) == "SPEC-HIERARCHY" ? 1 : 0));
    });
  }

  Document& document_;
  std::deque<Member> members_;
  std::unordered_map<std::string_view, XmlNode> definitions_;
  std::map<XmlNode, Defaults> defaults_;  // by type
  std::unordered_map<std::string, Datum*> objects_;
  std::map<std::string, std::size_t> unnamed_;
  std::set<std::string> placed_;
  std::map<std::string_view, Absence> absences_;
};

}  // namespace

void parse_reqif(const Input& input, Document& document) {
  Exchange exchange(document);
  if (!is_zip(input.file.text())) {
    exchange.add("", input.file.text(), input.file.is_marked());
    exchange.read();
    return;
  }

  Zip zip(input.path, input.file.text());
  std::vector<std::string> names = zip.names();
  std::ranges::sort(names);
  for (const std::string& name : names) {
    const std::string lower = ir::to_lower(name);
    if (name.starts_with("__MACOSX/") || !(lower.ends_with(".reqif") || lower.ends_with(".xml"))) {
      continue;
    }
    // An attachment may be XML too.
    const std::string bytes = zip.read(name).value_or("");
    if (lower.ends_with(".reqif") || bytes.find("REQ-IF-CONTENT") != std::string::npos) {
      exchange.add(name, bytes, false);
    }
  }
  if (document.sheets.empty()) {
    throw InputError(ir::error_in(input.path, "the archive holds no .reqif file"));
  }
  exchange.read();
}

}  // namespace crosscheck::storage::formats
