#include "engine/project/toml.h"

#include <algorithm>

#include <fmt/format.h>
#include <toml++/toml.h>

#include "ir/base/json.h"
#include "ir/base/utf8.h"
#include "ir/base/wording.h"

namespace crosscheck::engine {
namespace {

using TomlKind = TomlValue::Kind;

ir::Position start_of(const toml::source_region& region) {
  return {region.begin.line, region.begin.column};
}

TomlValue converted(const toml::node& node, std::string_view key, ir::Position key_position) {
  TomlValue value;
  value.key = key;
  value.key_position = key_position;
  value.position = start_of(node.source());
  value.last_line = node.is_table() ? value.position.line : node.source().end.line;

  if (const auto* table = node.as_table()) {
    value.kind = TomlKind::table;
    for (const auto& [name, member] : *table) {
      value.members.push_back(converted(member, name.str(), start_of(name.source())));
    }
    std::ranges::sort(value.members, {}, [](const TomlValue& member) {
      return std::pair(member.key_position.line, member.key_position.column);
    });
  } else if (const auto* array = node.as_array()) {
    constexpr std::size_t longest_key = 100;  // each member has a copy, for messages
    const std::string short_key = ir::abbreviate(key, longest_key);
    value.kind = TomlKind::array;
    for (const toml::node& member : *array) {
      value.members.push_back(converted(member, short_key, key_position));
    }
  } else if (const auto* text = node.as_string()) {
    value.kind = TomlKind::string;
    value.text = text->get();
  } else if (node.is_integer() || node.is_boolean()) {
    value.kind = node.is_integer() ? TomlKind::integer : TomlKind::boolean;
    value.number =
        node.is_integer() ? node.as_integer()->get() : static_cast<int>(node.as_boolean()->get());
  }

  for (const TomlValue& member : value.members) {
    value.last_line = std::max(value.last_line, member.last_line);
  }
  return value;
}

/// Of the comment or string that the text starts with; else 1.
std::size_t length_to_skip(std::string_view text) {
  const char quote = text.front();
  if (quote != '"' && quote != '\'') {
    return quote == '#' ? std::min(text.find('\n'), text.size()) : 1;
  }

  const bool is_multiline = text.starts_with(std::string(3, quote));
  const std::string_view quotes = text.substr(0, is_multiline ? 3 : 1);
  std::size_t at = quotes.size();
  while (at < text.size() && !text.substr(at).starts_with(quotes)) {
    at += quote == '"' && text[at] == '\\' ? 2 : 1;
  }

  // One of several lines may end in quotes of its own.
  return std::min(is_multiline ? text.find_first_not_of(quote, at) : at + 1, text.size());
}

/// toml++ limits how deep brackets nest, but recurses on the parts of dotted keys without a limit.
/// Those of a key add to those of the keys around its inline table. Returns 0 if none has too many.
std::size_t line_of_deep_key(std::string_view text) {
  constexpr std::size_t most_dots = 200;
  std::vector<std::size_t> around{0};  // the dots before each open bracket
  std::size_t dots = 0;
  for (std::size_t at = 0; at < text.size(); at += length_to_skip(text.substr(at))) {
    const char character = text[at];
    if (character == '[' || character == '{') {
      around.push_back(dots);
    } else if ((character == ']' || character == '}') && around.size() > 1) {
      around.pop_back();
    } else if (character == '\n' || character == ',') {
      dots = around.back();
    } else if (character == '.' && ++dots > most_dots) {
      return 1 + static_cast<std::size_t>(std::ranges::count(text.substr(0, at), '\n'));
    }
  }
  return 0;
}

}  // namespace

const TomlValue* TomlValue::find(std::string_view wanted) const {
  const auto found = std::ranges::find(members, wanted, &TomlValue::key);
  return found == members.end() ? nullptr : &*found;
}

TomlFile::TomlFile(const ir::Source& source) : source_(source) {
  if (const std::size_t line = line_of_deep_key(source.text)) {
    fail({line, 1}, "this key has too many parts", {});
  }
  try {
    root_ = converted(toml::parse(source.text), "", {1, 1});
  } catch (const toml::parse_error& error) {
    const std::string_view cause = error.description();
    const std::size_t colon = cause.starts_with("Error while") ? cause.find(": ") + 2 : 0;
    fail(start_of(error.source()), fmt::format("this is not valid TOML: {}", cause.substr(colon)),
         cause.find("escape") != std::string_view::npos ? R"(write '/' or '\\' in a path)" : "");
  }
}

void TomlFile::check_version(std::int64_t newest) const {
  const TomlValue* version = root_.find("version");
  if (version == nullptr) {
    return;
  }
  if (version->kind == TomlKind::integer && version->number > newest) {
    fail(version->position, "this file is for a later version of Crosscheck", "use that version");
  }
  number(*version, 1, newest);
}

void TomlFile::check_keys(const TomlValue& table, const std::vector<std::string>& known) const {
  for (const TomlValue& member : this->table(table)) {
    if (std::ranges::count(known, member.key) == 0) {
      fail(member.key_position, fmt::format("unknown key '{}'", member.key),
           ir::suggest(member.key, known, "the keys here are", ""));
    }
  }
}

void TomlFile::require(const TomlValue& value, bool holds, std::string_view wanted,
                       std::string help) const {
  if (!holds) {
    fail(value.position, fmt::format("'{}' must be {}", value.key, wanted), std::move(help));
  }
}

const std::string& TomlFile::string(const TomlValue& value) const {
  require(value, value.kind == TomlKind::string, "a string", "put it between double quotes");
  return value.text;
}

const std::string& TomlFile::choice(const TomlValue& value,
                                    const std::vector<std::string>& known) const {
  require(value, std::ranges::count(known, string(value)) > 0, ir::quoted_list(known, "or"));
  return value.text;
}

std::size_t TomlFile::number(const TomlValue& value, std::size_t least, std::size_t most) const {
  const auto number = static_cast<std::size_t>(value.number);
  require(value,
          value.kind == TomlKind::integer && value.number >= 0 && number >= least && number <= most,
          most == std::string::npos ? fmt::format("a whole number, {} or more", least)
                                    : fmt::format("a whole number from {} to {}", least, most));
  return number;
}

bool TomlFile::boolean(const TomlValue& value) const {
  require(value, value.kind == TomlKind::boolean, "true or false");
  return value.number != 0;
}

std::vector<std::string> TomlFile::strings(const TomlValue& value) const {
  if (value.kind != TomlKind::array) {
    return {string(value)};
  }
  std::vector<std::string> texts;
  for (const TomlValue& member : value.members) {
    texts.push_back(string(member));
  }
  return texts;
}

const std::vector<TomlValue>& TomlFile::table(const TomlValue& value) const {
  require(value, value.kind == TomlKind::table, "a table");
  return value.members;
}

const std::vector<TomlValue>& TomlFile::tables(const TomlValue& value) const {
  require(value, value.kind == TomlKind::array, "a list of tables",
          fmt::format("start each with [[{}]]", value.key));
  return value.members;
}

void TomlFile::fail(ir::Position position, std::string message, std::string help) const {
  const std::string_view text = source_.text;
  const std::size_t line = offset_of_line(text, position.line);
  const std::size_t column =
      ir::offset_of_code_point(text.substr(line), std::max<std::size_t>(position.column, 1) - 1);
  throw InputError(ir::error_at({source_.path, text}, line + std::min(column, text.size() - line),
                                1, std::move(message), std::move(help)));
}

std::string toml_string(std::string_view text) {
  std::string json;
  ir::append_json_string(json, text);
  for (std::size_t at = 0; (at = json.find('\x7f', at)) != std::string::npos;) {
    json.replace(at, 1, "\\u007f");
  }
  return json;
}

std::string toml_strings(const std::vector<std::string>& texts) {
  std::string list;
  for (const std::string& text : texts) {
    list += (list.empty() ? "" : ", ") + toml_string(text);
  }
  return '[' + list + ']';
}

std::string toml_key(std::string_view name) {
  const bool is_bare =
      !name.empty() &&
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string_view::npos;
  return is_bare ? std::string(name) : toml_string(name);
}

std::size_t offset_of_line(std::string_view text, std::size_t line) {
  std::size_t offset = 0;
  for (; line > 1 && offset < text.size(); --line) {
    offset = std::min(text.find('\n', offset), text.size() - 1) + 1;
  }
  return offset;
}

}  // namespace crosscheck::engine
