#include "engine/match/line_reader.h"

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include <fmt/format.h>
#include <unistd.h>

#include "ir/source/encoding.h"
#include "ir/source/source.h"

namespace crosscheck::engine {

bool LineReader::fill(std::size_t wanted) {
  constexpr std::size_t pipe_bytes = 1 << 16;  // room for more would be cleared in vain
  wanted = std::min(wanted, std::max(file_.size().value_or(0), pipe_bytes));
  const std::size_t before = unread_.size();
  unread_.resize(before + wanted);
  ssize_t count = 0;
  do {
    count = ::read(file_.descriptor(), unread_.data() + before, wanted);
  } while (count < 0 && errno == EINTR);
  if (count < 0) {
    throw InputError(
        ir::error_in(path_, "cannot read the file: " + std::generic_category().message(errno)));
  }
  unread_.resize(before + count);

  const std::string_view added = std::string_view(unread_).substr(before);
  const std::size_t last = added.find_last_of('\n');
  if (added.empty()) {
    open_line_ = 0;
  } else {
    open_line_ =
        last == std::string_view::npos ? open_line_ + added.size() : added.size() - last - 1;
  }
  if (open_line_ > longest_line) {
    throw InputError(ir::error_in(path_,
                                  fmt::format("a line is longer than {} MiB", longest_line >> 20U),
                                  "write one fact on each line"));
  }
  return !added.empty();
}

std::string LineReader::read(std::size_t wanted) {
  const bool is_first = !std::exchange(has_started_, true);
  bool has_more = fill(wanted);

  // UTF-16 cannot be cut at a byte, so it is taken whole.
  const bool is_wide = is_first && unread_.substr(0, 4).find('\0') != std::string::npos;
  while (has_more && (is_wide || open_line_ == unread_.size())) {
    has_more = fill(wanted);
  }
  if (is_wide) {
    const std::string bytes = std::exchange(unread_, {});
    return ir::convert_wide_text(bytes, path_).value_or(bytes);
  }

  const std::size_t end = unread_.size() - open_line_;
  std::string lines = std::exchange(unread_, unread_.substr(end));
  lines.resize(end);
  lines.erase(0, is_first ? ir::utf8_mark_length(lines) : 0);
  return lines;
}

}  // namespace crosscheck::engine
