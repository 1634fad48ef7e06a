#include "engine/validator.h"

#include <set>

#include "engine/eval/calculator.h"
#include "engine/session/read_program.h"
#include "ir/core/any/any.h"

namespace crosscheck {
namespace {

std::vector<Feedback> distinct(ir::Any entries) {
  std::vector<Feedback> all;
  std::set<std::string_view> seen;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (const ir::Any entry = entries[i]; seen.insert(entry.bytes).second) {
      all.push_back({std::string(entry[0].string()), std::string(entry[1].string()),
                     std::string(entry[2].string())});
    }
  }
  return all;
}

}  // namespace

struct Validator::Compiled {
  Compiled(const std::string& path, const std::vector<std::string>& readable)
      : program(engine::read_validator(path, readable)), calculator(*program) {}

  std::shared_ptr<const ir::Program> program;
  engine::Calculator calculator;
};

Validator::Validator(const std::string& script_path, const std::vector<std::string>& readable)
    : compiled_(std::make_shared<Compiled>(script_path, readable)) {}

Validation Validator::validate(const Value& document, const std::string& name) const {
  const std::string_view encoded = document.encoded();
  engine::Calculator::Batch batch(compiled_->calculator, {&encoded, 1}, name);
  const ir::Any result(batch.value_of(*compiled_->program->functions.back().body));
  return {distinct(result[0]), distinct(result[1])};
}

}  // namespace crosscheck
