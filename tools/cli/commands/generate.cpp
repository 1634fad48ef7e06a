#include <random>

#include <fmt/core.h>

#include "ir/languages/compile.h"
#include "ir/source/languages.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/job/job.h"
#include "tools/generate/corpus_writer.h"
#include "tools/generate/generator.h"

namespace crosscheck::tools {
namespace {

constexpr std::uint64_t usual_max_bytes = std::uint64_t{1} << 30U;

std::uint64_t choose_seed(const Arguments& arguments, Console& console) {
  if (arguments.seed) {
    return *arguments.seed;
  }
  const std::uint64_t seed = std::random_device()();
  Diagnostic note;
  note.severity = Severity::note;
  note.message = fmt::format("generating with --seed {}", seed);
  console.print(note);
  return seed;
}

void print_all(const std::vector<Diagnostic>& warnings, Console& console) {
  for (const Diagnostic& warning : warnings) {
    console.print(warning);
  }
}

void generate_values(const Arguments& arguments, Console& console) {
  const ir::clex::Pattern pattern = ir::clex::compile({"<pattern>", *arguments.written});
  print_all(pattern.warnings, console);

  Output output(arguments.output);
  print_pattern(pattern, choose_seed(arguments, console),
                arguments.max_bytes.value_or(usual_max_bytes),
                [&](std::string_view text) { output.write(text); });
  output.commit();
}

void generate_corpus(const Arguments& arguments, Console& console) {
  const Job job = job_for(arguments, Needs::definitions, console);
  std::vector<std::string> paths = job.project.definitions;
  std::erase_if(
      paths, [](const std::string& path) { return ir::language_of(path) != ir::Language::rules; });
  const auto program = ir::compile(ir::read_sources(ir::disk(), paths));
  const CorpusPlan plan = plan_corpus(program->model, arguments.counts, arguments.field_patterns);
  print_all(plan.warnings, console);

  Output output(arguments.output);
  write_corpus(plan, choose_seed(arguments, console), arguments.max_bytes,
               [&](std::string_view text) { output.write(text); });
  output.commit();
}

}  // namespace

ExitCode generate(const Arguments& arguments, Console& console) {
  const bool wants_corpus = !arguments.definitions.empty() || !arguments.project_path.empty() ||
                            !arguments.counts.empty() || !arguments.field_patterns.empty();
  if (wants_corpus && arguments.written) {
    refuse_usage(
        fmt::format("unexpected argument '{}' among the options for a corpus", *arguments.written),
        "give a pattern as --field TYPE.FIELD=PATTERN, and a project as --project DIR");
  }

  if (wants_corpus) {
    generate_corpus(arguments, console);
  } else if (arguments.written) {
    generate_values(arguments, console);
  } else {
    refuse_usage("nothing to generate",
                 "give a pattern, such as 'N[1,6]{3}', or for a corpus --count N");
  }
  return ExitCode::passed;
}

}  // namespace crosscheck::tools
