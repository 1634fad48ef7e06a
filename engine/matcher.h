// GoRule's expressions, and its engine of named conditions. Part of the public API.
//
//   crosscheck::Matcher matcher;
//   matcher.add("teenager", "age > 12 && age < 20");
//   matcher.match(Value::object({{"age", 15}}));
#pragma once

#include <functional>
#include <memory>
#include <span>

#include "engine/value.h"

namespace crosscheck {

/// `variables` is an object. Throws InputError.
Value evaluate(const std::string& expression, const Value& variables = Value::object({}));

/// One thread at a time may use a matcher.
class Matcher {
 public:
  struct Options {
    /// A condition that is wrong, fails or gives no boolean just does not match.
    bool skip_bad_rules = false;
    std::size_t threads = 0;  ///< For `match_file`; 0 for all cores.
    bool naive = false;  ///< Evaluate every condition on every fact: the reference for the index.
  };

  /// Its result must depend on its arguments alone, and `match_file` calls it from several threads.
  /// If it throws, that is an error of the condition.
  using Function = std::function<Value(std::span<const Value> arguments)>;

  using Action = std::function<Value(const Value& input)>;

  struct Rule {
    std::string name;
    std::string condition;
    Action action;

    /// Null if there is no action.
    Value execute(const Value& input) const { return action ? action(input) : Value(); }
  };

  /// In the order of their names. Each lasts until it is removed.
  using Matches = std::vector<const Rule*>;

  Matcher() : Matcher(Options()) {}
  explicit Matcher(Options options);
  ~Matcher();
  Matcher(Matcher&& other) noexcept;
  Matcher& operator=(Matcher&& other) noexcept;

  /// For the conditions that are added later. Throws std::invalid_argument if the name is taken.
  void add_function(const std::string& name, Function function);

  /// Throws InputError if the name is taken, or the condition is wrong and is not to be skipped.
  void add(const std::string& name, const std::string& condition, Action action = {});

  /// From a JSON object of names and conditions. Throws InputError.
  void add_file(const std::string& path);

  /// Returns whether there was such a rule.
  bool remove(const std::string& name);

  /// Why the rules that are skipped for good are wrong.
  std::vector<Diagnostic> skipped() const;

  /// The fact is an object of variables. Throws InputError for a bad rule, unless those are
  /// skipped.
  Matches match(const Value& fact);

  /// Streams JSON Lines; "-" is standard input. `visit` gets the facts in order, one call at a
  /// time, up to the first error. `pause` follows whenever all that has been read is visited,
  /// and comes before an error.
  void match_file(const std::string& path,
                  const std::function<void(std::size_t line, const Matches&)>& visit,
                  const std::function<void()>& pause = {});

  /// How many times a condition has been evaluated.
  std::uint64_t evaluated() const;

 private:
  class Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace crosscheck
