// The file of waivers, which people edit too. docs/reviewing.md defines it.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "engine/results/waivers/finding_key.h"
#include "ir/source/source.h"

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

/// The text of a file that does not exist is empty. Throws InputError.
ir::Source read_waiver_text(const ir::FileSystem& files, const std::string& path);

/// Throws InputError.
Waivers parse_waivers(ir::Source source);

struct WaiverEdits {
  std::vector<const Waiver*> removed{};
  std::map<const Waiver*, Waiver> renewed{};  ///< Each gets another reason and content.
  std::vector<Waiver> added{};
};

/// Replaces the file atomically. All its other lines stay as they are. Throws InputError.
void rewrite_waivers(const Waivers& waivers, const WaiverEdits& edits);

/// Throws the InputError for a file that is no longer the one that was checked.
[[noreturn]] void refuse_changed_waivers(const std::string& path);

}  // namespace crosscheck::engine
