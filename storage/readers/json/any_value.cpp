#include "storage/readers/json/any_value.h"

#include <set>

#include <fmt/format.h>

#include "ir/core/any/any.h"
#include "storage/readers/json/outline.h"
#include "storage/readers/json/spelling.h"

namespace crosscheck::storage::json {
namespace {

namespace dom = simdjson::dom;
using ir::Any;

std::string object_as_any(const Value& value) {
  std::vector<std::string> values;
  std::vector<Any::Member> members;
  for (const auto [key, element] : object_of(value.element)) {
    values.push_back(as_any({element, &value, static_cast<std::uint32_t>(values.size())}));
    members.emplace_back(key, "");
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    members[i].second = values[i];
  }

  std::string bytes = Any::of_object(members);
  std::set<std::string_view> seen;
  for (const auto [key, element] : object_of(value.element)) {
    if (members.size() < values.size() && !seen.insert(key).second) {
      throw Complaint({element, &value, static_cast<std::uint32_t>(seen.size())},
                      fmt::format("the object has the key '{}' twice", key),
                      "remove one of the two", Complaint::About::key);
    }
  }
  return bytes;
}

}  // namespace

std::string as_any(const Value& value) {
  const dom::element element = value.element;
  switch (element.type()) {
    case dom::element_type::OBJECT:
      return object_as_any(value);
    case dom::element_type::ARRAY: {
      const dom::array array = element.get_array().value_unsafe();
      std::vector<std::string> members;
      for (const dom::element member : array) {
        members.push_back(as_any({member, &value, static_cast<std::uint32_t>(members.size())}));
      }
      return Any::of_array(members);
    }
    case dom::element_type::INT64:
      return Any::of_integer(element.get_int64().value_unsafe());
    case dom::element_type::UINT64:
    case dom::element_type::DOUBLE:
      return Any::of_float(element.get_double().value_unsafe());
    case dom::element_type::STRING:
      return Any::of_string(element.get_string().value_unsafe());
    case dom::element_type::BOOL:
      return Any::of_boolean(element.get_bool().value_unsafe());
    case dom::element_type::NULL_VALUE:
      break;
  }
  return {};
}

struct AnyParser::State {
  simdjson::error_code parse(std::string_view text, dom::element& root) {
    if (text.size() > parser.capacity() &&
        parser.allocate(2 * text.size(), max_depth + 1) == simdjson::MEMALLOC) {
      throw std::bad_alloc();
    }
    padded.assign(text).append(simdjson::SIMDJSON_PADDING, ' ');
    return parser.parse(padded.data(), text.size(), false).get(root);
  }

  dom::parser parser;
  std::string padded;
};

AnyParser::AnyParser() : state_(std::make_unique<State>()) {}

AnyParser::~AnyParser() = default;

std::string AnyParser::parse(const ir::SourceView& source, std::size_t begin, std::size_t end) {
  const std::string_view text = source.text.substr(0, end);
  begin = skip_blanks(text, begin);
  dom::element root;

  // simdjson says neither where nor why it fails, and fails on some valid numbers.
  if (state_->parse(text.substr(begin), root) != simdjson::SUCCESS) {
    const Outline outline(text, begin);
    std::optional<SyntaxProblem> problem = outline.problem();
    if (const std::size_t rest = problem ? end : skip_blanks(text, outline.part(0).end);
        rest < end) {
      problem = {rest, expected(text, rest, "nothing more after the value"), {}};
    }
    if (const simdjson::error_code error =
            problem ? simdjson::SUCCESS
                    : state_->parse(outline.with_long_integers_as_floats(), root)) {
      problem = {
          begin, fmt::format("cannot read this value: {}", simdjson::error_message(error)), {}};
    }
    if (problem) {
      throw InputError(ir::error_at(source, problem->offset, 1, problem->message, problem->help));
    }
  }

  try {
    return as_any({root});
  } catch (const Complaint& complaint) {
    throw InputError(ir::error_at(source, Outline(text, begin).at(complaint.path).key, 1,
                                  complaint.message, complaint.help));
  }
}

}  // namespace crosscheck::storage::json
