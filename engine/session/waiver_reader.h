// Reads a project's file of waivers, and reads it again only if it has changed.
#pragma once

#include <memory>

#include "engine/results/waivers/waiver_table.h"
#include "engine/session/data_finder.h"
#include "storage/corpus/stamp.h"

namespace crosscheck::engine {

struct WaiverReader {
  /// Brings the table up to date. For the same text it stays the same object. Throws InputError.
  void read(const Project& project, Touched touched);

  std::shared_ptr<const WaiverTable> table{};
  storage::Stamp stamp{};  ///< Of the file, just before it was last read.
};

}  // namespace crosscheck::engine
