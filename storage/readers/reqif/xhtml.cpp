#include "storage/readers/reqif/xhtml.h"

#include <algorithm>

#include "ir/base/words.h"

namespace crosscheck::storage::formats {
namespace {

bool is_among(XmlNode node, std::initializer_list<std::string_view> names) {
  return std::ranges::count(names, local_name(node)) > 0;
}

class PlainText {
 public:
  explicit PlainText(std::string& target) : text_(target) {}

  bool enter(XmlNode node) {
    mark_edge(node);
    for (const char character : std::string_view(node.value())) {
      if (character == ' ' || character == '\t' || character == '\n' || character == '\r') {
        owe(' ');
      } else {
        if (owed_ != 0 && !text_.empty()) {
          text_ += owed_;
        }
        text_ += character;
        owed_ = 0;
      }
    }
    // An object's text only stands in for a picture, and is the same for all of them.
    return !is_among(node, {"object", "style", "script"});
  }

  void mark_edge(XmlNode node) {
    if (is_among(node,
                 {"p",       "div", "br", "li",    "tr", "dt", "dd", "pre", "hr", "blockquote",
                  "caption", "ul",  "ol", "table", "h1", "h2", "h3", "h4",  "h5", "h6"})) {
      owe('\n');
    } else if (is_among(node, {"td", "th"})) {
      owe(' ');
    }
  }

 private:
  void owe(char blank) { owed_ = owed_ == '\n' ? owed_ : blank; }

  std::string& text_;
  char owed_ = 0;
};

}  // namespace

std::string_view plain_text(XmlNode element, std::string& buffer) {
  buffer.clear();
  PlainText plain(buffer);
  walk(
      element, [&](XmlNode node) { return plain.enter(node); },
      [&](XmlNode node) { plain.mark_edge(node); });
  return ir::trim(buffer);
}

}  // namespace crosscheck::storage::formats
