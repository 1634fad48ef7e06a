#include "ir/source/encoding.h"

#include <array>

#include <fmt/core.h>
#include <iconv.h>

#include "ir/source/source.h"

namespace crosscheck::ir {
namespace {

using namespace std::string_view_literals;

struct WideEncoding {
  const char* name;
  std::string_view mark;
  std::string_view ascii_shape;  // 'a' stands for any byte but zero
};

// UTF-32 comes first: its little-endian mark starts with that of UTF-16.
constexpr std::array wide_encodings{
    WideEncoding{"UTF-32LE", "\xFF\xFE\0\0"sv, "a\0\0\0"sv},
    WideEncoding{"UTF-32BE", "\0\0\xFE\xFF"sv, "\0\0\0a"sv},
    WideEncoding{"UTF-16LE", "\xFF\xFE"sv, "a\0"sv},
    WideEncoding{"UTF-16BE", "\xFE\xFF"sv, "\0a"sv},
};

bool has_shape(std::string_view bytes, std::string_view shape) {
  if (bytes.size() < shape.size()) {
    return false;
  }
  for (std::size_t i = 0; i < shape.size(); ++i) {
    if ((bytes[i] == '\0') != (shape[i] == '\0')) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::string convert_text(std::string_view bytes, const std::string& encoding,
                         const std::string& path) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError(error_in(path,
                              fmt::format("this system cannot read the encoding '{}'", encoding),
                              "save the file as UTF-8"));
  }

  std::string text(bytes.size() * (encoding.starts_with("UTF-") ? 2 : 3) + 4, '\0');
  char* input = const_cast<char*>(bytes.data());  // iconv only reads through it
  std::size_t input_left = bytes.size();
  char* output = text.data();
  std::size_t output_left = text.size();
  iconv(converter, &input, &input_left, &output, &output_left);
  iconv(converter, nullptr, nullptr, &output, &output_left);  // it may have held a letter back
  iconv_close(converter);
  text.resize(text.size() - output_left);

  if (input_left != 0) {
    throw InputError(error_at(SourceView{path, text}, text.size(), 1,
                              fmt::format("the text is cut off or is not valid {}", encoding),
                              "save the file again, as UTF-8"));
  }
  return text;
}

std::size_t utf8_mark_length(std::string_view bytes) {
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  return bytes.starts_with(mark) ? mark.size() : 0;
}

std::optional<std::string> convert_wide_text(std::string_view bytes, const std::string& path) {
  for (const WideEncoding& encoding : wide_encodings) {
    if (bytes.starts_with(encoding.mark)) {
      return convert_text(bytes.substr(encoding.mark.size()), encoding.name, path);
    }
    if (has_shape(bytes, encoding.ascii_shape)) {
      return convert_text(bytes, encoding.name, path);
    }
  }
  return std::nullopt;
}

}  // namespace crosscheck::ir
