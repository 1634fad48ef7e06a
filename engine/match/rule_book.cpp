#include "engine/match/rule_book.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include <fmt/format.h>

#include "ir/languages/rules/expressions.h"

namespace crosscheck::engine {

void RuleBook::add_function(const std::string& name, Matcher::Function function) {
  if (std::ranges::count(program_->host_functions, name, &ir::HostFunction::name) > 0) {
    throw std::invalid_argument("there is a function of this name already");
  }
  const auto call = [function = std::move(function)](
                        std::span<const std::string_view> encoded) -> std::optional<std::string> {
    std::vector<Value> arguments;
    for (const std::string_view bytes : encoded) {
      arguments.emplace_back(Value::Encoded{std::string(bytes)});
    }
    try {
      return std::string(function(arguments).encoded());
    } catch (const std::exception&) {
      return std::nullopt;
    }
  };
  program_->host_functions.push_back({name, call});
}

void RuleBook::compile(Entry& entry) {
  const ir::Expr* value =
      ir::rules::compile_expression(*program_, {entry.origin, entry.rule.condition});
  const auto source = static_cast<std::uint32_t>(program_->sources.size() - 1);
  const ir::Span whole{source, 0, static_cast<std::uint32_t>(entry.rule.condition.size())};
  program_->sites.push_back({whole, whole});

  const bool is_boolean = value->is(ir::Op::to_any) && (*value)[0].type == &ir::boolean_type;
  const auto site = static_cast<std::uint32_t>(program_->sites.size() - 1);
  entry.condition =
      is_boolean
          ? &(*value)[0]
          : program_->pool.make({ir::Op::from_any, &ir::boolean_type, 0, nullptr, site}, {value});
}

void RuleBook::add(Matcher::Rule rule, std::string origin) {
  if (entries_.contains(rule.name)) {
    throw InputError(ir::error_in(origin, "there is a rule of this name already",
                                  "remove it first, or choose another name"));
  }

  Entry entry{std::move(rule), std::move(origin)};
  try {
    compile(entry);
  } catch (const InputError& error) {
    if (!options_.skip_bad_rules) {
      throw;
    }
    entry.problem = error.diagnostics().front();
  }
  index_.reset();
  entries_.emplace(std::string(entry.rule.name), std::move(entry));
}

bool RuleBook::remove(const std::string& name) {
  index_.reset();
  return entries_.erase(name) > 0;
}

std::vector<Diagnostic> RuleBook::skipped() const {
  std::vector<Diagnostic> problems;
  for (const auto& [name, entry] : entries_) {
    if (entry.problem) {
      problems.push_back(*entry.problem);
    }
  }
  return problems;
}

void RuleBook::prepare() {
  if (index_) {
    return;
  }
  calculator_.reset();

  // The program only grows, so it is made anew once most of it belongs to rules that have gone.
  const bool is_worn = program_->sources.size() > 64 + 2 * entries_.size();
  if (is_worn) {
    const std::unique_ptr<ir::Program> old =
        std::exchange(program_, std::make_unique<ir::Program>());
    program_->host_functions = std::move(old->host_functions);
  }

  sound_.clear();
  std::vector<const ir::Expr*> conditions;
  for (auto& [name, entry] : entries_) {
    if (entry.condition != nullptr && is_worn) {
      compile(entry);
    }
    if (entry.condition != nullptr) {
      sound_.push_back(&entry);
      conditions.push_back(entry.condition);
    }
  }
  index_.emplace(*program_, calculator_.emplace(*program_), conditions, options_.naive);
}

RuleBook::Verdicts RuleBook::judge(std::span<const std::string_view> facts,
                                   const std::string& source) {
  Calculator::Batch batch(*calculator_, facts, source);
  Verdicts verdicts{std::vector<Matcher::Matches>(facts.size()), {}};
  Fault first_fault;
  std::uint64_t evaluated = 0;

  index_->for_each_candidate(
      batch, facts.size(), !options_.skip_bad_rules, [&](std::uint32_t position, Lanes candidates) {
        // The facts from the first with an error on need no verdict.
        const Lanes lanes(candidates.begin(),
                          std::ranges::lower_bound(candidates, verdicts.matches.size()));
        if (lanes.empty()) {
          return;
        }
        const Scratch::Scope scope(batch.evaluator.scratch);
        const Values::Scope computed(batch.evaluator.values);
        const Vector holds = batch.evaluate(*sound_[position]->condition, lanes);
        evaluated += lanes.size();
        for (std::size_t i = 0; i < lanes.size() && lanes[i] < verdicts.matches.size(); ++i) {
          if (!holds.fault(i) && holds.words[i] != 0) {
            verdicts.matches[lanes[i]].push_back(&sound_[position]->rule);
          } else if (holds.fault(i) && !options_.skip_bad_rules) {
            first_fault = holds.fault(i);
            verdicts.matches.resize(lanes[i]);
          }
        }
      });

  evaluated_ += evaluated;
  if (first_fault) {
    verdicts.error = describe_fault(*program_, first_fault);
    const ir::Span span = program_->sites[first_fault.site()].mark;
    if (first_fault.kind() == ir::FaultKind::wrong_type &&
        program_->text_of(span) == program_->sources[span.source].text) {
      verdicts.error->message = "the condition gives no boolean";
    }
  }
  return verdicts;
}

}  // namespace crosscheck::engine
