// The files that scripts include and install. Each is read once.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "ir/languages/rules/compilation.h"
#include "ir/languages/vld/syntax.h"

namespace crosscheck::ir::vld {

class Files {
 public:
  /// By name, the overloads of each.
  using Modules = std::map<std::string, std::vector<const Function*>>;

  /// `definitions` are the program's own, which a script may install too.
  Files(rules::Compilation& compilation, const rules::Compilation::Unit& definitions)
      : compilation_(compilation), definitions_(definitions) {}

  // These throw Abandoned. A name is a string, and is relative to the file that it stands in.
  const Block& script(std::uint32_t source);
  const Block& include(const Term& name) { return script(open(name)); }
  const Modules& install(const Term& name);

 private:
  std::uint32_t open(const Term& name);

  rules::Compilation& compilation_;
  const rules::Compilation::Unit& definitions_;
  std::map<std::uint32_t, Block> scripts_;
  std::map<std::uint32_t, Modules> modules_;
};

}  // namespace crosscheck::ir::vld
