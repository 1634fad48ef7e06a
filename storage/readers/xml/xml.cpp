#include "storage/readers/xml/xml.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>

#include "ir/base/utf8.h"
#include "ir/source/encoding.h"
#include "ir/source/source.h"
#include "storage/readers/text/code_page.h"

namespace crosscheck::storage::formats {
namespace {

constexpr unsigned xml_options =
    (pugi::parse_default | pugi::parse_ws_pcdata) & ~pugi::parse_wconv_attribute;

std::string_view without_prefix(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

/// The same as comparing `without_prefix(name)`, but mostly decided by the first character.
bool has_local_name(const char* name, std::string_view wanted) {
  std::size_t same = 0;
  while (same < wanted.size() && name[same] == wanted[same]) {
    ++same;
  }
  if (same == wanted.size() && name[same] == '\0') {
    return true;
  }
  const char* colon = std::strchr(name + same, ':');
  return colon != nullptr && colon + 1 == wanted;
}

std::string declared_encoding(std::string_view bytes) {
  const std::string_view declaration =
      bytes.starts_with("<?xml") ? bytes.substr(0, bytes.find("?>")) : "";
  const std::size_t begin = declaration.find_first_of("\"'", declaration.find("encoding")) + 1;
  return begin == 0 ? ""
                    : ir::to_lower(declaration.substr(
                          begin, declaration.find_first_of("\"'", begin) - begin));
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

bool is_well_formed(const pugi::xml_parse_result& result) {
  if (result.status == pugi::status_out_of_memory) {
    throw std::bad_alloc();
  }
  return result.status == pugi::status_ok;
}

}  // namespace

std::string_view decode_xml(const std::string& path, std::string_view bytes, bool is_unicode,
                            PaddedText& converted) {
  if (const std::optional<std::string> wide = ir::convert_wide_text(bytes, path)) {
    converted = PaddedText(*wide);
    return converted.text();
  }
  const std::string encoding = is_unicode ? "" : declared_encoding(bytes);
  if (!encoding.empty() && !encoding.starts_with("utf")) {
    converted = PaddedText(ir::convert_text(bytes, encoding, path));
    return converted.text();
  }
  require_utf8(path, bytes);
  return bytes.substr(ir::utf8_mark_length(bytes));
}

Xml::Xml(const std::string& path, std::string_view text, std::span<const Range> gaps)
    : text_(text), skeleton_(std::in_place, text, gaps) {
  std::string& bytes = skeleton_->bytes;
  refuse_bad_references({path, bytes});
  const pugi::xml_parse_result result =
      document_.load_buffer(bytes.data(), bytes.size(), xml_options, pugi::encoding_utf8);
  std::string().swap(bytes);

  if (!is_well_formed(result)) {
    throw InputError(ir::error_at({path, text}, std::min<std::size_t>(result.offset, text.size()),
                                  1, "this is not valid XML: " + ir::to_lower(result.description()),
                                  "the file seems damaged or cut off; export it again"));
  }
}

Xml::Xml(std::string_view text, Range run, Scratch& memory) : text_(text) {
  constexpr std::string_view start = "<run>";
  constexpr std::string_view end = "</run>";
  shift_ = run.begin - start.size();

  const std::size_t size = start.size() + run.size() + end.size();
  char* const bytes = memory.take<char>(size);
  char* next = bytes;
  for (const std::string_view part : {start, run.in(text), end}) {
    next = std::ranges::copy(part, next).out;
  }

  refuse_bad_references({{}, {bytes, size}});
  if (!is_well_formed(
          document_.load_buffer_inplace(bytes, size, xml_options, pugi::encoding_utf8)) ||
      !root().next_sibling().empty() || run.in(text).find('\0') != std::string_view::npos) {
    throw NeedsWholeFile();
  }
}

std::size_t Xml::offset_of(XmlNode node) const {
  const auto offset = static_cast<std::size_t>(node.offset_debug());
  return skeleton_ ? skeleton_->original(offset) : offset + shift_;
}

/// pugixml knows only where a node starts, so the end tags after the last one inside are counted.
Range Xml::range_of(XmlNode element) const {
  std::size_t open = 0;
  XmlNode last = element;
  for (; !last.last_child().empty(); last = last.last_child()) {
    ++open;
  }

  std::size_t at = offset_of(last);
  if (last.type() == pugi::node_element) {
    at = end_of_tag(text_, at - 1);
    open += text_[at - 2] == '/' ? 0 : 1;
  } else if (last.type() == pugi::node_cdata) {
    at = text_.find("]]>", at);
  }
  for (; open > 0; --open) {
    at = end_of_tag(text_, text_.find("</", at));
  }
  return {begin_of(element), at};
}

std::size_t end_of_tag(std::string_view text, std::size_t begin) {
  for (std::size_t at = begin; at < text.size(); ++at) {
    if (text[at] == '>') {
      return at + 1;
    }
    if (text[at] == '"' || text[at] == '\'') {
      at = std::min(text.find(text[at], at + 1), text.size());
    }
  }
  return text.size();
}

std::string_view local_name(XmlNode node) {
  return without_prefix(node.name());
}

std::string_view attribute(XmlNode node, std::string_view name) {
  for (pugi::xml_attribute each = node.first_attribute(); !each.empty();
       each = each.next_attribute()) {
    if (has_local_name(each.name(), name)) {
      return each.value();
    }
  }
  return {};
}

bool is_element(XmlNode node, std::string_view name) {
  return node.type() == pugi::node_element && (name.empty() || has_local_name(node.name(), name));
}

XmlNode child(XmlNode node, std::string_view name) {
  return node.find_child([=](XmlNode each) { return is_element(each, name); });
}

std::string_view text_of(XmlNode node, Scratch& memory) {
  const XmlNode first = node.first_child();
  if (first.next_sibling().empty()) {
    return first.value();
  }

  std::string joined;
  for (const XmlNode each : node) {
    joined += each.value();
  }
  char* const kept = memory.take<char>(joined.size());
  return {kept, joined.copy(kept, joined.size())};
}

}  // namespace crosscheck::storage::formats
