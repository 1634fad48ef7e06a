#include "ir/languages/vld/files.h"

#include <filesystem>

#include "ir/languages/vld/modules.h"
#include "ir/languages/vld/parse.h"
#include "ir/source/languages.h"

namespace crosscheck::ir::vld {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view from_root = "classpath:";
constexpr std::string_view standard_table = "Unicity/VLD/Parser/Modules.php";

}  // namespace

const Block& Files::script(std::uint32_t source) {
  if (!scripts_.contains(source)) {
    scripts_.emplace(source,
                     parse(compilation_.program.sources[source].text, source, compilation_.errors));
  }
  return scripts_[source];
}

const Files::Modules& Files::install(const Term& name) {
  static const Modules none;
  if (name.string().ends_with(standard_table)) {
    return none;
  }
  if (name.string().ends_with(".php") || language_of(name.string()) != Language::rules) {
    compilation_.errors.abandon(
        name.span, "only a file of the rule language can be installed",
        "write each module there as a boolean function; a script is included");
  }

  const std::uint32_t source = open(name);
  const auto [entry, is_new] = modules_.try_emplace(source);
  if (is_new) {
    const rules::Compilation::Unit& unit = source < compilation_.program.named_sources
                                               ? definitions_
                                               : compilation_.add_library(source);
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
  const fs::path root = compilation_.program.scripts.root;
  return compilation_.open(
      written.starts_with(from_root)
          ? (root / written.substr(from_root.size())).lexically_normal().string()
          : compilation_.beside(name.span, written),
      name.span);
}

}  // namespace crosscheck::ir::vld
