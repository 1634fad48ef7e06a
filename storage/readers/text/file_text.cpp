#include "storage/readers/text/file_text.h"

#include <algorithm>
#include <optional>

#include <oneapi/tbb/parallel_for.h>

#include "ir/text/encoding.h"

namespace crosscheck::storage {

PaddedText::PaddedText(std::string_view text) : PaddedText(text.size()) {
  std::ranges::copy(text, bytes_.begin());
}

FileText::FileText(const ir::FileSystem& files, const std::string& path) {
  constexpr std::size_t block = std::size_t{4} << 20U;
  constexpr std::size_t largest_pipe = std::size_t{2} << 30U;

  // The file is copied, not mapped: a mapping that someone truncates ends the program by a signal.
  const std::unique_ptr<ir::OpenFile> file = files.open(path);
  if (const std::optional<std::size_t> size = file->size()) {
    bytes_ = PaddedText(*size);
    tbb::parallel_for(std::size_t{0}, *size, block, [&](std::size_t offset) {
      file->read_at(offset, bytes_.bytes().subspan(offset, std::min(block, *size - offset)));
    });
  } else {
    bytes_ = PaddedText(file->read_all(largest_pipe));
  }
  digest_ = digest_of(bytes_.text());

  if (const std::optional<std::string> converted = ir::convert_wide_text(bytes_.text(), path)) {
    bytes_ = PaddedText(*converted);
    is_marked_ = true;
  }
  text_ = bytes_.text();
  is_marked_ |= ir::utf8_mark_length(text_) > 0;
  text_.remove_prefix(ir::utf8_mark_length(text_));
}

}  // namespace crosscheck::storage
