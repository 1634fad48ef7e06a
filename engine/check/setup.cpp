#include "engine/check/setup.h"

#include <algorithm>
#include <utility>

#include "ir/languages/compile.h"
#include "ir/passes/canonical_form.h"

namespace crosscheck::engine {

void Setup::persist(storage::Archive& archive) {
  std::vector<ir::Source> sources;
  std::size_t named = 0;
  ir::ScriptSettings scripts;
  if (!archive.is_loading()) {
    sources = program->sources;
    named = program->named_sources;
    scripts = program->scripts;
  }

  std::size_t source_count = sources.size();
  std::size_t binding_count = scripts.bindings.size();
  archive(settings, scripts.root);
  for (std::size_t* count : {&source_count, &named, &binding_count}) {
    archive.count(*count);
  }
  sources.resize(source_count);
  for (ir::Source& source : sources) {
    archive(source.path, source.text);
  }
  scripts.bindings.resize(binding_count);
  for (auto& [script, type] : scripts.bindings) {
    archive(script, type);
  }

  std::vector<std::string> constants;
  for (const auto& [name, value] : scripts.constants) {
    constants.insert(constants.end(), {name, value});
  }
  archive(constants);
  for (std::size_t i = 0; i + 1 < constants.size(); i += 2) {
    scripts.constants[constants[i]] = constants[i + 1];
  }

  if (archive.is_loading()) {
    const auto read = [&](const std::string& path) {
      const auto found = std::ranges::find(sources, path, &ir::Source::path);
      if (found == sources.end()) {
        throw InputError(ir::error_in(path, "the last run did not read it"));
      }
      return *found;
    };
    std::vector<ir::Source> definitions = sources;
    definitions.resize(named);
    program = ir::compile(std::move(definitions), std::move(scripts), read);
  }
}

bool has_same_model(const Setup& a, const Setup& b) {
  const auto form_of = [](const ir::Program& program) {
    ir::CanonicalForm form(program);
    form.add(program.model);
    return form.bytes();
  };
  return a.program == b.program || form_of(*a.program) == form_of(*b.program);
}

RuleFingerprint::RuleFingerprint(const Setup& setup, const ir::Rule& rule) {
  ir::CanonicalForm form(*setup.program);
  form.add(setup.settings.max_findings);
  form.add(ir::from_bool(setup.settings.naive));
  for (const ir::RuleSignature& signature : rule.signatures) {
    form.add(ir::from_bool(signature.least_first));
    form.add(signature.takes_list() ? rule.max_length.value_or(setup.settings.max_length) : 0);
    form.add(signature.function->parameters.size());
    for (const ir::Parameter& parameter : signature.function->parameters) {
      form.add(ir::name_of(*parameter.type));
    }
    form.add(*signature.function->body);
  }
  if (rule.operation) {
    form.add(setup.program->text_of(rule.operation->definition));
  }
  if (form.uses_thesaurus()) {
    form.add(setup.settings.thesaurus.low);
    form.add(setup.settings.thesaurus.high);
  }
  digest = storage::digest_of(form.bytes());
  sites = form.sites();
}

}  // namespace crosscheck::engine
