#include "engine/check/result.h"

namespace crosscheck::engine {

std::set<std::string> CheckResult::unchecked() const {
  std::set<std::string> names;
  for (std::size_t rule = 0; rule < rules.size(); ++rule) {
    if (!rules[rule].is_checked()) {
      names.insert(program().rules[rule].name);
    }
  }
  if (!setup.settings.checks_links) {
    names.insert(ir::dangling_link_rule);
  }
  if (!setup.settings.checks_ids) {
    names.insert(ir::duplicate_id_rule);
  }
  return names;
}

}  // namespace crosscheck::engine
