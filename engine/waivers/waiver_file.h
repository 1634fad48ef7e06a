// The file of waivers, which people edit too. docs/reviewing.md defines it.
#pragma once

#include <memory>
#include <span>

#include "engine/waivers/finding_key.h"
#include "ir/text/source.h"

namespace crosscheck::engine {

struct Waiver {
  FindingKey key;
  std::string reason;
  std::string content;  ///< Inspector::digest when it was accepted. Without one, it never lapses.
  std::size_t first_line = 0;
  std::size_t last_line = 0;
};

struct Waivers {
  ir::Source source;
  std::vector<Waiver> entries;  ///< In the order of the file.
};

/// A file that does not exist holds none. If its text is that of `known`, that is the result.
/// Throws InputError.
std::shared_ptr<const Waivers> read_waivers(const std::string& path,
                                            std::shared_ptr<const Waivers> known = nullptr);

/// Replaces the file atomically. All its other lines stay as they are. Throws InputError.
void rewrite_waivers(const Waivers& waivers, std::span<const Waiver* const> removed,
                     std::span<const Waiver> added);

}  // namespace crosscheck::engine
