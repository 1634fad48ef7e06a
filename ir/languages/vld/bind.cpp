#include "ir/languages/vld/bind.h"

#include <algorithm>
#include <cctype>
#include <filesystem>

#include <fmt/core.h>

#include "ir/base/wording.h"
#include "ir/languages/vld/documents.h"
#include "ir/languages/vld/lower.h"

namespace crosscheck::ir::vld {
namespace {

std::string rule_name(const std::string& path) {
  std::string name = std::filesystem::path(path).stem();
  std::ranges::replace_if(
      name, [](unsigned char c) { return c <= '~' && std::isalnum(c) == 0; }, '_');
  return name;
}

/// Those that the script is bound to; or if it is bound to none, all.
std::vector<const RecordType*> types_of(const Emitter& emit, std::uint32_t script) {
  const Program& program = emit.compilation.program;
  std::vector<std::string> known;
  for (const RecordType& type : program.model.records()) {
    if (type.is_requirement) {
      known.push_back(type.name);
    }
  }

  std::set<std::string> names;
  for (const auto& [path, type] : program.scripts.bindings) {
    if (rules::path_key(path) == rules::path_key(program.sources[script].path)) {
      names.insert(type);
    }
  }
  std::vector<const RecordType*> types;
  for (const std::string& name : names.empty() ? std::set(known.begin(), known.end()) : names) {
    if (std::ranges::count(known, name) == 0) {
      emit.fail({script},
                fmt::format("this script is bound to '{}', which is no requirement type", name),
                suggest(name, known, "the requirement types are", "declare it in the model"));
    }
    types.push_back(program.model.find_record(name));
  }
  return types;
}

class Binder {
 public:
  Binder(rules::Compilation& compilation, Files& files)
      : emit_(compilation), files_(files), documents_(emit_) {}

  void bind(std::uint32_t script) {
    const Function& check = lower_script(emit_, files_, script);
    const std::string path = emit_.compilation.program.sources[script].path;
    const std::string file = std::filesystem::path(path).filename();
    add({.name = rule_name(path),
         .signatures = {},
         .severity = Severity::error,
         .description = fmt::format("A requirement violates {}.", file)},
        "violations", check, script);
    if (emit_.has_recommendations) {
      add({.name = rule_name(path) + "_recommendations",
           .signatures = {},
           .description = fmt::format("What {} recommends for a requirement.", file)},
          "recommendations", check, script);
    }
  }

 private:
  void add(Rule rule, const std::string& part, const Function& check, std::uint32_t script) {
    rules::Compilation& compilation = emit_.compilation;
    const auto size = static_cast<std::uint32_t>(compilation.program.sources[script].text.size());
    emit_.site = {script};
    compilation.require_new_rule(rule.name, emit_.site);

    for (const RecordType* type : types_of(emit_, script)) {
      const std::vector<Parameter> parameters{{"record", &type->type}};
      const Expr* record = emit_.parameter(0, type->type);
      const Expr* entries = emit_.call(part, {emit_.call(check, {documents_.of(record)})});
      const Expr* list = emit_.call("details", {entries});
      Function& details =
          compilation.declare("details_of_" + rule.name, parameters, *list->type, {script});
      details.is_opaque = true;
      compilation.define(details, list);

      const Function& holds = compilation.declare(rule.name, parameters, boolean_type, {script});
      const Expr* count = emit_.call("size_of", {emit_.call(details, {record})});
      compilation.define(holds, emit_.call(">", {count, emit_.integer(0)}));
      rule.signatures.push_back(
          {.function = &holds, .definition = {script, 0, size}, .details = &details});
    }
    rule.tags = {"validator"};
    if (!rule.signatures.empty()) {
      compilation.program.rules.push_back(std::move(rule));
    }
  }

  Emitter emit_;
  Files& files_;
  Documents documents_;
};

}  // namespace

void add_rules(rules::Compilation& compilation, Files& files,
               std::span<const std::uint32_t> scripts) {
  Binder binder(compilation, files);
  for (const std::uint32_t script : scripts) {
    try {
      binder.bind(script);
    } catch (const Abandoned&) {
      continue;  // the log has its error
    }
  }
}

void add_document_check(rules::Compilation& compilation, Files& files, std::uint32_t script) {
  Emitter emit(compilation);
  try {
    const Function& check = lower_script(emit, files, script);
    const Function& report = emit.declare("report", {{"result", &any_type}});
    const Expr* given = emit.parameter(0, any_type);
    compilation.define(report, emit.dynamic(AnyOp::array, any_type,
                                            {emit.call("violations", {given}),
                                             emit.call("recommendations", {given})}));
    compilation.define(emit.declare("validate", {{"document", &any_type}}),
                       emit.call(report, {emit.call(check, {given})}));
  } catch (const Abandoned&) {
    return;  // the log has its error
  }
}

}  // namespace crosscheck::ir::vld
