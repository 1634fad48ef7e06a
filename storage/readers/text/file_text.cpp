#include "storage/readers/text/file_text.h"

#include <algorithm>
#include <optional>

#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include "ir/source/encoding.h"

namespace crosscheck::storage {
namespace {

/// Fills `bytes` on all threads. Each block is hashed while it is still in the cache, and while
/// other threads read on.
Digest read_and_digest(const ir::OpenFile& file, std::span<char> bytes) {
  using Block = std::span<char>;
  constexpr std::size_t block_bytes = std::size_t{2} << 20U;
  if (bytes.size() <= block_bytes) {
    file.read_at(0, bytes);
    return digest_of({bytes.data(), bytes.size()});
  }

  std::span<char> unread = bytes;
  const auto take_next = [&](tbb::flow_control& flow) {
    const Block block = unread.first(std::min(block_bytes, unread.size()));
    unread = unread.subspan(block.size());
    if (block.empty()) {
      flow.stop();
    }
    return block;
  };
  const auto read = [&](Block block) {
    file.read_at(static_cast<std::size_t>(block.data() - bytes.data()), block);
    return block;
  };
  Hasher hasher;
  const auto hash = [&](Block block) { hasher.add({block.data(), block.size()}); };

  tbb::parallel_pipeline(
      2 * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()),
      tbb::make_filter<void, Block>(tbb::filter_mode::serial_in_order, take_next) &
          tbb::make_filter<Block, Block>(tbb::filter_mode::parallel, read) &
          tbb::make_filter<Block, void>(tbb::filter_mode::serial_in_order, hash));
  return hasher.digest();
}

}  // namespace

PaddedText::PaddedText(std::string_view text) : PaddedText(text.size()) {
  std::ranges::copy(text, bytes_.begin());
}

FileText::FileText(const ir::FileSystem& files, const std::string& path) {
  constexpr std::size_t largest_pipe = std::size_t{2} << 30U;

  // The file is copied, not mapped: a mapping that someone truncates ends the program by a signal.
  const std::unique_ptr<ir::OpenFile> file = files.open(path);
  if (const std::optional<std::size_t> size = file->size()) {
    bytes_ = PaddedText(*size);
    digest_ = read_and_digest(*file, bytes_.bytes());
  } else {
    bytes_ = PaddedText(file->read_all(largest_pipe));
    digest_ = digest_of(bytes_.text());
  }

  if (const std::optional<std::string> converted = ir::convert_wide_text(bytes_.text(), path)) {
    bytes_ = PaddedText(*converted);
    is_marked_ = true;
  }
  text_ = bytes_.text();
  is_marked_ |= ir::utf8_mark_length(text_) > 0;
  text_.remove_prefix(ir::utf8_mark_length(text_));
}

}  // namespace crosscheck::storage
