#include "storage/readers/json/dialect.h"

#include <algorithm>
#include <cctype>
#include <optional>
#include <vector>

#include "storage/readers/json/brackets.h"
#include "storage/readers/json/outline.h"

namespace crosscheck::storage::json {
namespace {

/// Passes over keys and brackets, and checks nothing.
class KeyScanner {
 public:
  KeyScanner(std::string_view text, const ir::Model& model) : text_(text), model_(model) {}

  /// Moves to the next outermost object, if there is one.
  bool find_object() {
    at_ = std::min(text_.find('{', at_), text_.size());
    return at_ < text_.size();
  }

  /// Moves past the object.
  bool is_foreign() {
    bool is_own = false;
    std::optional<bool> verdict;
    std::string_view key;
    open_.clear();
    do {
      const char symbol = text_[at_];
      if (symbol == '{' || symbol == '[') {
        enter(symbol, key, verdict.has_value());
        key = {};
      } else if (symbol == '}' || symbol == ']') {
        open_.pop_back();
        ++at_;
      } else if (symbol != '"') {
        ++at_;
      } else if (key = take_key(); open_.size() == 1) {
        is_own |= key == "#" || key == "*";
        if (key == "id" && !verdict) {
          verdict = at_ < text_.size() && text_[at_] >= '0' && text_[at_] <= '9';
        }
      } else if (key == "id" && !verdict && open_[open_.size() - 2]) {
        verdict = true;
      }
    } while (!open_.empty() && at_ < text_.size() && open_.size() <= max_depth);
    return !is_own && verdict.value_or(false);
  }

 private:
  /// Once there is a verdict, only the outermost object's own keys matter.
  void enter(char bracket, std::string_view key, bool is_skipped) {
    if (!is_skipped) {
      open_.push_back(bracket == '[' && names_no_field(key));
      ++at_;
      return;
    }
    Brackets brackets(text_, at_, false);
    std::ptrdiff_t depth = 0;
    do {
      if (!brackets.next()) {
        at_ = text_.size();
        return;
      }
      depth += brackets.opens() ? 1 : -1;
    } while (depth > 0);
    at_ = brackets.offset() + 1;
  }

  /// Moves past a string. If it is a key, moves on to its value and returns it.
  std::string_view take_key() {
    const std::size_t begin = ++at_;
    while (at_ < text_.size() && text_[at_] != '"') {
      at_ += text_[at_] == '\\' ? 2 : 1;
    }
    const std::string_view string = text_.substr(begin, at_ - begin);
    at_ = skip_blanks(text_, std::min(at_ + 1, text_.size()));
    if (at_ == text_.size() || text_[at_] != ':') {
      return {};
    }
    at_ = skip_blanks(text_, at_ + 1);
    return string;
  }

  /// The keys that wrap a collection in Crosscheck's own JSON, such as "()", are no plain names.
  bool names_no_field(std::string_view key) const {
    const auto is_of_name = [](char c) {
      return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
    };
    return !key.empty() && std::ranges::all_of(key, is_of_name) &&
           std::ranges::none_of(model_.records(), [&](const ir::RecordType& type) {
             return type.find_field(key).has_value();
           });
  }

  std::string_view text_;
  const ir::Model& model_;
  std::size_t at_ = 0;
  std::vector<bool> open_;  // for each open bracket, whether it is a list that is no field
};

}  // namespace

bool has_foreign_object(std::string_view text, const ir::Model& model, std::size_t most) {
  KeyScanner scanner(text, model);
  for (; most > 0 && scanner.find_object(); --most) {
    if (scanner.is_foreign()) {
      return true;
    }
  }
  return false;
}

}  // namespace crosscheck::storage::json
