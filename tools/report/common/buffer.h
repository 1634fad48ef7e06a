// Gathers small writes into large ones, so that a report of any size takes little memory.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "tools/report/common/output.h"

namespace crosscheck::tools {

class Buffer {
 public:
  explicit Buffer(Output& output) : output_(output) {}

  void write(std::string_view text) {
    pending_ += text;
    if (pending_.size() >= block_size) {
      flush();
    }
  }

  /// Must follow the last write. It may throw, so no destructor calls it.
  void flush() {
    output_.write(pending_);
    pending_.clear();
  }

 private:
  static constexpr std::size_t block_size = std::size_t{1} << 16U;

  Output& output_;
  std::string pending_;
};

}  // namespace crosscheck::tools
