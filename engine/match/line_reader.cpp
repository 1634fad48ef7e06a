#include "engine/match/line_reader.h"

#include <cerrno>
#include <system_error>
#include <utility>

#include <fmt/format.h>
#include <unistd.h>

#include "ir/text/encoding.h"
#include "ir/text/source.h"

namespace crosscheck::engine {

bool LineReader::fill(std::size_t wanted) {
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
  return count > 0;
}

std::string LineReader::read(std::size_t wanted) {
  std::size_t end = 0;
  while (end == 0) {
    const std::size_t searched = unread_.size();
    if (!fill(wanted)) {
      end = unread_.size();
      break;
    }

    // UTF-16 cannot be cut at a byte, so it is taken whole.
    if (!std::exchange(has_started_, true) &&
        unread_.substr(0, 4).find('\0') != std::string::npos) {
      while (fill(wanted)) {
      }
      const std::string bytes = std::exchange(unread_, {});
      return ir::convert_wide_text(bytes, path_).value_or(bytes);
    }
    const std::size_t last = std::string_view(unread_).substr(searched).find_last_of('\n');
    end = last == std::string_view::npos ? 0 : searched + last + 1;
    if (end == 0 && unread_.size() > longest_line) {
      throw InputError(
          ir::error_in(path_, fmt::format("a line is longer than {} MiB", longest_line >> 20U),
                       "write one fact on each line"));
    }
  }

  std::string lines = std::exchange(unread_, unread_.substr(end));
  lines.resize(end);
  return lines.erase(0, ir::utf8_mark_length(lines));
}

}  // namespace crosscheck::engine
