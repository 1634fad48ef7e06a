#include "engine/matcher.h"

#include <stdexcept>

#include <fmt/format.h>
#include <oneapi/tbb/parallel_for.h>

#include "engine/match/line_reader.h"
#include "engine/match/rule_book.h"
#include "ir/core/any/any.h"
#include "ir/core/limits.h"
#include "ir/languages/rules/expressions.h"
#include "scheduler/threads.h"
#include "storage/readers/json/any_value.h"

namespace crosscheck {
namespace {

using engine::RuleBook;

void require_object(const Value& variables) {
  if (variables.kind() != Value::Kind::object) {
    throw std::invalid_argument("variables must be an object");
  }
}

/// Some lines of a file, and what became of them.
struct Piece {
  struct Line {
    std::size_t number;
    std::size_t begin;
    std::size_t end;
  };

  std::vector<Line> lines;
  RuleBook::Verdicts verdicts;
  std::vector<Diagnostic> errors;  // of the first line without a verdict
};

/// Few enough lines for a batch, and enough pieces for all threads. Empty lines are left out.
std::vector<Piece> cut(std::string_view text, std::size_t& line) {
  constexpr std::size_t lines_per_piece = scheduler::batch_size;
  std::vector<Piece> pieces;
  for (std::size_t begin = 0, end = 0; begin < text.size(); begin = end + 1, ++line) {
    end = std::min(text.find('\n', begin), text.size());
    if (text.substr(begin, end - begin).find_first_not_of(" \t\r") != std::string_view::npos) {
      pieces.resize(pieces.size() +
                    (pieces.empty() || pieces.back().lines.size() == lines_per_piece ? 1 : 0));
      pieces.back().lines.push_back({line, begin, end});
    }
  }
  return pieces;
}

void judge(RuleBook& rules, const std::string& path, std::string_view text, Piece& piece) {
  storage::json::AnyParser parser;
  std::vector<std::string> facts;
  try {
    for (const auto& [number, begin, end] : piece.lines) {
      const ir::SourceView source{path, text, begin, number};
      std::string fact = parser.parse(source, begin, end);
      if (!ir::Any(fact).is(ir::Any::Kind::object) || fact.size() > ir::max_computed_bytes) {
        throw InputError(ir::error_at(source, begin, 1,
                                      "a fact must be a JSON object of at most 16 MiB",
                                      R"(write one on each line, as in {"speed": 88})"));
      }
      facts.push_back(std::move(fact));
    }
  } catch (const InputError& error) {
    piece.errors = error.diagnostics();
  }

  piece.verdicts = rules.judge(std::vector<std::string_view>(facts.begin(), facts.end()), path);
  if (piece.verdicts.error) {
    Diagnostic where = ir::error_in(path, "with this fact",
                                    "--skip-bad-rules takes a rule that fails as not matching");
    where.severity = Severity::note;
    where.line = piece.lines[piece.verdicts.matches.size()].number;
    piece.errors = {*piece.verdicts.error, where};
  }
}

}  // namespace

Value evaluate(const std::string& expression, const Value& variables) {
  require_object(variables);
  ir::Program program;
  const ir::Expr* compiled = ir::rules::compile_expression(program, {"expression", expression});
  engine::Calculator calculator(program);
  const std::string_view encoded = variables.encoded();
  return Value(Value::Encoded{std::string(
      engine::Calculator::Batch(calculator, {&encoded, 1}, "variables").value_of(*compiled))});
}

class Matcher::Engine {
 public:
  explicit Engine(Options options) : rules(options), threads(options.threads) {}

  RuleBook rules;
  scheduler::Threads threads;
};

Matcher::Matcher(Options options) : engine_(std::make_unique<Engine>(options)) {}

Matcher::~Matcher() = default;
Matcher::Matcher(Matcher&& other) noexcept = default;
Matcher& Matcher::operator=(Matcher&& other) noexcept = default;

void Matcher::add_function(const std::string& name, Function function) {
  engine_->rules.add_function(name, std::move(function));
}

void Matcher::add(const std::string& name, const std::string& condition, Action action) {
  engine_->rules.add({name, condition, std::move(action)}, name);
}

void Matcher::add_file(const std::string& path) {
  constexpr const char* help = R"(write the rules as {"name": "condition", ...})";
  const Value all = Value::read(path);
  if (all.kind() != Value::Kind::object) {
    throw InputError(ir::error_in(path, "the rules must be a JSON object", help));
  }
  for (std::size_t i = 0; i < all.size(); ++i) {
    const std::string origin = fmt::format("{}[{}]", path, all.key(i));
    const Value condition = all.at(i);
    if (condition.kind() != Value::Kind::string) {
      throw InputError(ir::error_in(origin, "a condition must be a string", help));
    }
    engine_->rules.add({std::string(all.key(i)), std::string(condition.string()), {}}, origin);
  }
}

bool Matcher::remove(const std::string& name) {
  return engine_->rules.remove(name);
}

std::vector<Diagnostic> Matcher::skipped() const {
  return engine_->rules.skipped();
}

std::uint64_t Matcher::evaluated() const {
  return engine_->rules.evaluated();
}

Matcher::Matches Matcher::match(const Value& fact) {
  require_object(fact);
  engine_->rules.prepare();
  const std::string_view encoded = fact.encoded();
  RuleBook::Verdicts verdicts = engine_->rules.judge({&encoded, 1}, "fact");
  if (verdicts.error) {
    throw InputError(*verdicts.error);
  }
  return std::move(verdicts.matches.front());
}

void Matcher::match_file(const std::string& path,
                         const std::function<void(std::size_t, const Matches&)>& visit,
                         const std::function<void()>& pause) {
  constexpr std::size_t bytes_per_thread = std::size_t{1} << 20U;
  engine_->rules.prepare();
  engine::LineReader reader(path);
  std::size_t line = 1;
  for (std::string text;
       !(text = reader.read(bytes_per_thread * engine_->threads.count())).empty();) {
    std::vector<Piece> pieces = cut(text, line);
    engine_->threads.run([&] {
      tbb::parallel_for(std::size_t{0}, pieces.size(),
                        [&](std::size_t i) { judge(engine_->rules, path, text, pieces[i]); });
    });

    for (Piece& piece : pieces) {
      for (std::size_t i = 0; i < piece.verdicts.matches.size(); ++i) {
        visit(piece.lines[i].number, piece.verdicts.matches[i]);
      }
      if (pause && (&piece == &pieces.back() || !piece.errors.empty())) {
        pause();
      }
      if (!piece.errors.empty()) {
        throw InputError(std::move(piece.errors));
      }
    }
  }
}

}  // namespace crosscheck
