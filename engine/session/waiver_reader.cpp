#include "engine/session/waiver_reader.h"

#include <algorithm>
#include <utility>

#include "engine/session/read_program.h"

namespace crosscheck::engine {

void WaiverReader::read(const Project& project, Touched touched) {
  const storage::Stamp now(files_of(project), project.waivers);
  const bool is_known = table && table->path() == project.waivers;
  const bool is_untouched = touched && std::ranges::count(*touched, project.waivers) == 0;
  if (is_known && now.is_regular &&
      (is_untouched ? stamp.is_same(now) : stamp.proves_unchanged(now))) {
    return;
  }

  ir::Source source = read_waiver_text(files_of(project), project.waivers);
  if (!is_known || hash_of_waivers(source.text) != table->text_hash()) {
    table = std::make_shared<WaiverTable>(parse_waivers(std::move(source)));
  }
  stamp = now;
}

}  // namespace crosscheck::engine
