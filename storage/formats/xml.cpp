#include "storage/formats/xml.h"

#include <algorithm>
#include <cstdlib>
#include <new>

#include "ir/text/encoding.h"
#include "ir/text/source.h"
#include "ir/text/utf8.h"
#include "storage/formats/code_page.h"

namespace crosscheck::storage::formats {
namespace {

std::string_view without_prefix(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

std::string declared_encoding(std::string_view bytes) {
  const std::string_view declaration =
      bytes.starts_with("<?xml") ? bytes.substr(0, bytes.find("?>")) : "";
  const std::size_t begin = declaration.find_first_of("\"'", declaration.find("encoding")) + 1;
  return begin == 0 ? ""
                    : ir::to_lower(declaration.substr(
                          begin, declaration.find_first_of("\"'", begin) - begin));
}

std::string decoded(const std::string& path, std::string_view bytes, bool is_unicode) {
  if (std::optional<std::string> converted = ir::convert_wide_text(bytes, path)) {
    return std::move(*converted);
  }
  const std::string encoding = is_unicode ? "" : declared_encoding(bytes);
  if (!encoding.empty() && !encoding.starts_with("utf")) {
    return ir::convert_text(bytes, encoding, path);
  }
  require_utf8(path, bytes);
  return std::string(bytes.substr(ir::utf8_mark_length(bytes)));
}

/// A reference such as &#xD800; names no character, and pugixml would make invalid UTF-8 of it.
void refuse_bad_references(const ir::SourceView& source) {
  for (std::size_t at = 0; (at = source.text.find("&#", at)) != std::string_view::npos; at += 2) {
    const bool is_hex = source.text.substr(at + 2).starts_with('x');
    char* end = nullptr;
    const std::uint64_t code =
        std::strtoull(&source.text[at] + (is_hex ? 3 : 2), &end, is_hex ? 16 : 10);
    if (*end == ';' && (code == 0 || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))) {
      throw InputError(ir::error_at(source, at, end + 1 - &source.text[at],
                                    "this names no character", "write the character itself"));
    }
  }
}

}  // namespace

Xml::Xml(const std::string& path, std::string_view bytes, bool is_unicode) {
  const std::string text = decoded(path, bytes, is_unicode);
  refuse_bad_references({path, text});
  const pugi::xml_parse_result result = document_.load_buffer(
      text.data(), text.size(),
      (pugi::parse_default | pugi::parse_ws_pcdata) & ~pugi::parse_wconv_attribute,
      pugi::encoding_utf8);
  if (result.status == pugi::status_out_of_memory) {
    throw std::bad_alloc();
  }
  if (!result) {
    throw InputError(ir::error_at({path, text}, std::min<std::size_t>(result.offset, text.size()),
                                  1, "this is not valid XML: " + ir::to_lower(result.description()),
                                  "the file seems damaged or cut off; export it again"));
  }

  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\n' || (text[at] == '\r' && text[at + 1] != '\n')) {
      line_starts_.push_back(at + 1);
    }
  }
}

std::uint32_t Xml::line_of(XmlNode node) const {
  const auto offset = static_cast<std::size_t>(node.offset_debug());
  return static_cast<std::uint32_t>(
      1 + (std::ranges::upper_bound(line_starts_, offset) - line_starts_.begin()));
}

std::string_view local_name(XmlNode node) {
  return without_prefix(node.name());
}

std::string_view attribute(XmlNode node, std::string_view name) {
  for (const pugi::xml_attribute each : node.attributes()) {
    if (without_prefix(each.name()) == name) {
      return each.value();
    }
  }
  return {};
}

XmlNode child(XmlNode node, std::string_view name) {
  return node.find_child([=](XmlNode each) {
    return each.type() == pugi::node_element && (name.empty() || local_name(each) == name);
  });
}

std::vector<XmlNode> children(XmlNode node, std::string_view name) {
  std::vector<XmlNode> found;
  for (const XmlNode each : node) {
    if (each.type() == pugi::node_element && (name.empty() || local_name(each) == name)) {
      found.push_back(each);
    }
  }
  return found;
}

std::string text_of(XmlNode node) {
  std::string text;
  for (const XmlNode each : node) {
    text += each.value();
  }
  return text;
}

}  // namespace crosscheck::storage::formats
