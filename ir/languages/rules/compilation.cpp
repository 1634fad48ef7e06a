#include "ir/languages/rules/compilation.h"

#include <algorithm>
#include <filesystem>
#include <utility>

#include <fmt/core.h>

#include "ir/base/wording.h"
#include "ir/languages/rules/declare/declare_model.h"
#include "ir/languages/rules/lower/lower.h"
#include "ir/languages/rules/parse/parse_definitions.h"
#include "ir/passes/link_calls.h"

namespace crosscheck::ir::rules {
namespace {

/// Operations of all bodies. Each may be far larger than its text, and the passes walk it whole.
constexpr std::uint64_t max_program_size = 5'000'000;

}  // namespace

std::string path_key(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::absolute(path, ignored).lexically_normal();
}

Compilation::Compilation(Program& of, const SourceReader& read)
    : read_(read), program(of), errors(of.sources), builder(of, pool_, errors) {
  for (const Source& source : program.sources) {
    sources_.emplace(path_key(source.path), &source - program.sources.data());
  }
}

const Compilation::Unit& Compilation::add_unit(std::span<const std::uint32_t> sources) {
  auto& [syntax, declarations] = units_.emplace_back();
  for (const std::uint32_t source : sources) {
    parse_definitions(program.sources[source], source, syntax, errors);
  }

  const std::size_t first_rule = program.rules.size();
  declare_model(syntax.records, program.model, errors);
  declarations = declare_functions(syntax.functions, program, errors);

  for (std::size_t i = bodies_.size(); i < program.functions.size(); ++i) {
    const std::optional<Node>& body = declarations.definitions[i]->body;
    bodies_.push_back(builder.invalid());
    if (body) {
      define(program.functions[i], lower_body(*body, program.functions[i], declarations, builder));
    }
  }
  for (Rule& rule : std::span(program.rules).subspan(first_rule)) {
    for (RuleSignature& signature : rule.signatures) {
      lower_message(signature, declarations);
    }
  }
  return units_.back();
}

const Compilation::Unit& Compilation::add_library(std::uint32_t source) {
  const std::size_t rule_count = program.rules.size();
  const Unit& unit = add_unit({&source, 1});
  program.rules.resize(rule_count);
  return unit;
}

std::uint32_t Compilation::add_source(Source source) {
  program.sources.push_back(std::move(source));
  return static_cast<std::uint32_t>(program.sources.size() - 1);
}

std::string Compilation::beside(Span place, const std::string& name) const {
  return (std::filesystem::path(program.sources[place.source].path).parent_path() / name)
      .lexically_normal();
}

std::uint32_t Compilation::read(const std::string& path) {
  const auto known = sources_.find(path_key(path));
  return known != sources_.end() ? known->second
                                 : sources_[path_key(path)] = add_source(read_(path));
}

std::uint32_t Compilation::open(const std::string& path, Span place) {
  try {
    return read(path);
  } catch (const InputError& error) {
    const Diagnostic& cause = error.diagnostics().front();
    errors.abandon(place, fmt::format("'{}': {}", path, cause.message), cause.help);
  }
}

bool Compilation::can_open(const std::string& path) {
  try {
    read(path);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

void Compilation::require_new_rule(const std::string& name, Span place) {
  if (is_built_in(name) || std::ranges::count(program.rules, name, &Rule::name) > 0) {
    errors.abandon(place, fmt::format("there is already a rule named '{}'", name),
                   "rename one of the two; a script's rule is named after its file");
  }
}

Function& Compilation::declare(std::string name, std::vector<Parameter> parameters,
                               const Type& result, Span span) {
  bodies_.push_back(builder.invalid());
  return program.functions.emplace_back(
      Function{std::move(name), bodies_.size() - 1, std::move(parameters), &result, nullptr, span});
}

void Compilation::define(const Function& function, const Expr* body) {
  bodies_[function.index] = body;
  size_ += body->size;
  if (size_ > max_program_size) {
    errors.add(function.span,
               fmt::format("written out, the definitions have more than {} operations in all",
                           with_commas(max_program_size)),
               "make functions of the values that are used many times");
    errors.throw_if_any();
  }
}

void Compilation::finish() {
  link_calls(program, bodies_, errors);
  errors.throw_if_any();
}

/// Each expression of the message becomes a function of its own.
void Compilation::lower_message(RuleSignature& signature, const Declarations& declarations) {
  const Function& rule = *signature.function;
  for (const auto& [text, value] : declarations.definitions[rule.index]->message) {
    MessagePart& part = signature.message.emplace_back(MessagePart{text});
    if (value) {
      const Expr* body = lower_value(*value, rule, declarations, builder);
      part.value = &declare("message of " + rule.name, rule.parameters, *body->type, value->span);
      define(*part.value, body);
    }
  }
}

}  // namespace crosscheck::ir::rules
