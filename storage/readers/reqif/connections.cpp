#include "storage/readers/reqif/connections.h"

#include <string>

#include <fmt/format.h>

namespace crosscheck::storage::formats {

void Connections::add_object(std::string_view key, std::size_t member) {
  const std::uint32_t first = objects_by_key_.emplace(key, objects_.size()).first->second;
  objects_.push_back({.member = static_cast<std::uint32_t>(member)});
  objects_.back().is_repeat = objects_[first].member != member;
}

Connections::Object* Connections::find(std::string_view key) {
  const auto found = objects_by_key_.find(key);
  return found == objects_by_key_.end() ? nullptr : &objects_[found->second];
}

bool Connections::add_relation(std::string_view source, std::string_view type,
                               std::string_view target) {
  Object* object = find(source);
  if (object != nullptr) {
    connect(*object, column_of_relations(type), Datum::Kind::reference, target);
  }
  return object != nullptr;
}

ColumnId Connections::column_of_relations(std::string_view type) {
  // Types without a name stay apart, since a cycle counts only within one.
  std::string name(reader_.name_of(type));
  document_.charge_shared(name.size(), memory_);
  if (name.empty()) {
    const std::size_t number =
        unnamed_types_.emplace(type, unnamed_types_.size() + 1).first->second;
    name = number == 1 ? "relation" : fmt::format("relation {}", number);
  }

  ColumnTable& columns = memory_.columns;
  if (const std::optional<ColumnId> taken = columns.find(name);
      taken && !columns[*taken].holds_links) {
    name += " relation";
  }
  const ColumnId column = columns.add(name);
  columns[column].holds_links = true;
  return column;
}

void Connections::add_outline(const Xml& xml, XmlNode specification,
                              std::vector<Absence>& absences) {
  const std::string_view title = attribute(specification, "LONG-NAME");
  std::vector<std::string_view> above{""};  // for each level, the nearest object that is not absent
  const auto enter = [&](XmlNode node) {
    if (!is_element(node, "SPEC-HIERARCHY")) {
      return is_element(node, "CHILDREN");
    }

    const std::string_view id = reference_in(node, "OBJECT", memory_.memory);
    Object* object = find(id);
    if (object == nullptr) {
      absences.push_back({Absence::Kind::outline_object, xml.begin_of(node), id});
    } else if (!std::exchange(object->is_placed, true)) {
      place(*object, "SPECIFICATION", Datum::Kind::text, title);
      place(*object, "OUTLINE-LEVEL", Datum::Kind::number,
            memory_.keep(std::to_string(above.size())));
      place(*object, "OUTLINE-PARENT", Datum::Kind::reference, above.back());
    }
    above.push_back(object == nullptr ? std::string_view(above.back()) : id);
    return true;
  };
  walk(specification, enter, [&](XmlNode node) {
    above.resize(above.size() - (is_element(node, "SPEC-HIERARCHY") ? 1 : 0));
  });
}

void Connections::place(Object& object, const char* column, Datum::Kind kind,
                        std::string_view text) {
  if (!text.empty()) {
    document_.charge_shared(text.size(), memory_);
    const ColumnId id = memory_.columns.add(column);
    memory_.columns[id].is_extra = true;
    memory_.columns[id].holds_links = kind == Datum::Kind::reference;
    connect(object, id, kind, text);
  }
}

void Connections::connect(Object& object, ColumnId column, Datum::Kind kind,
                          std::string_view text) {
  connections_.push_back({text, column, kind});
  const auto added = static_cast<std::uint32_t>(connections_.size());
  (object.last == 0 ? object.first : connections_[object.last - 1].next) = added;
  object.last = added;
}

void Connections::add_values(std::size_t object, Range range, Batch& batch,
                             std::vector<Datum>& values) const {
  for (std::uint32_t at = objects_[object].first; at != 0; at = connections_[at - 1].next) {
    const Connection& connection = connections_[at - 1];
    values.push_back({.kind = connection.kind,
                      .column = batch.columns.add(memory_.columns[connection.column]),
                      .range = range,
                      .text = connection.text});
  }
}

Hash Connections::hash_of(std::size_t object) const {
  Hash hash = is_repeat(object) ? 1 : 0;
  for (std::uint32_t at = objects_[object].first; at != 0; at = connections_[at - 1].next) {
    const Connection& connection = connections_[at - 1];
    const DocumentColumn& column = memory_.columns[connection.column];
    for (const Hash part :
         {hash_bytes(connection.text), hash_bytes(column.name), static_cast<Hash>(connection.kind),
          ir::from_bool(column.is_extra), ir::from_bool(column.holds_links)}) {
      hash = hash_combine(hash, part);
    }
  }
  return hash;
}

}  // namespace crosscheck::storage::formats
