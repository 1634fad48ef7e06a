#include "storage/readers/json/decoder.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include <boost/container/small_vector.hpp>
#include <fmt/core.h>

#include "ir/base/wording.h"

namespace crosscheck::storage::json {
namespace {

namespace dom = simdjson::dom;
using ir::TypeKind;

/// simdjson stops counting at 2^24 - 1.
template <class Container>
std::size_t size_of(const Container& container) {
  std::size_t size = container.size();
  if (size == 0xFFFFFF) {
    size = 0;
    for (auto at = container.begin(); at != container.end(); ++at) {
      ++size;
    }
  }
  return size;
}

/// The array of `{"KEY": [...]}`, if the key is one of these.
std::optional<Value> wrapped_array(const Value& value,
                                   std::initializer_list<std::string_view> keys) {
  const std::optional<OnlyMember> member = only_member(value);
  if (member && member->value.element.is_array() && std::ranges::count(keys, member->key) > 0) {
    return member->value;
  }
  return std::nullopt;
}

/// Records tend to list their fields in one order, so the search starts after the last hit.
std::optional<std::size_t> find_field(const ir::RecordType& type, std::string_view key,
                                      std::size_t start) {
  const std::size_t count = type.fields.size();
  for (std::size_t step = 0; step < count; ++step) {
    const std::size_t index = start + step < count ? start + step : start + step - count;
    if (type.fields[index].name == key) {
      return index;
    }
  }
  return std::nullopt;
}

/// A record without "#" has its ID under "id", unless that is a field of another type.
void take_id_from_field(const Value& record, RecordHeader& header) {
  std::string_view id;
  if (!header.id && (header.type->id_field || !header.type->find_field("id")) &&
      header.wrapped_fields.value_or(record).element["id"].get(id) == simdjson::SUCCESS) {
    header.id = id;
  }
}

/// Walks the tree and the text's brackets side by side.
void collect_object_ranges(dom::element element, Brackets& brackets,
                           std::vector<ObjectRange>& ranges) {
  if (!element.is_object() && !element.is_array()) {
    return;
  }

  brackets.next();
  std::optional<std::size_t> own;
  if (element.is_array()) {
    const dom::array array = element.get_array().value_unsafe();
    for (const dom::element member : array) {
      collect_object_ranges(member, brackets, ranges);
    }
  } else if (const dom::object object = object_of(element); object.size() > 0) {
    own = ranges.size();
    ranges.emplace_back(object.begin().key_c_str(), Range{brackets.offset(), 0});
    for (const auto [key, member] : object) {
      collect_object_ranges(member, brackets, ranges);
    }
  }
  brackets.next();
  if (own) {
    ranges[*own].second.end = brackets.offset() + 1;
  }
}

std::string help_for_mismatch(dom::element given, const ir::Type& wanted) {
  if (wanted.is(TypeKind::integer) && given.is_number()) {
    return std::abs(given.get_double().value_unsafe()) >= 0x1p63
               ? "it does not fit in 64 bits; declare the field a float"
               : "write it without '.' or an exponent, or declare the field a float";
  }
  if (wanted.is(TypeKind::record)) {
    return "write the ID of a record as a string, or the record itself as an object";
  }
  if (wanted.is(TypeKind::map)) {
    return wanted.member->is(TypeKind::string)
               ? R"(write a map as {"key": value})"
               : R"(write a map as {"{}": [{"K": key, "V": value}]})";
  }
  return wanted.is_collection() ? "write the members between '[' and ']'"
                                : "correct the value, or the field's type in the model";
}

}  // namespace

void Decoder::decode(const Frame& frame, dom::element element) {
  frame_ = frame;
  root_ = element;
  object_ranges_.clear();
  outline_.reset();

  const Value root{element};
  try {
    RecordHeader header = headers_.read(root, nullptr);
    take_id_from_field(root, header);
    if (!header.id) {
      throw Complaint(
          root, fmt::format("this record of type '{}' has no ID", header.type->name),
          R"(add one as a string, as in "id": "R-1"; 'crosscheck init' reads other layouts)");
    }
    record(root, header);
  } catch (Complaint& complaint) {
    row_builder_.add_error(worded(std::move(complaint)));
  }
}

RowBuilder::RowIndex Decoder::record(const Value& value, const RecordHeader& header) {
  const RowBuilder::RowIndex row =
      row_builder_.add_record(*header.type, header.id, range_of(value));
  fields(header.wrapped_fields ? *header.wrapped_fields : value, header, row);
  if (header.sentence) {
    row_builder_.set_sentence(row, *header.sentence);
  }
  return row;
}

void Decoder::fields(const Value& object, const RecordHeader& header, RowBuilder::RowIndex row) {
  const ir::RecordType& type = *header.type;
  boost::container::small_vector<bool, 32> seen(type.fields.size());
  std::size_t next = 0;

  std::uint32_t position = 0;
  for (const auto [key, element] : object_of(object.element)) {
    const Value given{element, &object, position++};
    if (is_header_key(key) && !header.wrapped_fields) {
      continue;
    }
    const std::optional<std::size_t> index = find_field(type, key, next);
    if (!index) {
      if (key != "id" || !element.is_string() || element.get_string().value_unsafe() != header.id) {
        unknown_field(given, key, type);
      }
      continue;
    }
    if (std::exchange(seen[*index], true)) {
      throw Complaint(given, fmt::format("the record has the field '{}' twice", key),
                      "remove one of the two", Complaint::About::key);
    }

    next = *index + 1;
    if (type.id_field == *index && header.id && element.is_string()) {
      id_field(given, header);
    } else if (!is_null(element) || type.fields[*index].type->is(TypeKind::any)) {
      const ir::Field& field = type.fields[*index];
      value(given, {*field.type, row_builder_.field(row, *index), row, type, field});
    }
  }
}

void Decoder::unknown_field(const Value& value, std::string_view key, const ir::RecordType& type) {
  warn_once(fmt::format("{}.{}", type.name, key), [&] {
    return Complaint(
        value, fmt::format("'{}' has no field '{}', so its values are ignored", type.name, key),
        ir::suggest(key, type.field_names(), "its fields are", "declare the field"),
        Complaint::About::key);
  });
}

void Decoder::id_field(const Value& value, const RecordHeader& header) {
  if (value.element.get_string().value_unsafe() != header.id) {
    warn_once(header.type->name + ".id", [&] {
      return Complaint(value, R"(the field 'id' holds the record's "#", so this value is ignored)",
                       "remove it, or give the field another name");
    });
  }
}

void Decoder::value(const Value& value, const Target& target) {
  bool fits = false;
  if (target.type.is(TypeKind::record)) {
    fits = reference(value, target);
  } else if (target.type.is(TypeKind::map)) {
    fits = map(value, target);
  } else {
    fits = target.type.is_collection() ? sequence(value, target) : scalar(value, target);
  }
  if (!fits) {
    refuse(value, target);
  }
}

bool Decoder::scalar(const Value& value, const Target& target) {
  const dom::element element = value.element;
  if (target.type.is(TypeKind::any)) {
    row_builder_.set_string(target.cell, as_any(value));
  } else if (target.type.is(TypeKind::string) && element.is_string()) {
    row_builder_.set_string(target.cell, element.get_string().value_unsafe());
  } else if (target.type.is(TypeKind::integer) && element.is_int64()) {
    row_builder_.set_number(target.cell, ir::from_integer(element.get_int64().value_unsafe()));
  } else if (target.type.is(TypeKind::floating) && element.is_number()) {
    row_builder_.set_number(target.cell, ir::from_float(element.get_double().value_unsafe()));
  } else if (target.type.is(TypeKind::boolean) && element.is_bool()) {
    row_builder_.set_boolean(target.cell, element.get_bool().value_unsafe());
  } else {
    return false;
  }
  return true;
}

bool Decoder::reference(const Value& value, const Target& target) {
  const ir::RecordType& type = *target.type.record;
  if (const std::optional<std::string_view> id = linked_id(value, type, model_)) {
    row_builder_.set_link(target.cell, type, *id);
    return true;
  }
  if (!value.element.is_object()) {
    return false;
  }
  if (wrapped_array(value, {"-list-", "-set-", "-map-", "[]", "()", "{}"})) {
    throw Complaint(value,
                    fmt::format("'{}' of '{}' needs a record of type '{}' here, not a collection",
                                target.field.name, target.owner.name, type.name),
                    "correct the value, or the field's type in the model");
  }

  RecordHeader header = headers_.read(value, &type);
  take_id_from_field(value, header);
  row_builder_.set_nested(target.cell, target.row, record(value, header));
  return true;
}

bool Decoder::sequence(const Value& value, const Target& target) {
  const std::optional<Value> array =
      value.element.is_array() ? value : wrapped_array(value, {"()", "[]", "-set-", "-list-"});
  if (!array) {
    return false;
  }

  const dom::array members = array->element.get_array().value_unsafe();
  const RowBuilder::CellIndex first =
      row_builder_.set_collection(target.cell, target.type, size_of(members));
  std::uint32_t position = 0;
  for (const dom::element element : members) {
    member({element, &*array, position}, target.part(*target.type.member, first + position));
    ++position;
  }
  return true;
}

bool Decoder::map(const Value& value, const Target& target) {
  if (const std::optional<Value> entries = wrapped_array(value, {"{}", "-map-"})) {
    map_entries(*entries, target);
    return true;
  }
  if (!value.element.is_object() || !target.type.member->is(TypeKind::string)) {
    return false;
  }

  const dom::object object = object_of(value.element);
  const std::size_t count = size_of(object);
  const RowBuilder::CellIndex first = row_builder_.set_collection(target.cell, target.type, count);
  std::set<std::string_view> keys;
  std::uint32_t position = 0;
  for (const auto [key, element] : object) {
    const Value given{element, &value, position};
    if (!keys.insert(key).second) {
      throw Complaint(given, fmt::format("the map has the key '{}' twice", key),
                      "remove one of the two", Complaint::About::key);
    }
    row_builder_.set_string(first + position, key);
    member(given, target.part(*target.type.mapped, first + count + position));
    ++position;
  }
  return true;
}

void Decoder::map_entries(const Value& entries, const Target& target) {
  const dom::array array = entries.element.get_array().value_unsafe();
  const std::size_t count = size_of(array);
  const RowBuilder::CellIndex first = row_builder_.set_collection(target.cell, target.type, count);

  std::set<std::string> keys;
  std::uint32_t position = 0;
  for (const dom::element element : array) {
    const Value entry{element, &entries, position};
    const auto [key, mapped] = map_entry(entry);
    member(key, target.part(*target.type.member, first + position));
    member(mapped, target.part(*target.type.mapped, first + count + position));
    ++position;

    if (!keys.insert(simdjson::minify(key.element)).second) {
      warn_once(fmt::format("{}.{}[]", target.owner.name, target.field.name), [&, &key = key] {
        return Complaint(key, "the map has this key twice, and only the later value is kept",
                         "remove one of the two");
      });
    }
  }
}

/// A record or collection may be null in a collection. Any other member has no default to take.
void Decoder::member(const Value& value, const Target& target) {
  if (!is_null(value.element) ||
      !(target.type.is_collection() || target.type.is(TypeKind::record))) {
    this->value(value, target);
  }
}

void Decoder::refuse(const Value& value, const Target& target) {
  const std::string subject = fmt::format("'{}' of '{}'", target.field.name, target.owner.name);
  const std::string wanted = ir::name_of(target.type);
  throw Complaint(
      value,
      &target.type == target.field.type
          ? fmt::format("{} has type {}, but this is {}", subject, wanted, describe(value.element))
          : fmt::format("{} has type {}, but this is {} where {} belongs", subject,
                        ir::name_of(*target.field.type), describe(value.element), wanted),
      help_for_mismatch(value.element, target.type));
}

void Decoder::warn_once(const std::string& topic, const std::function<Complaint()>& complain) {
  if (row_builder_.is_new_topic(topic)) {
    row_builder_.add_warning({topic, worded(complain())});
  }
}

Range Decoder::range_of(const Value& value) {
  if (value.parent == nullptr) {
    return frame_;
  }
  if (object_ranges_.empty()) {
    Brackets brackets(source_.text, frame_.begin, false);
    collect_object_ranges(root_, brackets, object_ranges_);
  }
  const char* first_key = object_of(value.element).begin().key_c_str();
  return std::ranges::lower_bound(object_ranges_, first_key, {}, &ObjectRange::first)->second;
}

std::function<Diagnostic()> Decoder::worded(Complaint complaint) {
  if (!outline_) {
    outline_ = std::make_shared<std::optional<Outline>>();
  }
  return [source = source_, frame = frame_, outline = outline_, complaint = std::move(complaint)] {
    if (!outline->has_value()) {
      outline->emplace(source.text, frame.begin);
    }
    const Outline::Part& part = outline->value().at(complaint.path);
    const std::size_t begin = complaint.about == Complaint::About::key ? part.key : part.begin;
    return ir::error_at(source, begin, part.end - begin, complaint.message, complaint.help);
  };
}

}  // namespace crosscheck::storage::json
