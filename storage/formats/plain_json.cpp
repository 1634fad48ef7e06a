// JSON that other tools wrote. A number keeps its spelling, so the ID 3.10 is not 3.1.

#include <simdjson.h>

#include "ir/text/source.h"
#include "ir/text/utf8.h"
#include "ir/text/words.h"
#include "storage/formats/tree.h"
#include "storage/json/outline.h"

namespace crosscheck::storage::formats {
namespace {

using json::Outline;
using Kind = Datum::Kind;

class Converter {
 public:
  Converter(const Input& input, Document& document)
      : source_{input.path, input.file.text()}, document_(document) {}

  Datum convert(const Outline& outline, const Outline::Part& part) {
    Datum value = start_at(part.key);
    const std::string_view text = source_.text.substr(part.begin, part.end - part.begin);
    if (text[0] == '"') {
      value.kind = Kind::text;
      value.text = ir::trim(string_at(part.begin));
    } else if (text[0] == '{' || text[0] == '[') {
      value.kind = text[0] == '{' ? Kind::map : Kind::list;
    } else if (text != "null") {
      value.kind = text[0] > '9' ? Kind::text : Kind::number;
      value.text = text;
      value.is_boolean = value.is(Kind::text);
    }

    for (const std::uint32_t index : part.children) {
      const Outline::Part& inner = outline.part(index);
      value.children.push_back(convert(outline, inner));
      value.children.back().column =
          value.is(Kind::map) ? document_.column(string_at(inner.key)) : 0;
    }
    if (value.is(Kind::map)) {
      refuse_repeated_keys(value, document_);
    }
    return value;
  }

 private:
  /// Offsets come in order.
  Datum start_at(std::size_t offset) {
    const std::string_view passed = source_.text.substr(counted_, offset - counted_);
    const std::size_t line_start = passed.find_last_of("\r\n") + 1;
    line_ += ir::count_line_breaks(source_.text, counted_, offset);
    position_ =
        (line_start == 0 ? position_ : 1) + ir::count_code_points(passed.substr(line_start));
    counted_ = offset;
    return {Kind::null, 0, static_cast<std::uint32_t>(line_),
            static_cast<std::uint32_t>(position_)};
  }

  std::string string_at(std::size_t begin) {
    std::size_t end = begin + 1;
    while (source_.text[end] != '"') {
      end += source_.text[end] == '\\' ? 2 : 1;
    }
    std::string_view text = source_.text.substr(begin + 1, end - begin - 1);
    if (text.find('\\') != std::string_view::npos &&
        parser_.parse(&source_.text[begin], end + 1 - begin).get(text) != simdjson::SUCCESS) {
      throw InputError(
          ir::error_at(source_, begin, end + 1 - begin, "this string has an invalid escape", {}));
    }
    return std::string(text);
  }

  ir::SourceView source_;
  Document& document_;
  simdjson::dom::parser parser_;
  std::size_t counted_ = 0;
  std::size_t line_ = 1;
  std::size_t position_ = 1;
};

}  // namespace

std::vector<Datum> json_values(const Input& input, Document& document) {
  const std::string_view text = input.file.text();
  Converter converter(input, document);
  std::vector<Datum> values;
  for (std::size_t at = 0; (at = json::skip_blanks(text, at)) < text.size();) {
    const Outline outline(text, at, max_tree_depth);
    if (const std::optional<json::SyntaxProblem>& problem = outline.problem()) {
      throw InputError(
          ir::error_at({input.path, text}, problem->offset, 1, problem->message, problem->help));
    }
    values.push_back(converter.convert(outline, outline.part(0)));
    at = outline.part(0).end;
  }
  return values;
}

void parse_json(const Input& input, Document& document) {
  find_records(json_values(input, document), input, document);
}

}  // namespace crosscheck::storage::formats
