#include "tests/support/generated.h"

#include <functional>
#include <sstream>

#include <fmt/core.h>
#include <simdjson.h>

#include "ir/languages/compile.h"
#include "tools/generate/corpus_writer.h"
#include "tools/generate/generator.h"

namespace crosscheck::tests {
namespace {

std::string output_and_error(const std::function<void(const tools::Write&)>& generate) {
  std::string text;
  try {
    generate([&](std::string_view piece) { text += piece; });
  } catch (const InputError& error) {
    const Diagnostic& first = error.diagnostics().front();
    text += fmt::format("{}: {}", place_of(first), first.message);
  }
  return text;
}

}  // namespace

std::string printed_pattern(const std::string& pattern, std::uint64_t seed,
                            std::uint64_t max_bytes) {
  return output_and_error([&](const tools::Write& write) {
    tools::print_pattern(ir::clex::compile({"p", pattern}), seed, max_bytes, write);
  });
}

std::string made_up_corpus(const std::string& model, const std::vector<std::string>& counts,
                           const std::vector<std::string>& patterns, std::uint64_t seed) {
  return output_and_error([&](const tools::Write& write) {
    const auto program = ir::compile({{"model.txt", model}});
    tools::write_corpus(tools::plan_corpus(program->model, counts, patterns), seed, {}, write);
  });
}

std::vector<std::string> json_column(const std::string& lines, std::string_view key) {
  simdjson::dom::parser parser;
  std::istringstream stream(lines);
  std::vector<std::string> found;
  for (std::string line; std::getline(stream, line);) {
    simdjson::dom::element value;
    if (parser.parse(line).value()[key].get(value) == simdjson::SUCCESS) {
      found.push_back(simdjson::minify(value));
    }
  }
  return found;
}

}  // namespace crosscheck::tests
