#include "storage/readers/trees/yaml_text.h"

#include <algorithm>
#include <map>
#include <new>
#include <set>
#include <span>

#include <fmt/format.h>
#include <yaml.h>

#include "ir/base/utf8.h"
#include "ir/base/words.h"
#include "ir/source/source.h"
#include "storage/readers/trees/yaml_lists.h"

namespace crosscheck::storage::formats {
namespace {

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
void collect_members(const Datum& maps, std::vector<Datum>& members) {
  for (const Datum& map :
       maps.is(Datum::Kind::list) ? std::span<const Datum>(maps.children) : std::span(&maps, 1)) {
    if (map.is(Datum::Kind::map)) {
      members.insert(members.end(), map.children.begin(), map.children.end());
    }
  }
}

/// What libyaml is given: the whole text, all but the later pieces of its lists, or one piece.
struct YamlExcerpt {
  std::string_view text;
  std::size_t begin = 0;  // in the whole text
  const Skeleton* skeleton = nullptr;
  std::span<const std::size_t> dashes{};  // of the first member of each cut list
  std::span<CutList> lists{};
  bool is_whole = false;
};

class YamlParser {
 public:
  YamlParser(const YamlExcerpt& excerpt, const LineIndex& lines, const Document& document,
             Batch& batch)
      : excerpt_(excerpt),
        document_(document),
        batch_(batch),
        keys_(document, lines),
        bytes_left_(always_expanded + max_expansion * excerpt.text.size()) {
    if (yaml_parser_initialize(&parser_) == 0) {
      throw std::bad_alloc();
    }
    yaml_parser_set_input_string(
        &parser_, reinterpret_cast<const yaml_char_t*>(excerpt.text.data()), excerpt.text.size());
  }

  ~YamlParser() {
    yaml_event_delete(&event_);
    yaml_parser_delete(&parser_);
  }

  YamlParser(const YamlParser&) = delete;
  YamlParser& operator=(const YamlParser&) = delete;

  /// `depth` is that of each.
  std::vector<Datum> documents(std::size_t depth) {
    std::vector<Datum> roots;
    while (next() != YAML_STREAM_END_EVENT) {
      if (event_.type == YAML_DOCUMENT_START_EVENT) {
        next();
        roots.push_back(value(depth));
      }
    }
    return roots;
  }

 private:
  [[noreturn]] void fail(const yaml_mark_t& mark, std::string message, std::string help = {}) {
    if (!excerpt_.is_whole) {
      throw NeedsWholeFile();
    }
    Diagnostic error = document_.error_at({}, mark.line + 1, std::move(message), std::move(help));
    error.column = mark.column + 1;
    throw InputError(std::move(error));
  }

  /// A mark counts characters, and each lies near the last one.
  std::size_t offset_of(const yaml_mark_t& mark) {
    const std::string_view text = excerpt_.text;
    for (; characters_ < mark.index && bytes_ < text.size(); ++characters_) {
      do {
        ++bytes_;
      } while (bytes_ < text.size() && ir::is_continuation_byte(text[bytes_]));
    }
    for (; characters_ > mark.index; --characters_) {
      do {
        --bytes_;
      } while (ir::is_continuation_byte(text[bytes_]));
    }
    return excerpt_.skeleton != nullptr ? excerpt_.skeleton->original(bytes_)
                                        : excerpt_.begin + bytes_;
  }

  /// Of the current event, without the blank lines that a block of text ends with.
  std::size_t end_of_event(std::size_t begin) {
    offset_of(event_.end_mark);
    const std::size_t last = excerpt_.text.substr(0, bytes_).find_last_not_of(" \t\r\n");
    if (last == std::string_view::npos) {
      return begin;
    }
    return std::max(begin, 1 + (excerpt_.skeleton != nullptr ? excerpt_.skeleton->original(last)
                                                             : excerpt_.begin + last));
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
    if (parser_.error == YAML_READER_ERROR && excerpt_.is_whole) {
      throw InputError(ir::error_at({document_.path, excerpt_.text},
                                    std::min(parser_.problem_offset, excerpt_.text.size()), 1,
                                    cause, {}));
    }
    fail(parser_.problem_mark, cause,
         "check the indentation, and put a text that holds ': ' between quotes");
  }

  /// Of the current event.
  Datum value(std::size_t depth) {
    if (depth > max_tree_depth) {
      fail(event_.start_mark, fmt::format("this nests more than {} levels deep", max_tree_depth));
    }
    if (event_.type == YAML_ALIAS_EVENT) {
      return alias(depth);
    }

    const std::size_t begin = offset_of(event_.start_mark);
    Datum result{.range = {begin, begin}};
    std::string anchor;
    if (event_.type == YAML_SCALAR_EVENT) {
      anchor = chars(event_.data.scalar.anchor);
      scalar(result);
    } else if (event_.type == YAML_SEQUENCE_START_EVENT) {
      anchor = chars(event_.data.sequence_start.anchor);
      sequence(result, depth);
    } else {
      anchor = chars(event_.data.mapping_start.anchor);
      mapping(result, depth);
    }

    if (!anchor.empty()) {
      if (!excerpt_.is_whole) {
        throw NeedsWholeFile();  // any other piece may use it
      }
      anchors_[anchor] = copy(result, depth);
    }
    return result;
  }

  Datum alias(std::size_t depth) {
    const auto known = anchors_.find(chars(event_.data.alias.anchor));
    if (known == anchors_.end()) {
      fail(event_.start_mark, "this alias has no anchor before it",
           "put a text that starts with '*' between quotes");
    }
    Datum result = copy(known->second, depth);
    result.range = {offset_of(event_.start_mark), offset_of(event_.end_mark)};
    return result;
  }

  Datum copy(const Datum& original, std::size_t depth) {
    const auto [bytes, height] = extent_of(original);
    if (bytes > bytes_left_ || depth + height > max_tree_depth) {
      fail(event_.start_mark, "with its aliases expanded, the file is too large or too deep",
           "write the values out");
    }
    bytes_left_ -= bytes;
    return batch_.copy(original);
  }

  void scalar(Datum& result) {
    const std::string_view text(chars(event_.data.scalar.value), event_.data.scalar.length);
    const bool is_plain = event_.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    if (!is_plain ||
        !(text.empty() || text == "~" || text == "null" || text == "Null" || text == "NULL")) {
      result.kind = is_plain && is_number(text) ? Datum::Kind::number : Datum::Kind::text;
      result.text = batch_.keep(ir::trim(text));
      result.is_boolean = is_plain && (text == "true" || text == "false");
    }
    result.range.end = end_of_event(result.range.begin);
  }

  void sequence(Datum& result, std::size_t depth) {
    result.kind = Datum::Kind::list;
    const bool has_brackets = event_.data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
    if (const auto dash = std::ranges::find(excerpt_.dashes, result.range.begin);
        dash != excerpt_.dashes.end() && !has_brackets) {
      result.cut = static_cast<std::uint16_t>(1 + (dash - excerpt_.dashes.begin()));
      excerpt_.lists[result.cut - 1].depth = depth + 1;
    }

    const std::size_t first = stack_.size();
    while (next() != YAML_SEQUENCE_END_EVENT) {
      const Datum member = value(depth + 1);
      stack_.push_back(member);
      result.range.end = member.range.end;
    }
    close(result, first, has_brackets);
  }

  void mapping(Datum& result, std::size_t depth) {
    result.kind = Datum::Kind::map;
    const bool has_brackets = event_.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
    const std::size_t first = stack_.size();
    std::vector<Datum> merged;
    while (next() != YAML_MAPPING_END_EVENT) {
      const yaml_mark_t mark = event_.start_mark;
      const Datum key = value(depth + 1);
      if (!key.is_scalar()) {
        fail(mark, "a key must be a plain text", "put it between quotes");
      }

      next();
      Datum given = value(depth + 1);
      result.range.end = given.range.end;
      if (key.text == "<<" && !given.is_scalar()) {
        collect_members(given, merged);
        continue;
      }
      given.column = batch_.columns.add(key.text);
      given.range.begin = key.range.begin;
      stack_.push_back(given);
    }

    keys_.check(std::span(stack_).subspan(first), batch_.columns);
    if (!merged.empty()) {
      add_missing(first, merged);
    }
    close(result, first, has_brackets);
  }

  /// Adds the first of `merged` for each key that the open map lacks.
  void add_missing(std::size_t first, std::span<const Datum> merged) {
    std::set<ColumnId> keys;
    for (const Datum& own : std::span(stack_).subspan(first)) {
      keys.insert(own.column);
    }
    std::ranges::copy_if(merged, std::back_inserter(stack_),
                         [&](const Datum& other) { return keys.insert(other.column).second; });
  }

  /// Without brackets, a list or map ends with its last member.
  void close(Datum& result, std::size_t first, bool has_brackets) {
    result.children = batch_.keep(std::span(stack_).subspan(first));
    stack_.resize(first);
    result.range.end = has_brackets ? end_of_event(result.range.begin) : result.range.end;
  }

  YamlExcerpt excerpt_;
  const Document& document_;
  Batch& batch_;
  KeyChecker keys_;
  std::size_t bytes_left_;
  yaml_parser_t parser_{};
  yaml_event_t event_{};
  std::map<std::string, Datum> anchors_;
  std::vector<Datum> stack_;  // the members of the open lists and maps

  // How far into the excerpt the last mark was.
  std::size_t characters_ = 0;
  std::size_t bytes_ = 0;
};

class YamlText final : public TreeText {
 public:
  YamlText(const LineIndex& of_lines, const Document& document)
      : TreeText(of_lines), document_(document) {}

  void parse_members(const DocumentPiece& piece, Batch& batch) const override {
    const std::vector<Datum> found =
        YamlParser({.text = piece.bytes, .begin = piece.range.begin}, lines, document_, batch)
            .documents(lists[piece.part].depth - 1);
    if (found.size() != 1 || !found.front().is(Datum::Kind::list)) {
      throw NeedsWholeFile();
    }
    batch.records.assign(found.front().children.begin(), found.front().children.end());
  }

 private:
  const Document& document_;
};

}  // namespace

std::unique_ptr<TreeText> parse_yaml_text(const Input& input, Document& document) {
  const std::string_view text = document.decode(input);
  auto tree = std::make_unique<YamlText>(document.index_lines(text), document);
  tree->lists = cut_yaml_lists(text, input.cutting);
  if (tree->lists.empty()) {
    tree->roots =
        YamlParser({.text = text, .is_whole = true}, tree->lines, document, document.batch)
            .documents(0);
    return tree;
  }

  std::vector<Range> gaps;
  std::vector<std::size_t> dashes;
  for (const CutList& list : tree->lists) {
    gaps.push_back({list.pieces.front().end, list.pieces.back().end});
    dashes.push_back(text.find('-', list.pieces.front().begin));
  }
  const Skeleton skeleton(text, gaps);
  tree->roots = YamlParser({skeleton.bytes, 0, &skeleton, dashes, tree->lists}, tree->lines,
                           document, document.batch)
                    .documents(0);
  return tree;
}

}  // namespace crosscheck::storage::formats
