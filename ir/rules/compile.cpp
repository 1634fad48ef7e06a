#include "ir/rules/compile.h"

#include <utility>

#include "ir/passes/link_calls.h"
#include "ir/rules/annotations.h"
#include "ir/rules/builder.h"
#include "ir/rules/declare_functions.h"
#include "ir/rules/declare_model.h"
#include "ir/rules/lower.h"
#include "ir/rules/parse_definitions.h"

namespace crosscheck::ir::rules {

namespace {

/// Each expression of the message becomes a function of its own.
void lower_message(RuleSignature& signature, const Declarations& declarations, Builder& builder,
                   std::vector<const Expr*>& drafts) {
  const Function& rule = *signature.function;
  for (const auto& [text, value] : declarations.definitions[rule.index]->message) {
    MessagePart& part = signature.message.emplace_back(MessagePart{text});
    if (value) {
      drafts.push_back(lower_value(*value, rule, declarations, builder));
      part.value = &builder.program().functions.emplace_back(
          Function{"message of " + rule.name, drafts.size() - 1, rule.parameters,
                   drafts.back()->type, nullptr, value->span});
    }
  }
}

}  // namespace

std::unique_ptr<const Program> compile(std::vector<Source> sources) {
  auto program = std::make_unique<Program>();
  program->sources = std::move(sources);
  ErrorLog errors(program->sources);

  Syntax syntax;
  for (std::uint32_t i = 0; i < program->sources.size(); ++i) {
    parse_definitions(program->sources[i], i, syntax, errors);
  }

  declare_model(syntax.records, program->model, errors);
  const Declarations declarations = declare_functions(syntax.functions, *program, errors);

  annotate_rules(syntax.functions, *program, errors);

  ExprPool draft_pool;
  Builder builder(*program, draft_pool, errors);
  std::vector<const Expr*> drafts;
  for (const Function& function : program->functions) {
    const std::optional<Node>& body = declarations.definitions[function.index]->body;
    drafts.push_back(body ? lower_body(*body, function, declarations, builder) : builder.invalid());
  }

  for (Rule& rule : program->rules) {
    for (RuleSignature& signature : rule.signatures) {
      lower_message(signature, declarations, builder, drafts);
    }
  }
  link_calls(*program, drafts, errors);
  errors.throw_if_any();
  return program;
}

}  // namespace crosscheck::ir::rules
