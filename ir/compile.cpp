#include "ir/compile.h"

#include <algorithm>
#include <utility>

#include "ir/rules/annotations.h"
#include "ir/vld/bind.h"

namespace crosscheck::ir {

std::unique_ptr<const Program> compile(std::vector<Source> sources, ScriptSettings scripts,
                                       const SourceReader& read) {
  auto program = std::make_unique<Program>();
  program->sources = std::move(sources);
  program->named_sources = program->sources.size();
  program->scripts = std::move(scripts);

  std::vector<std::uint32_t> rule_files;
  std::vector<std::uint32_t> script_files;
  for (std::uint32_t i = 0; i < program->sources.size(); ++i) {
    (vld::is_script(program->sources[i].path) ? script_files : rule_files).push_back(i);
  }

  rules::Draft draft(*program);
  const rules::Draft::Unit& definitions = draft.add_unit(rule_files);
  if (!script_files.empty()) {
    vld::Files files(draft, definitions, read);
    vld::add_rules(draft, files, script_files);
    std::ranges::sort(program->rules, {}, &Rule::name);
  }
  rules::annotate_rules(definitions.syntax.functions, *program, draft.errors);
  draft.finish();
  return program;
}

std::unique_ptr<const Program> compile_validator(Source script, const SourceReader& read) {
  auto program = std::make_unique<Program>();
  program->sources.push_back(std::move(script));
  program->named_sources = 1;

  rules::Draft draft(*program);
  vld::Files files(draft, draft.add_unit({}), read);
  vld::add_document_check(draft, files, 0);
  draft.finish();
  return program;
}

}  // namespace crosscheck::ir
