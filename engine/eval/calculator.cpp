#include "engine/eval/calculator.h"

#include <fmt/format.h>

#include "engine/eval/operations/any_operations.h"
#include "ir/core/limits.h"

namespace crosscheck::engine {

const storage::Thesaurus& Calculator::no_words() {
  static const storage::Thesaurus none;
  return none;
}

Calculator::Batch::Batch(Calculator& calculator, std::span<const std::string_view> values,
                         const std::string& name)
    : evaluator(calculator.evaluators_.local()),
      scratch_(evaluator.scratch),
      computed_(evaluator.values) {
  Word* words = evaluator.scratch.take<Word>(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const ir::Outcome value = make_any(evaluator.values, values[i]);
    if (value.fault != ir::FaultKind::none) {
      throw InputError(
          ir::error_in(name,
                       fmt::format("a value here is larger than {} MiB, or nests more than {} deep",
                                   ir::max_computed_bytes >> 20U, ir::max_any_depth),
                       "split it up"));
    }
    words[i] = value.word;
  }
  parameter_ = {words};
  frame_ = {values.size(), &parameter_, evaluator.scratch.take<const Word*>(ir::max_variables)};
}

std::string_view Calculator::Batch::value_of(const ir::Expr& expr) {
  const Vector value = evaluate(expr, first_lanes(1));
  if (value.fault(0)) {
    throw InputError(describe_fault(evaluator.values.world.program, value.fault(0)));
  }
  return evaluator.values.text(value.words[0]);
}

Diagnostic describe_fault(const ir::Program& program, ir::Fault fault) {
  const ir::Span span = program.sites[fault.site()].mark;
  const ir::Source& source = program.sources[span.source];
  const std::string_view written = program.text_of(span);

  std::string message = ir::describe(fault.kind());
  std::string help;
  if (fault.kind() == ir::FaultKind::unknown_variable ||
      (fault.kind() == ir::FaultKind::missing_member && written != "[")) {
    message += fmt::format(" '{}'", written);
  } else if (fault.kind() == ir::FaultKind::wrong_type) {
    help = "nothing converts by itself but numbers; 'kind_of(value)' tells what a value is";
  }
  return ir::error_at({source.path, source.text}, span.begin, written.size(), std::move(message),
                      std::move(help));
}

}  // namespace crosscheck::engine
