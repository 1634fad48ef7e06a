#include "ir/languages/vld/parse.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "ir/base/wording.h"

namespace crosscheck::ir::vld {
namespace {

struct Form {
  Verb verb;
  std::size_t least;  // arguments
  std::size_t most;
  bool has_body;
  const char* example;
};

const std::map<std::string, Form>& forms() {
  static const std::map<std::string, Form> table{
      {"do", {Verb::for_paths, 2, 3, true, R"(do("all", ["path", "path"], policy) { ... }.)"}},
      {"eval", {Verb::eval, 2, 3, false, R"(eval("module", "path", policy).)"}},
      {"include", {Verb::include, 1, 1, false, R"(include("other.vld").)"}},
      {"install", {Verb::install, 1, 1, false, R"(install("functions.txt").)"}},
      {"is", {Verb::is, 2, 3, true, R"(is("module", "path", policy) { ... }.)"}},
      {"not", {Verb::is_not, 2, 3, true, R"(not("module", "path", policy) { ... }.)"}},
      {"run", {Verb::run, 1, 2, true, R"(run("all", policy) { ... }.)"}},
      {"select", {Verb::select, 0, 1, true, R"(select("path") { ... }.)"}},
      {"set", {Verb::set, 2, 2, false, R"(set($name, "value").)"}},
  };
  return table;
}

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_word(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
}

bool is_sigil(char c) {
  return std::string_view("?#$@%*^").find(c) != std::string_view::npos;
}

class Parser {
 public:
  Parser(std::string_view text, std::uint32_t source, ErrorLog& errors)
      : text_(text), source_(source), errors_(errors) {}

  Block script() {
    Block statements;
    for (skip_blanks(); at_ < text_.size(); skip_blanks()) {
      statements.push_back(statement(0));
    }
    return statements;
  }

 private:
  Statement statement(std::size_t depth) {
    const std::size_t begin = at_;
    const std::string word(take_while(is_word));
    const auto found = forms().find(word);
    if (found == forms().end()) {
      fail_at(begin, word.empty() ? "expected a statement" : "unknown statement '" + word + "'",
              suggest(word, names_in(forms()), "the statements are", ""));
    }

    const Form& form = found->second;
    const std::string help = fmt::format("write it like '{}'", form.example);
    Statement made{form.verb, since(begin), {}};
    expect('(', help);
    list(')', [&] {
      const bool is_block = form.verb == Verb::set && made.arguments.size() == 1 &&
                            made.arguments[0].text.starts_with('^') && peek() == '{';
      made.arguments.push_back(is_block ? body(depth, help) : term(0));
    });
    check_arguments(made, form, help);

    made.arguments.resize(form.most, Term{.span = made.span});
    if (form.has_body) {
      made.body = body(depth, help);
    }
    expect('.', "end each statement with a full stop, also after a block");
    return made;
  }

  void check_arguments(const Statement& made, const Form& form, const std::string& help) {
    const std::vector<Term>& arguments = made.arguments;
    if (arguments.size() < form.least || arguments.size() > form.most) {
      errors_.abandon(
          made.span,
          fmt::format("this statement does not take {}", counted(arguments.size(), "argument")),
          help);
    }
    if (form.verb != Verb::set) {
      std::ranges::for_each(arguments, [&](const Term& argument) { refuse_block(argument); });
    } else if (arguments[0].kind != Term::Kind::variable) {
      errors_.abandon(arguments[0].span, "expected a variable", help);
    } else {
      require_fit(errors_, arguments[0], arguments[1]);
    }
  }

  void refuse_block(const Term& value) {
    if (!value.fits('*')) {
      errors_.abandon(value.span, "a block cannot stand here",
                      R"(run it after a statement, as in 'run("seq") ^block.')");
    }
  }

  Term body(std::size_t depth, const std::string& help) {
    if (peek() == '^') {
      return term(0);
    }
    const std::size_t begin = at_;
    check_depth(depth);
    expect('{', help);
    Block statements;
    while (!accept('}')) {
      if (at_ == text_.size()) {
        at_ = begin;
        fail_at(begin, "this block is not closed", "add a '}'");
      }
      statements.push_back(statement(depth + 1));
    }
    return {
        Term::Kind::block, since(begin), {}, {}, std::make_shared<Block>(std::move(statements))};
  }

  Term term(std::size_t depth) {
    const char first = peek();
    const std::size_t begin = at_;
    Term made;
    if (first == '[' || first == '{') {
      made = collection(depth);
    } else if (first == '"') {
      made.text = Any::of_string(string());
    } else if (is_sigil(first)) {
      made = {Term::Kind::variable, {}, variable()};
    } else {
      made.text = is_digit(first) || first == '+' || first == '-' ? number() : constant();
    }
    made.span = since(begin);
    return made;
  }

  Term collection(std::size_t depth) {
    check_depth(depth);
    const bool is_map = text_[at_++] == '{';
    Term made{is_map ? Term::Kind::map : Term::Kind::array};
    list(is_map ? '}' : ']', [&] {
      if (is_map) {
        constexpr const char* help = R"(write a map like {"key": 1})";
        if (peek() != '"') {
          fail_at(at_, "expected a key", help);
        }
        made.members.push_back(term(0));
        expect(':', help);
      }
      made.members.push_back(term(depth + 1));
      refuse_block(made.members.back());
    });
    return made;
  }

  template <class Read>
  void list(char closing, Read read_member) {
    while (!accept(closing)) {
      read_member();
      if (!accept(',') && peek() != closing) {
        fail_at(at_, fmt::format("expected ',' or '{}'", closing), "");
      }
    }
  }

  /// There are no escapes, and two quotes in a row stay two.
  std::string_view string() {
    const std::size_t begin = at_++;
    while (char_at(at_) != '"' || char_at(at_ + 1) == '"') {
      if (at_ == text_.size()) {
        at_ = begin;
        fail_at(begin, "this string is not closed", "add a '\"'; a backslash escapes nothing");
      }
      const auto c = static_cast<unsigned char>(text_[at_]);
      if (c < ' ' && std::isspace(c) == 0) {
        fail_at(at_, "a string cannot hold this control character", "remove it");
      }
      at_ += c == '"' ? 2 : 1;
    }
    return text_.substr(begin + 1, at_++ - begin - 1);
  }

  std::string variable() {
    const std::size_t begin = at_++;
    if (take_while(is_word).empty()) {
      fail_at(begin, "expected a name after this sigil", "use letters, digits and '_'");
    }
    return std::string(text_.substr(begin, at_ - begin));
  }

  std::string number() {
    const std::size_t begin = at_;
    const auto digits = [&](bool is_signed) {
      at_ += is_signed && (char_at(at_) == '+' || char_at(at_) == '-') ? 1 : 0;
      if (take_while(is_digit).empty()) {
        fail_at(begin, "this number lacks its digits", "write it like -12, 3.5 or 1e-3");
      }
    };
    digits(true);
    const std::size_t whole_end = at_;
    for (const std::string_view marks : {".", "eE"}) {
      if (marks.find(char_at(at_)) != std::string_view::npos) {
        ++at_;
        digits(marks != ".");
      }
    }

    const auto convert = [&](auto value) {
      const char* first = text_.data() + begin + (text_[begin] == '+' ? 1 : 0);
      if (std::from_chars(first, text_.data() + at_, value).ec != std::errc()) {
        fail_at(begin, "this number is out of range", "integers and reals have 64 bits");
      }
      return value;
    };
    return at_ == whole_end ? Any::of_integer(convert(std::int64_t{}))
                            : Any::of_float(convert(0.0));
  }

  std::string constant() {
    const std::size_t begin = at_;
    const std::string_view word = take_while(is_word);
    if (word != "true" && word != "false" && word != "null") {
      fail_at(begin, "expected a value", "put a string between double quotes");
    }
    return word == "null" ? std::string() : Any::of_boolean(word == "true");
  }

  void skip_blanks() {
    for (;;) {
      take_while([](char c) { return std::isspace(static_cast<unsigned char>(c)) != 0; });
      if (char_at(at_) == '`') {
        take_while([](char c) { return c != '\n' && c != '\r'; });
      } else if (text_.substr(at_).starts_with("/*")) {
        const std::size_t end = text_.find("*/", at_ + 2);
        if (end == std::string_view::npos) {
          fail_at(at_, "this comment is not closed", "add '*/'");
        }
        at_ = end + 2;
      } else {
        return;
      }
    }
  }

  std::string_view take_while(bool (*belongs)(char)) {
    const std::size_t begin = at_;
    while (at_ < text_.size() && belongs(text_[at_])) {
      ++at_;
    }
    return text_.substr(begin, at_ - begin);
  }

  char char_at(std::size_t offset) const { return offset < text_.size() ? text_[offset] : '\0'; }

  char peek() {
    skip_blanks();
    return char_at(at_);
  }

  bool accept(char wanted) {
    const bool is_there = peek() == wanted;
    at_ += is_there ? 1 : 0;
    return is_there;
  }

  /// What is missing belongs after the last token, not before the next.
  void expect(char wanted, const std::string& help) {
    const std::size_t before = at_;
    if (!accept(wanted)) {
      at_ = before;
      fail_at(before, fmt::format("expected '{}'", wanted), help);
    }
  }

  void check_depth(std::size_t depth) {
    if (depth == max_depth) {
      fail_at(at_, fmt::format("this nests more than {} deep", max_depth), "flatten it");
    }
  }

  Span since(std::size_t begin) const {
    return {source_, static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(at_)};
  }

  [[noreturn]] void fail_at(std::size_t begin, std::string message, std::string help) {
    errors_.abandon(since(begin), std::move(message), std::move(help));
  }

  std::string_view text_;
  std::uint32_t source_;
  ErrorLog& errors_;
  std::size_t at_ = 0;
};

}  // namespace

Block parse(std::string_view text, std::uint32_t source, ErrorLog& errors) {
  return Parser(text, source, errors).script();
}

}  // namespace crosscheck::ir::vld
