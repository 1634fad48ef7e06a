#include <algorithm>
#include <iterator>
#include <optional>
#include <stdexcept>
#include <utility>

#include "engine/crosscheck.h"
#include "engine/results/explain/explain_tuple.h"
#include "engine/results/waivers/accept.h"
#include "engine/session/read_program.h"
#include "engine/session/session.h"
#include "ir/core/limits.h"
#include "ir/core/printer.h"
#include "scheduler/plan/print_plan.h"
#include "storage/load/formats.h"
#include "storage/load/glob.h"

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

std::vector<std::string> data_paths(const Project& project) {
  std::vector<std::string> paths = project.data;
  for (const DataSource& source : project.sources) {
    paths.insert(paths.end(), source.paths.begin(), source.paths.end());
  }
  return paths;
}

}  // namespace

const char* version() {
  return CROSSCHECK_VERSION;
}

std::vector<std::string> setup_files(const Project& project) {
  return engine::setup_files(project, engine::files_named_by_scripts(project));
}

std::vector<std::string> data_roots(const Project& project) {
  std::vector<std::string> roots = data_paths(project);
  for (std::string& path : roots) {
    const storage::Glob glob(engine::files_of(project), path);
    path = glob.root().empty() && glob.has_wildcards() ? "." : glob.root();
  }
  return roots;
}

bool is_data_file(const Project& project, const std::string& path) {
  return std::ranges::any_of(data_paths(project), [&](const std::string& named) {
    const storage::Glob glob(engine::files_of(project), named);
    return glob.has_wildcards() ? glob.matches(path) : storage::has_data_extension(path);
  });
}

struct Definitions::Compiled {
  std::shared_ptr<const ir::Program> program;
};

Definitions::Definitions(const Project& project)
    : compiled_(std::make_shared<Compiled>(Compiled{engine::read_program_alone(project)})) {}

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

Checker::Checker(Project project, Options options)
    : session_(std::make_unique<Session>(std::move(project), validated(std::move(options)))) {}

Checker::~Checker() = default;
Checker::Checker(Checker&& other) noexcept = default;
Checker& Checker::operator=(Checker&& other) noexcept = default;

const Report& Checker::check() {
  update();
  return report();
}

Diff Checker::update() {
  return session_->update(std::nullopt);
}

Diff Checker::update(const std::vector<std::string>& touched) {
  return session_->update(touched);
}

void Checker::check_shard(const Shard& shard, const std::function<void(std::string_view)>& write) {
  if (shard.index == 0 || shard.index > shard.count || shard.count > Shard::max_count) {
    throw std::invalid_argument("there is no such shard");
  }
  session_->check_shard(shard, write);
}

Diff Checker::merge(const ShardFiles& shards) {
  return session_->merge(shards);
}

const Report& Checker::report() const {
  return *session_->report();
}

std::shared_ptr<const Report> Checker::share_report() const {
  return session_->report();
}

void Checker::set_stop_token(std::stop_token stop) {
  session_->set_stop_token(std::move(stop));
}

void Checker::set_project(Project project) {
  session_->set_project(std::move(project));
}

void Checker::set_limits(const Options& options) {
  session_->set_limits(validated(options));
}

Explanation Checker::explain(const std::string& rule,
                             const std::vector<std::string>& records) const {
  const engine::OpenReport& last = *session_->report();
  return engine::explain_tuple(*last.reviewed().result, last, rule, records);
}

std::size_t Checker::accept(const Acceptance& acceptance) {
  const engine::OpenReport& current = session_->current_report();
  if (current.reviewed().review.table->path().empty()) {
    throw std::logic_error("the project names no file of waivers");
  }
  return engine::accept_findings(current, acceptance);
}

std::size_t Checker::prune_waivers() {
  return engine::prune_waivers(*session_->report());
}

void Checker::prepare() {
  session_->prepare();
}

void Checker::save() {
  session_->save();
}

}  // namespace crosscheck
