#include "storage/readers/reqif/objects.h"

#include <algorithm>

#include <boost/container/small_vector.hpp>

#include "ir/base/words.h"
#include "storage/readers/reqif/xhtml.h"

namespace crosscheck::storage::formats {
namespace {

template <class Visit>
void for_each_definition(XmlNode content, Visit visit) {
  for (const char* part : {"DATATYPES", "SPEC-TYPES"}) {
    walk(
        child(content, part),
        [&](XmlNode node) {
          if (const std::string_view id = attribute(node, "IDENTIFIER"); !id.empty()) {
            visit(id, node);
          }
          return true;
        },
        [](XmlNode /*node*/) {});
  }
}

}  // namespace

std::string_view reference_in(XmlNode owner, std::string_view role, Scratch& memory) {
  return ir::trim(text_of(child(child(owner, role)), memory));
}

void add_extra(std::string_view column, Datum value, Batch& batch, std::vector<Datum>& values) {
  if (!value.text.empty()) {
    value.column = batch.columns.add(column);
    batch.columns[value.column].is_extra = true;
    values.push_back(value);
  }
}

void ObjectReader::add_definitions(XmlNode content) {
  for_each_definition(content, [&](std::string_view id, XmlNode node) {
    const std::string_view is_multiple = attribute(node, "MULTI-VALUED");
    definitions_.emplace(id, Definition{node, ir::trim(attribute(node, "LONG-NAME")),
                                        is_multiple == "true" || is_multiple == "1"});
  });
}

void ObjectReader::read_defaults(const Xml& xml, XmlNode content, std::vector<Absence>& absences) {
  for_each_definition(content, [&](std::string_view type, XmlNode node) {
    Definition& defined = definitions_.at(type);
    for_each_child(child(node, "SPEC-ATTRIBUTES"), {}, [&](XmlNode declared) {
      const XmlNode fallback = child(child(declared, "DEFAULT-VALUE"));
      if (defined.node == node && !fallback.empty()) {
        const std::string_view id = attribute(declared, "IDENTIFIER");
        defined.defaults.push_back({id, read_value(xml, fallback, id, document_.batch, absences)});
      }
    });
  });
}

const ObjectReader::Definition* ObjectReader::find(std::string_view id) const {
  const auto found = definitions_.find(id);
  return found == definitions_.end() ? nullptr : &found->second;
}

std::string_view ObjectReader::name_of(std::string_view id) const {
  const Definition* defined = find(id);
  return defined != nullptr ? defined->name : std::string_view();
}

std::string_view ObjectReader::name_or_id(std::string_view id, Batch& batch) const {
  const std::string_view name = name_of(id);
  document_.charge_shared(name.size(), batch);
  return name.empty() ? id : name;
}

Datum ObjectReader::read(const Xml& xml, XmlNode object, Batch& batch, std::vector<Datum>& values,
                         std::vector<Absence>& absences) const {
  const Range range = xml.range_of(object);
  boost::container::small_vector<std::string_view, 32> given;
  for_each_child(child(object, "VALUES"), {}, [&](XmlNode written) {
    const std::string_view id =
        given.emplace_back(reference_in(written, "DEFINITION", batch.memory));
    if (find(id) == nullptr) {
      absences.push_back({Absence::Kind::attribute, xml.begin_of(written), id});
    }
    values.push_back(read_value(xml, written, id, batch, absences));
  });

  const Definition* type = find(reference_in(object, "TYPE", batch.memory));
  if (type != nullptr && !type->defaults.empty()) {
    add_defaults(*type, {given.data(), given.size()}, range, batch, values);
  }

  const auto text = [&](std::string_view of) {
    return Datum{.kind = Datum::Kind::text, .range = range, .text = of};
  };
  for (const std::string_view name : {"IDENTIFIER", "LONG-NAME", "DESC", "LAST-CHANGE"}) {
    add_extra(name, text(ir::trim(attribute(object, name))), batch, values);
  }
  if (type != nullptr) {
    document_.charge_shared(type->name.size(), batch);
    add_extra("SPEC-OBJECT-TYPE", text(type->name), batch, values);
  }
  return {.kind = Datum::Kind::map, .range = range, .text = attribute(object, "IDENTIFIER")};
}

void ObjectReader::add_defaults(const Definition& type, std::span<std::string_view> given,
                                Range range, Batch& batch, std::vector<Datum>& values) const {
  std::ranges::sort(given);
  for (const auto& [id, fallback] : type.defaults) {
    if (std::ranges::binary_search(given, id)) {
      continue;
    }
    const std::string& column = document_.batch.columns.name_of(fallback.column);
    document_.charge_shared(extent_of(fallback).bytes + column.size(), batch);
    Datum& value = values.emplace_back(batch.copy(fallback));
    value.column = batch.columns.add(column);
    value.range = range;
    for (Datum& choice : value.children) {
      choice.column = value.column;
      choice.range = range;
    }
  }
}

Datum ObjectReader::read_value(const Xml& xml, XmlNode written, std::string_view id, Batch& batch,
                               std::vector<Absence>& absences) const {
  const std::string_view type = local_name(written);
  Datum value{.kind = Datum::Kind::cell,
              .column = batch.columns.add(name_or_id(id, batch)),
              .range = xml.range_of_name(written)};
  if (type.ends_with("ENUMERATION")) {
    read_enumeration(xml, written, id, value, batch, absences);
  } else if (const XmlNode rich = child(written, "THE-VALUE");
             type.ends_with("XHTML") || !rich.empty()) {
    thread_local std::string buffer;
    value.text = batch.keep(plain_text(rich, buffer));
  } else {
    value.text = ir::trim(attribute(written, "THE-VALUE"));
    value.kind = type.ends_with("INTEGER") || type.ends_with("REAL") ? Datum::Kind::number
                                                                     : Datum::Kind::cell;
  }

  if (type.ends_with("BOOLEAN") && (value.text == "0" || value.text == "1")) {
    value.text = value.text == "1" ? "true" : "false";
  }
  return value;
}

void ObjectReader::read_enumeration(const Xml& xml, XmlNode written, std::string_view id,
                                    Datum& value, Batch& batch,
                                    std::vector<Absence>& absences) const {
  boost::container::small_vector<Datum, 8> choices;
  for_each_child(child(written, "VALUES"), {}, [&](XmlNode reference) {
    const std::string_view chosen = ir::trim(text_of(reference, batch.memory));
    if (find(chosen) == nullptr) {
      absences.push_back({Absence::Kind::enumeration_value, xml.begin_of(reference), chosen});
    }
    choices.push_back({.kind = Datum::Kind::text,
                       .column = value.column,
                       .range = value.range,
                       .text = name_or_id(chosen, batch)});
  });

  const Definition* defined = find(id);
  if (choices.size() == 1 && (defined == nullptr || !defined->is_multi_valued)) {
    value = choices.front();
  } else {
    value.kind = Datum::Kind::list;
    value.children = batch.keep({choices.data(), choices.size()});
  }
}

}  // namespace crosscheck::storage::formats
