#include "engine/validator.h"
#include "ir/base/json.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/job/job.h"

namespace crosscheck::tools {
namespace {

std::string as_json(const std::vector<Feedback>& entries) {
  std::string json = "[";
  for (const auto& [field, message, type] : entries) {
    json += json.size() == 1 ? "\n" : ",\n";
    ir::append_json_string(json += R"(  {"fields":[{"field":)", field);
    ir::append_json_string(json += R"(}],"message":)", message);
    ir::append_json_string(json += R"(,"type":)", type);
    json += '}';
  }
  return json + (entries.empty() ? "]" : "\n]");
}

}  // namespace

ExitCode validate(const Arguments& arguments, Console& /*console*/) {
  if (arguments.operands.size() != 2) {
    refuse_usage("validate takes two files", "give the script, and then the JSON document");
  }
  const Validator validator(arguments.operands[0], arguments.readable);
  const std::string& path = arguments.operands[1];
  const auto [violations, recommendations] = validator.validate(Value::read(path), path);

  Output output({});
  output.write(R"({"violations":)" + as_json(violations) + R"(,"recommendations":)" +
               as_json(recommendations) + "}\n");
  output.commit();
  return violations.empty() ? ExitCode::passed : ExitCode::failed;
}

}  // namespace crosscheck::tools
