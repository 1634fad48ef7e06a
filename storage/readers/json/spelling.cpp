#include "storage/readers/json/spelling.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "ir/base/wording.h"

namespace crosscheck::storage::json {
namespace {

namespace dom = simdjson::dom;

std::string_view string_of(const Value& value, std::string_view role) {
  if (!value.element.is_string()) {
    throw Complaint(value,
                    fmt::format("{} must be a string, not {}", role, describe(value.element)),
                    "put it between double quotes");
  }
  return value.element.get_string().value_unsafe();
}

template <class T>
void set_once(std::optional<T>& slot, const T& content, const Value& value) {
  if (slot) {
    throw Complaint(value, "the record has this key twice", "remove one of the two",
                    Complaint::About::key);
  }
  slot = content;
}

std::vector<std::string> field_keys(dom::element record) {
  std::vector<std::string> keys;
  for (const auto [key, value] : object_of(record)) {
    if (!is_header_key(key)) {
      keys.emplace_back(key);
    }
  }
  return keys;
}

std::size_t count_known(const ir::RecordType& type, std::span<const std::string> keys) {
  return static_cast<std::size_t>(std::ranges::count_if(
      keys, [&](const std::string& key) { return type.find_field(key).has_value(); }));
}

std::string help_for_no_fit(const ir::Model& model, std::span<const std::string> keys) {
  const std::vector<std::string> names = model.record_names();
  if (names.empty()) {
    return "declare its type in a file of definitions";
  }

  const ir::RecordType& closest = *std::ranges::max_element(
      model.records(), {}, [&](const ir::RecordType& type) { return count_known(type, keys); });
  std::string help = fmt::format("name its type under \"*\": {}", ir::quoted_list(names, "or"));
  if (count_known(closest, keys) > 0) {
    std::vector<std::string> unknown(keys.begin(), keys.end());
    std::erase_if(unknown,
                  [&](const std::string& key) { return closest.find_field(key).has_value(); });
    return fmt::format("'{}' comes closest, but lacks {}; {}", closest.name,
                       ir::quoted_list(unknown), help);
  }

  const std::optional<std::string> meant =
      keys.size() == 1 ? ir::nearest_name(keys[0], names) : std::nullopt;
  return meant ? fmt::format("did you mean the type '{}'?", *meant) : help;
}

[[noreturn]] void refuse_link(const Value& value, std::string_view type,
                              const ir::RecordType& target) {
  throw Complaint(
      value, fmt::format("this links to type '{}', where type '{}' is needed", type, target.name),
      fmt::format("link to a record of type '{}'", target.name), Complaint::About::key);
}

}  // namespace

std::vector<std::uint32_t> Value::path() const {
  std::vector<std::uint32_t> positions;
  for (const Value* value = this; value->parent != nullptr; value = value->parent) {
    positions.push_back(value->position);
  }
  std::ranges::reverse(positions);
  return positions;
}

Complaint::Complaint(const Value& value, std::string cause, std::string fix, About part)
    : path(value.path()), message(std::move(cause)), help(std::move(fix)), about(part) {}

std::string describe(dom::element element) {
  switch (element.type()) {
    case dom::element_type::ARRAY:
      return "an array";
    case dom::element_type::OBJECT:
      return "an object";
    case dom::element_type::INT64:
      return "an integer";
    case dom::element_type::UINT64:
      return "too large a number";
    case dom::element_type::DOUBLE:
      return "a float";
    case dom::element_type::STRING:
      return "a string";
    case dom::element_type::BOOL:
      return "a boolean";
    case dom::element_type::NULL_VALUE:
      break;
  }
  return "null";
}

bool is_null(dom::element element) {
  return element.is_null() || (element.is_object() && object_of(element).size() == 0);
}

std::optional<OnlyMember> only_member(const Value& value) {
  dom::object object;
  if (value.element.get(object) != simdjson::SUCCESS || object.size() != 1) {
    return std::nullopt;
  }
  return OnlyMember{object.begin().key(), {object.begin().value(), &value, 0}};
}

std::optional<std::string_view> linked_id(const Value& value, const ir::RecordType& target,
                                          const ir::Model& model) {
  if (value.element.is_string()) {
    return value.element.get_string().value_unsafe();
  }
  const std::optional<OnlyMember> member = only_member(value);
  if (!member) {
    return std::nullopt;
  }

  if (member->key == "-link-") {
    const std::optional<OnlyMember> link = only_member(member->value);
    if (!link) {
      throw Complaint(member->value, "a link holds one type and one ID",
                      fmt::format(R"(write {{"-link-": {{"{}": "ID"}}}})", target.name));
    }
    if (link->key != target.name) {
      refuse_link(link->value, link->key, target);
    }
    return string_of(link->value, "a link's ID");
  }

  const bool is_field = target.find_field(member->key).has_value();
  if (member->key == target.name && !member->value.element.is_object() &&
      (member->value.element.is_string() || !is_field)) {
    return string_of(member->value, "a link's ID");
  }
  if (!is_field && member->value.element.is_string() && model.find_record(member->key) != nullptr) {
    refuse_link(member->value, member->key, target);
  }
  return std::nullopt;
}

std::pair<Value, Value> map_entry(const Value& entry) {
  std::optional<Value> key;
  std::optional<Value> mapped;
  dom::object object;
  if (entry.element.get(object) == simdjson::SUCCESS && object.size() == 2) {
    std::uint32_t position = 0;
    for (const auto [name, element] : object) {
      if (name == "K" || name == "-key-") {
        key = {element, &entry, position};
      } else if (name == "V" || name == "-value-") {
        mapped = {element, &entry, position};
      }
      ++position;
    }
  }

  if (!key || !mapped) {
    throw Complaint(entry, "an entry of a map has one key and one value",
                    R"(write {"K": key, "V": value} or {"-key-": key, "-value-": value})");
  }
  return {*key, *mapped};
}

RecordHeader HeaderReader::read(const Value& record, const ir::RecordType* expected) {
  RecordHeader header;
  std::optional<Value> type_name;
  OnlyMember last_field;
  std::size_t fields = 0;

  Value value{{}, &record, 0};
  for (const auto [key, element] : object_of(record.element)) {
    value.element = element;
    if (!is_header_key(key)) {
      last_field = {key, value};
      ++fields;
    } else if (key[0] == '*') {
      set_once(type_name, value, value);
    } else if (element.is_null()) {
      // As if it were left out.
    } else if (key[0] == '#') {
      set_once(header.id, string_of(value, "an ID"), value);
    } else {
      set_once(header.sentence, string_of(value, "a sentence"), value);
    }
    ++value.position;
  }

  if (type_name) {
    header.type = &named_type(*type_name);
  } else if (fields == 1 && last_field.value.element.is_object()) {
    header.type = wrapping_type(last_field.key, last_field.value.element, expected);
    if (header.type != nullptr) {
      header.wrapped_fields = last_field.value;
    }
  }

  if (header.type == nullptr) {
    header.type = expected != nullptr ? expected : &type_that_fits(record);
  } else if (expected != nullptr && header.type != expected) {
    throw Complaint(record,
                    fmt::format("this record is of type '{}', where type '{}' is needed",
                                header.type->name, expected->name),
                    "correct the record, or the field's type in the model");
  }
  return header;
}

const ir::RecordType& HeaderReader::named_type(const Value& name) {
  const std::string_view text = string_of(name, "a record's type");
  if (last_named_ == nullptr || last_named_->name != text) {
    last_named_ = model_.find_record(text);
  }
  if (last_named_ == nullptr) {
    throw Complaint(name, fmt::format("unknown record type '{}'", text),
                    ir::suggest(text, model_.record_names(), "the model declares",
                                "declare it in a file of definitions"));
  }
  return *last_named_;
}

/// A lone key that names a type wraps that type's fields, unless it reads better as a field.
const ir::RecordType* HeaderReader::wrapping_type(std::string_view key, dom::element fields,
                                                  const ir::RecordType* expected) const {
  const ir::RecordType* named = model_.find_record(key);
  if (named == nullptr) {
    return nullptr;
  }

  const bool could_be_field =
      expected != nullptr ? expected->find_field(key).has_value()
                          : std::ranges::any_of(model_.records(), [&](const ir::RecordType& type) {
                              return type.find_field(key).has_value();
                            });
  if (!could_be_field) {
    return named;
  }
  if (expected != nullptr && expected != named) {
    return nullptr;
  }

  const dom::object object = object_of(fields);
  bool has_known_field = object.size() == 0;
  for (const auto [inner_key, value] : object) {
    if (is_header_key(inner_key)) {
      return nullptr;
    }
    has_known_field |= named->find_field(inner_key).has_value();
  }
  const bool is_link =
      object.size() == 1 && !has_known_field &&
      (object.begin().key() == "-link-" || model_.find_record(object.begin().key()) != nullptr);
  const bool is_collection =
      object.size() == 1 && !has_known_field && object.begin().value().is_array();
  return is_link || is_collection ? nullptr : named;
}

const ir::RecordType& HeaderReader::type_that_fits(const Value& record) const {
  std::vector<std::string> keys = field_keys(record.element);
  const auto has_all = [&](const ir::RecordType& type) {
    return count_known(type, keys) == keys.size();
  };
  if (std::ranges::none_of(model_.records(), has_all) &&
      record.element["#"].error() != simdjson::SUCCESS) {
    std::erase(keys, "id");
  }

  std::vector<std::string> fitting;
  for (const ir::RecordType& type : model_.records()) {
    if (has_all(type)) {
      fitting.push_back(type.name);
    }
  }

  if (fitting.empty()) {
    throw Complaint(
        record,
        fmt::format("the record names no type, and no type has {} {}",
                    keys.size() == 1 ? "the field" : "all the fields", ir::quoted_list(keys)),
        help_for_no_fit(model_, keys));
  }
  if (fitting.size() > 1) {
    throw Complaint(record,
                    "the record names no type, and its fields fit " + ir::quoted_list(fitting),
                    fmt::format(R"(name its type, as in "*": "{}")", fitting.front()));
  }
  return *model_.find_record(fitting.front());
}

}  // namespace crosscheck::storage::json
