#include "ir/languages/compile.h"

#include <algorithm>
#include <utility>

#include "ir/languages/machines/front_end.h"
#include "ir/languages/rules/declare/annotations.h"
#include "ir/languages/vld/bind.h"
#include "ir/source/languages.h"

namespace crosscheck::ir {

std::unique_ptr<const Program> compile(std::vector<Source> sources, ScriptSettings scripts,
                                       const SourceReader& read) {
  auto program = std::make_unique<Program>();
  program->sources = std::move(sources);
  program->named_sources = program->sources.size();
  program->scripts = std::move(scripts);

  std::map<Language, std::vector<std::uint32_t>> files;
  for (std::uint32_t i = 0; i < program->sources.size(); ++i) {
    files[language_of(program->sources[i].path)].push_back(i);
  }

  rules::Compilation compilation(*program, read);
  const rules::Compilation::Unit& definitions = compilation.add_unit(files[Language::rules]);
  if (files.size() > 1) {
    compilation.errors.throw_if_any();  // the other languages need a sound model
  }
  if (files.contains(Language::validator)) {
    vld::Files named(compilation, definitions);
    vld::add_rules(compilation, named, files[Language::validator]);
  }
  if (files.contains(Language::machine) || !program->scripts.constants.empty()) {
    machines::add_machines(compilation, files[Language::machine]);
    compilation.errors.throw_if_any();
  }
  std::ranges::sort(program->rules, {}, &Rule::name);
  rules::annotate_rules(definitions.syntax.functions, *program, compilation.errors);
  compilation.finish();
  return program;
}

std::unique_ptr<const Program> compile_validator(Source script, const SourceReader& read) {
  auto program = std::make_unique<Program>();
  program->sources.push_back(std::move(script));
  program->named_sources = 1;

  rules::Compilation compilation(*program, read);
  vld::Files files(compilation, compilation.add_unit({}));
  vld::add_document_check(compilation, files, 0);
  compilation.finish();
  return program;
}

}  // namespace crosscheck::ir
