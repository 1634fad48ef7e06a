// The file of waivers, which people edit too. docs/reviewing.md defines it.
#pragma once

#include <map>
#include <memory>

#include "engine/waivers/finding_key.h"
#include "ir/text/source.h"

namespace crosscheck::engine {

struct Waiver {
  struct Lines {
    std::size_t first = 0;
    std::size_t last = 0;
  };

  FindingKey key;
  std::string reason;
  std::string content;  ///< Inspector::digest when it was accepted. Without one, it never lapses.

  // Where it stands in the file.
  Lines lines{};
  Lines lines_of_reason{};
  Lines lines_of_content{};
};

struct Waivers {
  ir::Source source;
  std::vector<Waiver> entries;  ///< In the order of the file.
};

/// A file that does not exist holds none. If its text is that of `known`, that is the result.
/// Throws InputError.
std::shared_ptr<const Waivers> read_waivers(const ir::FileSystem& files, const std::string& path,
                                            std::shared_ptr<const Waivers> known = nullptr);

struct WaiverEdits {
  std::vector<const Waiver*> removed{};
  std::map<const Waiver*, Waiver> renewed{};  ///< Each gets another reason and content.
  std::vector<Waiver> added{};
};

/// Replaces the file atomically. All its other lines stay as they are. Throws InputError.
void rewrite_waivers(const Waivers& waivers, const WaiverEdits& edits);

}  // namespace crosscheck::engine
