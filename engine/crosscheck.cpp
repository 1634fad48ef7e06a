#include "engine/crosscheck.h"

#include <optional>
#include <stdexcept>
#include <utility>

#include "engine/check_rules.h"
#include "engine/findings/corpus_report.h"
#include "engine/inputs.h"
#include "engine/stopwatch.h"
#include "ir/limits.h"
#include "ir/printer.h"
#include "scheduler/plan/print_plan.h"
#include "scheduler/threads.h"
#include "storage/load/load.h"

namespace crosscheck {
namespace {

static_assert(Options::longest_list == ir::max_variables);

void require_length(std::size_t max_length) {
  if (max_length == 0 || max_length > Options::longest_list) {
    throw std::invalid_argument("max_length is out of range");
  }
}

Options validated(Options options) {
  require_length(options.max_length);
  if (options.threads > Options::max_threads || options.max_findings == 0) {
    throw std::invalid_argument("threads or max_findings is out of range");
  }
  return options;
}

}  // namespace

const char* version() {
  return CROSSCHECK_VERSION;
}

struct Definitions::Compiled {
  std::unique_ptr<const ir::Program> program;
};

Definitions::Definitions(const std::vector<std::string>& paths)
    : compiled_(std::make_shared<Compiled>(Compiled{engine::read_program(paths)})) {}

std::size_t Definitions::type_count() const {
  return compiled_->program->model.records().size();
}

std::size_t Definitions::rule_count() const {
  return compiled_->program->rules.size();
}

std::string Definitions::print_ir() const {
  return ir::print(*compiled_->program);
}

std::string Definitions::print_plans(std::size_t max_length) const {
  require_length(max_length);
  return scheduler::print_plans(*compiled_->program, max_length);
}

class Checker::Session {
 public:
  Session(Project project, Options options)
      : project_(std::move(project)),
        options_(validated(std::move(options))),
        threads_(options_.threads) {}

  const Report& check() {
    report_.reset();
    loaded_ = {};
    threads_.run([this] {
      Summary summary;
      summary.max_length = options_.max_length;
      summary.threads = threads_.count();

      engine::Stopwatch stopwatch;
      load();
      summary.load_seconds = stopwatch.lap();
      summary.requirements = loaded_.corpus->requirement_rows.size();
      summary.files = summary.files_parsed = loaded_.corpus->files.size();

      checked_ = engine::check_rules(*program_, *loaded_.corpus, *thesaurus_, options_);
      summary.check_seconds = stopwatch.lap();
      report_ = std::make_unique<engine::CorpusReport>(*program_, loaded_, checked_,
                                                       options_.max_findings, std::move(summary));
    });
    return *report_;
  }

 private:
  void load() {
    std::vector<Diagnostic> warnings;
    try {
      program_ = engine::read_program(project_.definitions);
      thesaurus_ = engine::read_thesaurus(project_.thesaurus, *program_, warnings);
      load_data(warnings);
    } catch (const InputError&) {
      pass_on(warnings);
      throw;
    }
    pass_on(warnings);
  }

  void load_data(std::vector<Diagnostic>& warnings) {
    std::vector<std::string> not_data = project_.not_data;
    not_data.insert(not_data.end(), project_.definitions.begin(), project_.definitions.end());
    if (!project_.thesaurus.empty()) {
      not_data.insert(not_data.end(),
                      {project_.thesaurus + "/synonym", project_.thesaurus + "/antonym"});
    }

    const std::vector<storage::DataFile> files =
        storage::find_files(project_.data, not_data, warnings);
    loaded_ = storage::load(program_->model, files, warnings, [&](std::size_t done) {
      if (options_.on_progress) {
        options_.on_progress({Progress::Phase::loading, done, files.size()});
      }
    });
    if (loaded_.corpus->requirement_rows.empty()) {
      warnings.push_back(ir::as_warning(ir::error_in({}, "the data holds no requirements")));
    }
  }

  void pass_on(const std::vector<Diagnostic>& warnings) const {
    for (std::size_t i = 0; options_.on_warning && i < warnings.size(); ++i) {
      options_.on_warning(warnings[i]);
    }
  }

  Project project_;
  Options options_;
  scheduler::Threads threads_;

  std::unique_ptr<const ir::Program> program_;
  std::unique_ptr<const storage::Thesaurus> thesaurus_;
  storage::LoadedCorpus loaded_;
  std::vector<engine::CheckedRule> checked_;
  std::unique_ptr<Report> report_;
};

Checker::Checker(Project project, Options options)
    : session_(std::make_unique<Session>(std::move(project), std::move(options))) {}

Checker::~Checker() = default;
Checker::Checker(Checker&& other) noexcept = default;
Checker& Checker::operator=(Checker&& other) noexcept = default;

const Report& Checker::check() {
  return session_->check();
}

}  // namespace crosscheck
