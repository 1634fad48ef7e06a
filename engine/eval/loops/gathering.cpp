#include "engine/eval/loops/gathering.h"

#include "storage/values/collections.h"

namespace crosscheck::engine {

void Gathering::add(const Subset& active, const Word* variable, const Vector& body) {
  const bool maps = loop_.is(ir::Op::map);
  for (std::size_t i = 0; i < active.size; ++i) {
    const Lane position = active.position_at[i];
    if (body.fault(i)) {
      result_.fault(position) |= body.fault(i);
    } else if (members_.empty()) {
      result_.words[position] += body.words[i];
    } else if ((maps || body.words[i] != 0) && members_[position].size() <= max_computed_members) {
      members_[position].push_back(maps ? body.words[i] : variable[active.lane_at[i]]);
    }
  }
}

void Gathering::finish(Values& values) {
  for (std::size_t position = 0; position < members_.size(); ++position) {
    std::vector<Word> members = std::move(members_[position]);
    if (members.size() > max_computed_members) {
      result_.raise(position, {ir::FaultKind::value_too_large, loop_.site});
    } else {
      members.resize(storage::canonicalize(*loop_.type, members));
      result_.words[position] = values.make(members).word;
    }
  }
}

}  // namespace crosscheck::engine
