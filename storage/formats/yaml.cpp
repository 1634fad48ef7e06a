// YAML. A scalar keeps its spelling, so the IDs 003, 3.10 and NO stay what they are.

#include <algorithm>
#include <map>
#include <new>
#include <span>

#include <fmt/format.h>
#include <yaml.h>

#include "ir/text/source.h"
#include "ir/text/words.h"
#include "storage/formats/code_page.h"
#include "storage/formats/tree.h"

namespace crosscheck::storage::formats {
namespace {

using Kind = Datum::Kind;

/// What aliases copy may be so many times the size of the file, and a little more.
constexpr std::size_t max_expansion = 50;
constexpr std::size_t always_expanded = std::size_t{32} << 20U;

const char* chars(const yaml_char_t* text) {
  return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

bool is_number(std::string_view text) {
  return text.find_first_not_of("0123456789+-.eE") == std::string_view::npos &&
         text.find_first_of("0123456789") < 3 && std::ranges::count(text, '.') <= 1 &&
         (text.find('-', 1) == std::string_view::npos ||
          text.find_first_of("eE") != std::string_view::npos) &&
         text[0] != 'e' && text[0] != 'E';
}

/// Of a map, or of each map in a list.
void collect_members(Datum maps, std::vector<Datum>& members) {
  for (Datum& map : maps.is(Kind::list) ? std::span(maps.children) : std::span(&maps, 1)) {
    if (map.is(Kind::map)) {
      std::ranges::move(map.children, std::back_inserter(members));
    }
  }
}

class Parser {
 public:
  Parser(std::string text, Document& document)
      : text_(std::move(text)),
        document_(document),
        bytes_left_(always_expanded + max_expansion * text_.size()) {
    if (yaml_parser_initialize(&parser_) == 0) {
      throw std::bad_alloc();
    }
    yaml_parser_set_input_string(&parser_, reinterpret_cast<const yaml_char_t*>(text_.data()),
                                 text_.size());
  }

  ~Parser() {
    yaml_event_delete(&event_);
    yaml_parser_delete(&parser_);
  }

  Parser(const Parser&) = delete;
  Parser& operator=(const Parser&) = delete;

  std::vector<Datum> documents() {
    std::vector<Datum> roots;
    while (next() != YAML_STREAM_END_EVENT) {
      if (event_.type == YAML_DOCUMENT_START_EVENT) {
        next();
        roots.push_back(value(0));
      }
    }
    return roots;
  }

 private:
  [[noreturn]] void fail(const yaml_mark_t& mark, std::string message,
                         std::string help = {}) const {
    throw InputError(document_.error_at({}, start_at(mark), std::move(message), std::move(help)));
  }

  static Datum start_at(const yaml_mark_t& mark) {
    return {Kind::null, 0, static_cast<std::uint32_t>(mark.line + 1),
            static_cast<std::uint32_t>(mark.column + 1)};
  }

  yaml_event_type_t next() {
    yaml_event_delete(&event_);
    if (yaml_parser_parse(&parser_, &event_) != 0) {
      return event_.type;
    }
    if (parser_.problem == nullptr) {
      throw std::bad_alloc();
    }
    const std::string cause = fmt::format("this is not valid YAML: {}", parser_.problem);
    if (parser_.error == YAML_READER_ERROR) {
      throw InputError(ir::error_at({document_.path, text_},
                                    std::min(parser_.problem_offset, text_.size()), 1, cause, {}));
    }
    fail(parser_.problem_mark, cause,
         "check the indentation, and put a text that holds ': ' between quotes");
  }

  /// Of the current event.
  Datum value(std::size_t depth) {
    if (depth > max_tree_depth) {
      fail(event_.start_mark, fmt::format("this nests more than {} levels deep", max_tree_depth));
    }

    Datum result = start_at(event_.start_mark);
    std::string anchor;
    if (event_.type == YAML_ALIAS_EVENT) {
      const auto known = anchors_.find(chars(event_.data.alias.anchor));
      if (known == anchors_.end()) {
        fail(event_.start_mark, "this alias has no anchor before it",
             "put a text that starts with '*' between quotes");
      }
      return copy(known->second, depth);
    }
    if (event_.type == YAML_SCALAR_EVENT) {
      anchor = chars(event_.data.scalar.anchor);
      scalar(result);
    } else if (event_.type == YAML_SEQUENCE_START_EVENT) {
      anchor = chars(event_.data.sequence_start.anchor);
      result.kind = Kind::list;
      while (next() != YAML_SEQUENCE_END_EVENT) {
        result.children.push_back(value(depth + 1));
      }
    } else {
      anchor = chars(event_.data.mapping_start.anchor);
      mapping(result, depth);
    }

    if (!anchor.empty()) {
      anchors_[anchor] = copy(result, depth);
    }
    return result;
  }

  Datum copy(const Datum& original, std::size_t depth) {
    const auto [bytes, height] = extent_of(original);
    if (bytes > bytes_left_ || depth + height > max_tree_depth) {
      fail(event_.start_mark, "with its aliases expanded, the file is too large or too deep",
           "write the values out");
    }
    bytes_left_ -= bytes;
    return original;
  }

  void scalar(Datum& result) const {
    const std::string_view text(chars(event_.data.scalar.value), event_.data.scalar.length);
    const bool is_plain = event_.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    if (!is_plain ||
        !(text.empty() || text == "~" || text == "null" || text == "Null" || text == "NULL")) {
      result.kind = is_plain && is_number(text) ? Kind::number : Kind::text;
      result.text = ir::trim(text);
      result.is_boolean = is_plain && (text == "true" || text == "false");
    }
  }

  void mapping(Datum& result, std::size_t depth) {
    result.kind = Kind::map;
    std::vector<Datum> merged;
    while (next() != YAML_MAPPING_END_EVENT) {
      const yaml_mark_t mark = event_.start_mark;
      const Datum key = value(depth + 1);
      if (!key.is_scalar()) {
        fail(mark, "a key must be a plain text", "put it between quotes");
      }
      next();
      Datum given = value(depth + 1);
      if (key.text == "<<" && !given.is_scalar()) {
        collect_members(std::move(given), merged);
        continue;
      }
      given.column = document_.column(key.text);
      given.line = key.line;
      given.position = key.position;
      result.children.push_back(std::move(given));
    }

    refuse_repeated_keys(result, document_);
    add_missing_members(result, merged);
  }

  std::string text_;
  Document& document_;
  std::size_t bytes_left_;
  yaml_parser_t parser_{};
  yaml_event_t event_{};
  std::map<std::string, Datum> anchors_;
};

}  // namespace

void parse_yaml(const Input& input, Document& document) {
  find_records(Parser(decode_text(input, document), document).documents(), input, document);
}

}  // namespace crosscheck::storage::formats
