// Lets a caller stop long work. The work asks at intervals whether it is still wanted.
#pragma once

#include <stop_token>

#include "ir/diagnostic.h"

namespace crosscheck::ir {

/// Any thread may call this.
inline void throw_if_cancelled(const std::stop_token& stop) {
  if (stop.stop_requested()) {
    throw Cancelled();
  }
}

}  // namespace crosscheck::ir
