#include "ir/rules/compile.h"

#include <utility>

#include "ir/passes/link_calls.h"
#include "ir/rules/builder.h"
#include "ir/rules/declare_functions.h"
#include "ir/rules/declare_model.h"
#include "ir/rules/lower.h"
#include "ir/rules/parse_definitions.h"

namespace crosscheck::ir::rules {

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

  ExprPool draft_pool;
  Builder builder(*program, draft_pool, errors);
  std::vector<const Expr*> drafts;
  for (const Function& function : program->functions) {
    const std::optional<Node>& body = declarations.definitions[function.index]->body;
    drafts.push_back(body ? lower_body(*body, function, declarations, builder) : builder.invalid());
  }

  link_calls(*program, drafts, errors);
  errors.throw_if_any();
  return program;
}

}  // namespace crosscheck::ir::rules
