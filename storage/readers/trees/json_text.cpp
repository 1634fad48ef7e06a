#include "storage/readers/trees/json_text.h"

#include <bit>
#include <charconv>

#include "ir/base/byte_block.h"
#include "ir/base/utf8.h"
#include "ir/base/words.h"
#include "storage/readers/json/cuts.h"
#include "storage/readers/json/outline.h"
#include "storage/readers/text/code_page.h"

namespace crosscheck::storage::formats {
namespace {

/// The parser says no more than this. The Outline then finds the place and the cause.
struct Malformed : std::exception {};

void require_syntax(bool holds) {
  if (!holds) {
    throw Malformed();
  }
}

/// The text is valid UTF-8, and padded.
class JsonParser {
 public:
  JsonParser(const Document& document, const LineIndex& lines, std::size_t offset, Batch& batch)
      : text_(lines.text()), at_(offset), batch_(batch), keys_(document, lines) {}

  /// It will cut long runs of objects, and add them to `lists`.
  void cut_into(std::vector<CutList>& lists, Cutting cutting) {
    lists_ = &lists;
    cutting_ = cutting;
  }

  /// All values up to the end of the text.
  std::vector<Datum> roots() {
    Run run{.begin = at_, .depth = 0, .is_map = false};
    while (skip_blanks() < text_.size()) {
      stack_.push_back(value(0));
      if (const std::uint16_t cut = cut_if_long(run)) {
        require_syntax(at_ == text_.size());
        return {{.kind = Datum::Kind::list, .cut = cut, .children = batch_.keep(stack_)}};
      }
    }
    return stack_;
  }

  /// Adds a piece's members to the batch's records.
  void members(const CutList& list, Range piece) {
    for (bool is_first = piece == list.pieces.front(); skip_blanks() < piece.end;
         is_first = false) {
      require_syntax(is_first || list.depth == 0 || accept(','));
      batch_.records.push_back(list.is_map ? keyed_value(list.depth) : value(list.depth));
      require_syntax(at_ <= piece.end);
    }
    if (list.is_map) {
      keys_.check(batch_.records, batch_.columns);
    }
  }

 private:
  /// The members of a container so far.
  struct Run {
    std::size_t begin;
    std::size_t depth;
    bool is_map;
    std::size_t count = 0;
    bool may_be_cut = true;
    std::size_t lists_before = 0;
  };

  /// Past the end of the text, this reads its padding.
  char peek(std::size_t ahead = 0) const { return *(text_.data() + at_ + ahead); }

  std::size_t skip_blanks() {
    while (peek() == ' ' || peek() == '\n' || peek() == '\r' || peek() == '\t') {
      ++at_;
    }
    return at_;
  }

  bool accept(char symbol) {
    skip_blanks();
    const bool is_there = peek() == symbol;
    at_ += is_there ? 1 : 0;
    return is_there;
  }

  // member = string ":" value
  Datum keyed_value(std::size_t depth) {
    const std::size_t begin = skip_blanks();
    const ColumnId column = batch_.columns.add(string());
    require_syntax(accept(':'));
    Datum result = value(depth);
    result.column = column;
    result.range.begin = begin;
    return result;
  }

  // value = object | array | string | number | "true" | "false" | "null"
  Datum value(std::size_t depth) {
    Datum result{.range = {skip_blanks(), 0}};
    if (peek() == '"') {
      result.kind = Datum::Kind::text;
      result.text = ir::trim(string());
    } else if (peek() == '{' || peek() == '[') {
      container(result, depth + 1);
    } else if (peek() > '9') {
      word(result);
    } else {
      result.kind = Datum::Kind::number;
      result.text = number();
    }
    result.range.end = at_;
    return result;
  }

  // object = "{" [ member { "," member } ] "}"
  // array = "[" [ value { "," value } ] "]"
  void container(Datum& result, std::size_t depth) {
    require_syntax(depth <= max_tree_depth);
    const bool is_map = text_[at_++] == '{';
    const char closing = is_map ? '}' : ']';
    result.kind = is_map ? Datum::Kind::map : Datum::Kind::list;
    if (accept(closing)) {
      return;
    }

    const std::size_t first = stack_.size();
    Run run{.begin = result.range.begin + 1,
            .depth = depth,
            .is_map = is_map,
            .lists_before = lists_ != nullptr ? lists_->size() : 0};
    do {
      const Datum next = is_map ? keyed_value(depth) : value(depth);
      stack_.push_back(next);
      result.cut = cut_if_long(run);
    } while (accept(','));
    require_syntax(accept(closing));

    result.children = batch_.keep(std::span(stack_).subspan(first));
    stack_.resize(first);
    if (is_map) {
      keys_.check(result.children, batch_.columns);
    }
  }

  /// After each member. If it cuts the run, it moves to its end and returns the list's number.
  std::uint16_t cut_if_long(Run& run) {
    if (lists_ == nullptr) {
      return 0;
    }
    run.may_be_cut &= stack_.back().is(Datum::Kind::map) && lists_->size() == run.lists_before;
    if (++run.count < 2 || !run.may_be_cut || !cutting_.applies_to(at_ - run.begin) ||
        lists_->size() == max_cut_lists) {
      return 0;
    }

    const json::MemberEdges found = json::find_members(text_, run.begin, json::Edge::end, cutting_);
    require_syntax(found.end >= at_);
    at_ = found.end;
    lists_->push_back({cut_into_pieces(text_, {run.begin, found.end}, found.offsets, cutting_),
                       run.depth, run.is_map});
    return static_cast<std::uint16_t>(lists_->size());
  }

  void word(Datum& result) {
    const std::size_t begin = at_;
    while (std::isalnum(static_cast<unsigned char>(peek())) != 0 || peek() == '_') {
      ++at_;
    }
    if (const std::string_view written = Range{begin, at_}.in(text_); written != "null") {
      require_syntax(written == "true" || written == "false");
      result.kind = Datum::Kind::text;
      result.text = written;
      result.is_boolean = true;
    }
  }

  // number = [ "-" ] ( "0" | digits ) [ "." digits ] [ ( "e" | "E" ) [ "+" | "-" ] digits ]
  std::string_view number() {
    const std::size_t begin = at_;
    at_ += peek() == '-' ? 1 : 0;
    const bool starts_with_zero = peek() == '0';
    require_syntax(digits() == 1 || !starts_with_zero);
    if (peek() == '.') {
      ++at_;
      digits();
    }

    constexpr std::size_t surely_finite_digits = 300;
    if (peek() == 'e' || peek() == 'E' || at_ - begin > surely_finite_digits) {
      const json::Outline outline(text_, begin);
      require_syntax(!outline.problem());
      at_ = outline.part(0).end;
    }
    return Range{begin, at_}.in(text_);
  }

  std::size_t digits() {
    const std::size_t begin = at_;
    while (peek() >= '0' && peek() <= '9') {
      ++at_;
    }
    require_syntax(at_ > begin);
    return at_ - begin;
  }

  std::string_view string() {
    require_syntax(peek() == '"');
    ++at_;
    const std::string_view first = plain_text();
    if (peek() == '"') {
      ++at_;
      return first;
    }

    unescaped_ = first;
    while (peek() != '"') {
      escape();
      unescaped_ += plain_text();
    }
    ++at_;
    return batch_.keep(unescaped_);
  }

  /// Up to the next quote, backslash or control character.
  std::string_view plain_text() {
    using Block = ir::ByteBlock<32>;
    for (const std::size_t begin = at_;; at_ += Block::width) {
      const Block block(text_.data() + at_);
      if (const std::uint64_t found =
              block.equal('"', '\\') | (block.below(' ') & ~block.outside_ascii())) {
        at_ += std::countr_zero(found);
        return {text_.data() + begin, at_ - begin};
      }
    }
  }

  void escape() {
    constexpr std::string_view letters = "\"\\/bfnrt";
    constexpr std::string_view meanings = "\"\\/\b\f\n\r\t";
    require_syntax(peek() == '\\');
    if (const std::size_t known = letters.find(peek(1)); known != std::string_view::npos) {
      unescaped_ += meanings[known];
      at_ += 2;
      return;
    }

    char32_t code = code_unit();
    if (code >= 0xD800 && code <= 0xDFFF) {
      const char32_t low = code_unit();
      require_syntax(code < 0xDC00 && low >= 0xDC00 && low <= 0xDFFF);
      code = 0x10000 + ((code - 0xD800) << 10U) + (low - 0xDC00);
    }
    ir::append_code_point(unescaped_, code);
  }

  char32_t code_unit() {
    const char* written = text_.data() + at_;
    std::uint32_t unit = 0;
    require_syntax(written[0] == '\\' && written[1] == 'u' &&
                   std::from_chars(written + 2, written + 6, unit, 16).ptr == written + 6);
    at_ += 6;
    return unit;
  }

  std::string_view text_;
  std::size_t at_;
  Batch& batch_;
  KeyChecker keys_;
  std::vector<Datum> stack_;  // the members of the open containers
  std::string unescaped_;
  std::vector<CutList>* lists_ = nullptr;
  Cutting cutting_;
};

class JsonText final : public TreeText {
 public:
  JsonText(const LineIndex& of_lines, const Document& document)
      : TreeText(of_lines), document_(document) {}

  void parse_members(const DocumentPiece& piece, Batch& batch) const override try {
    JsonParser(document_, lines, piece.range.begin, batch).members(lists[piece.part], piece.range);
  } catch (const Malformed&) {
    throw NeedsWholeFile();
  }

 private:
  const Document& document_;
};

[[noreturn]] void refuse_json(const std::string& path, std::string_view text) {
  for (std::size_t at = 0; (at = json::skip_blanks(text, at)) < text.size();) {
    const json::Outline outline(text, at, max_tree_depth);
    if (const std::optional<json::SyntaxProblem>& problem = outline.problem()) {
      throw InputError(
          ir::error_at({path, text}, problem->offset, 1, problem->message, problem->help));
    }
    at = outline.part(0).end;
  }
  throw InputError(ir::error_in(path, "this is not valid JSON"));
}

}  // namespace

std::unique_ptr<TreeText> parse_json_text(const Input& input, Document& document) {
  const std::string_view text = input.file.text();
  try {
    require_syntax(is_utf8(text));
    auto tree = std::make_unique<JsonText>(document.index_lines(text), document);
    JsonParser parser(document, tree->lines, 0, document.batch);
    parser.cut_into(tree->lists, input.cutting);
    tree->roots = parser.roots();
    return tree;
  } catch (const Malformed&) {
    if (input.cutting.is_allowed()) {
      throw NeedsWholeFile();  // rather than find the cause twice
    }
    refuse_json(input.path, text);
  }
}

}  // namespace crosscheck::storage::formats
