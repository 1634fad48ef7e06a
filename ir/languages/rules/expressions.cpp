#include "ir/languages/rules/expressions.h"

#include <utility>

#include "ir/base/utf8.h"
#include "ir/languages/rules/lower/lower.h"
#include "ir/languages/rules/parse/parse_expression.h"

namespace crosscheck::ir::rules {

const Expr* compile_expression(Program& program, Source source) {
  if (const std::size_t offset = first_invalid_utf8(source.text); offset != std::string::npos) {
    throw InputError(
        error_at({source.path, source.text}, offset, 1, "the text is not valid UTF-8", {}));
  }
  program.sources.push_back(std::move(source));
  ErrorLog errors(program.sources);
  const Span start{static_cast<std::uint32_t>(program.sources.size() - 1)};
  TokenStream tokens(tokenize(program.sources.back().text, start, errors), errors,
                     "the end of the expression");

  const Expr* result = nullptr;
  try {
    Builder builder(program, program.pool, errors);
    result = lower_open(parse_open_expression(tokens), builder);
  } catch (const SyntaxError&) {
    result = nullptr;  // the log has it
  }
  if (std::exchange(program.uses_thesaurus, false)) {
    errors.add(start, "'synonym' and 'antonym' need a thesaurus, which only rules have",
               R"(list the words, as in: verb in ["stop", "halt"])");
  }
  errors.throw_if_any();
  return result;
}

}  // namespace crosscheck::ir::rules
