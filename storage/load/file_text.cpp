#include "storage/load/file_text.h"

#include <algorithm>
#include <optional>

#include <oneapi/tbb/parallel_for.h>

#include "ir/text/encoding.h"
#include "ir/text/file.h"

namespace crosscheck::storage {

FileText::FileText(const std::string& path) {
  constexpr std::size_t block = std::size_t{4} << 20U;
  constexpr std::size_t largest_pipe = std::size_t{2} << 30U;

  // The file is copied, not mapped: a mapping that someone truncates ends the program by a signal.
  const ir::InputFile file(path);
  if (const std::optional<std::size_t> size = file.size()) {
    bytes_.grow_to(*size + padding);
    tbb::parallel_for(std::size_t{0}, *size, block, [&](std::size_t offset) {
      file.read_at(offset, {bytes_.data() + offset, std::min(block, *size - offset)});
    });
    text_ = {bytes_.data(), *size};
  } else {
    assign(file.read_all(largest_pipe));
  }

  digest_ = digest_of(text_);
  if (const std::optional<std::string> converted = ir::convert_wide_text(text_, path)) {
    assign(*converted);
    is_marked_ = true;
  }
  is_marked_ |= ir::utf8_mark_length(text_) > 0;
  text_.remove_prefix(ir::utf8_mark_length(text_));
}

void FileText::assign(std::string_view bytes) {
  bytes_ = Buffer<char>(bytes.size() + padding);
  std::ranges::copy(bytes, bytes_.begin());
  text_ = {bytes_.data(), bytes.size()};
}

}  // namespace crosscheck::storage
