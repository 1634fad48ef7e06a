#include "engine/tracker/setup.h"

#include <utility>

#include "ir/passes/canonical_form.h"
#include "ir/rules/compile.h"

namespace crosscheck::engine {

void Setup::persist(storage::Archive& archive) {
  std::vector<ir::Source> sources =
      archive.is_loading() ? std::vector<ir::Source>() : program->sources;
  std::size_t count = sources.size();
  archive(settings, count);
  sources.resize(count);
  for (ir::Source& source : sources) {
    archive(source.path, source.text);
  }
  if (archive.is_loading()) {
    program = ir::rules::compile(std::move(sources));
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
  if (form.uses_thesaurus()) {
    form.add(setup.settings.thesaurus.low);
    form.add(setup.settings.thesaurus.high);
  }
  digest = storage::digest_of(form.bytes());
  sites = form.sites();
}

}  // namespace crosscheck::engine
