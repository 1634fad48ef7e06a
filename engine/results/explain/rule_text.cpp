#include "engine/results/explain/rule_text.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace crosscheck::engine {
namespace {

using ir::Expr;
using ir::Span;

constexpr std::string_view blanks = " \t\r\n";

bool is_in_name(char character) {
  return character == '_' || (character >= '0' && character <= '9') ||
         (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') ||
         static_cast<unsigned char>(character) >= 0x80;
}

/// Of the string, comment or single character that the text starts with.
std::size_t length_of_piece(std::string_view text) {
  std::size_t length = 1;
  if (text[0] == '/' && text.starts_with("//")) {
    length = text.find_first_of("\r\n");
  } else if (text[0] == '/' && text.starts_with("/*")) {
    length = std::min(text.find("*/", 2), text.size()) + 2;
  } else if (text[0] == '"' || text[0] == '`') {
    while (length < text.size() && text[length] != text[0]) {
      length += text[0] == '"' && text[length] == '\\' ? 2 : 1;
    }
    ++length;
  }
  return std::min(length, text.size());
}

std::string on_one_line(std::string_view source) {
  std::string text;
  text.reserve(source.size());
  for (bool owes_blank = false; !source.empty();) {
    const std::string_view piece = source.substr(0, length_of_piece(source));
    source.remove_prefix(piece.size());
    if (static_cast<unsigned char>(piece[0]) <= ' ' || (piece[0] == '/' && piece.size() > 1)) {
      owes_blank = !text.empty() && text.back() != '(';
    } else {
      if (std::exchange(owes_blank, false) && piece[0] != ')') {
        text += ' ';
      }
      text += piece;
    }
  }
  return text;
}

bool is_enclosed(std::string_view text) {
  if (!text.starts_with('(') && !text.starts_with('{')) {
    return false;
  }
  std::size_t at = 1;
  for (int depth = 1; depth > 0 && at < text.size(); at += length_of_piece(text.substr(at))) {
    depth += text[at] == '(' || text[at] == '{' ? 1 : 0;
    depth -= text[at] == ')' || text[at] == '}' ? 1 : 0;
  }
  return at == text.size();
}

std::string_view without_last_blanks(std::string_view text) {
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

/// Finds where an expression's own text names parameters. The value of a `let` stands in each place
/// of its name, so it may lie outside that text, or be met many times.
class ParameterUses {
 public:
  ParameterUses(const ir::Program& program, const Expr& whole)
      : program_(program), extent_(program.sites[whole.site].extent) {
    visit(whole);
  }

  /// By where each begins.
  std::map<std::size_t, std::pair<std::size_t, const Expr*>> ends;

 private:
  void visit(const Expr& expr) {
    if (expr.parameters == 0 || (expr.size > 16 && !seen_.insert(&expr).second)) {
      return;
    }
    const Span mark = program_.sites[expr.site].mark;
    if (expr.is(ir::Op::parameter) && expr.site != 0 && mark.begin >= extent_.begin &&
        mark.end <= extent_.end) {
      const std::string_view text = program_.text_of(mark);  // with any brackets around it
      ends.try_emplace(mark.begin + text.find_first_not_of("({ \t\r\n"),
                       mark.begin + text.find_last_not_of(")} \t\r\n") + 1, &expr);
    }
    for (const Expr* operand : expr.operands) {
      visit(*operand);
    }
  }

  const ir::Program& program_;
  Span extent_;
  std::set<const Expr*> seen_;
};

}  // namespace

std::string text_of(const ir::Program& program, const Expr& expr,
                    std::span<const std::string> aliases) {
  const Span extent = program.sites[expr.site].extent;
  const std::string_view source = program.sources[extent.source].text;
  std::string text;
  std::size_t done = extent.begin;
  if (!aliases.empty()) {
    for (const auto& [begin, use] : ParameterUses(program, expr).ends) {
      if (const std::string& alias = aliases[use.second->immediate]; !alias.empty()) {
        text.append(source.substr(done, begin - done)).append(alias);
        done = use.first;
      }
    }
  }

  text = on_one_line(text.append(source.substr(done, extent.end - done)));
  while (is_enclosed(text)) {
    text = on_one_line(std::string_view(text).substr(1, text.size() - 2));
  }
  return text;
}

std::string text_of(const ir::Program& program, const ir::Function& function) {
  const ir::Site& body = program.sites[function.body->site];
  return on_one_line(program.text_of(function.body->site != 0 ? function.span.through(body.extent)
                                                              : function.span));
}

std::string_view let_name_of(const ir::Program& program, const Expr& expr) {
  const Span extent = program.sites[expr.site].extent;
  const std::string_view source = program.sources[extent.source].text;
  const std::size_t after = source.find_first_not_of(blanks, extent.end);
  std::string_view before = without_last_blanks(source.substr(0, extent.begin));
  if (!before.ends_with('=') || after == std::string_view::npos || source[after] != ';') {
    return {};
  }

  before = without_last_blanks(before.substr(0, before.size() - 1));
  const std::size_t start = before.find_last_of(blanks) + 1;
  const std::string_view name = before.substr(start);
  return without_last_blanks(before.substr(0, start)).ends_with("let") &&
                 std::ranges::all_of(name, is_in_name)
             ? name
             : std::string_view();
}

bool mentions(std::string_view text, std::string_view name) {
  for (std::size_t at = 0; (at = text.find(name, at)) != std::string_view::npos; ++at) {
    const std::size_t end = at + name.size();
    if ((at == 0 || (!is_in_name(text[at - 1]) && text[at - 1] != '.')) &&
        (end == text.size() || !is_in_name(text[end]))) {
      return true;
    }
  }
  return false;
}

}  // namespace crosscheck::engine
