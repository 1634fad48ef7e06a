#include "ir/vld/files.h"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "ir/vld/modules.h"
#include "ir/vld/parse.h"

namespace crosscheck::ir::vld {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view from_root = "classpath:";
constexpr std::string_view standard_table = "Unicity/VLD/Parser/Modules.php";

std::string key_of(const std::string& path) {
  std::error_code ignored;
  return fs::absolute(path, ignored).lexically_normal();
}

}  // namespace

Files::Files(rules::Draft& draft, const rules::Draft::Unit& definitions, const SourceReader& read)
    : draft_(draft), definitions_(definitions), read_(read) {
  for (std::uint32_t i = 0; i < draft.program.named_sources; ++i) {
    sources_.emplace(key_of(draft.program.sources[i].path), i);
  }
}

const Block& Files::script(std::uint32_t source) {
  if (!scripts_.contains(source)) {
    scripts_.emplace(source, parse(draft_.program.sources[source].text, source, draft_.errors));
  }
  return scripts_[source];
}

const Files::Modules& Files::install(const Term& name) {
  static const Modules none;
  if (name.string().ends_with(standard_table)) {
    return none;
  }
  if (name.string().ends_with(".php") || is_script(name.string())) {
    fail(draft_.errors, name.span, "only a file of the rule language can be installed",
         "write each module there as a boolean function; a script is included");
  }

  const std::uint32_t source = open(name);
  const auto [entry, is_new] = modules_.try_emplace(source);
  if (is_new) {
    const rules::Draft::Unit& unit =
        source < draft_.program.named_sources ? definitions_ : draft_.add_library(source);
    for (const auto& [function_name, overloads] : unit.declarations.overloads) {
      for (const Function* function : overloads) {
        if (function->span.source == source && is_module(*function)) {
          entry->second[function_name].push_back(function);
        }
      }
    }
  }
  return entry->second;
}

std::uint32_t Files::open(const Term& name) {
  const std::string written = name.string();
  const std::string path =
      (written.starts_with(from_root)
           ? fs::path(draft_.program.scripts.root) / written.substr(from_root.size())
           : fs::path(draft_.program.sources[name.span.source].path).parent_path() / written)
          .lexically_normal();
  if (const auto known = sources_.find(key_of(path)); known != sources_.end()) {
    return known->second;
  }

  try {
    return sources_[key_of(path)] = draft_.add_source(read_(path));
  } catch (const InputError& error) {
    const Diagnostic& cause = error.diagnostics().front();
    fail(draft_.errors, name.span, fmt::format("'{}': {}", path, cause.message), cause.help);
  }
}

bool is_script(const std::string& path) {
  return path.ends_with(".vld");
}

bool is_same_path(const std::string& a, const std::string& b) {
  return key_of(a) == key_of(b);
}

}  // namespace crosscheck::ir::vld
