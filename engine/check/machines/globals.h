// The values of a program's globals in one check, each computed when an operation first needs it.
//
// A value is remembered under a digest of its definition, of the values that it reads, and of the
// version of the types that it reads. So after a change only what the change reaches is computed
// again, and that stops where a value comes out the same.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "engine/check/dependency_graph.h"
#include "engine/check/rule_runner.h"

namespace crosscheck::engine {

/// What one check leaves to the next: the values that it has used.
struct GlobalMemo {
  std::map<storage::Digest, ir::Word> values{};
  std::size_t pool_bytes = 0;  ///< How much all checks so far have added to the corpus's pool.

  void persist(storage::Archive& archive);
};

class Globals {
 public:
  struct Context {
    const Setup& setup;
    const DependencyGraph& graph;
    const TypeVersions& versions;
    storage::Corpus& corpus;
    RuleRunner& runner;
  };

  /// All that is given must outlive it.
  Globals(const Context& context, const GlobalMemo& earlier);

  /// Computes or recalls these globals and all that they read, independent ones in parallel.
  /// Requires: no rule is running, since the values go into the corpus's pool.
  void provide(std::span<const std::size_t> wanted);

  /// Gives a value to a global that is not computed, or whose operation does not run.
  void set(std::size_t global, ir::Word value);

  /// Requires: the global was provided or set.
  std::pair<ir::Word, ir::Fault> operator[](std::size_t global) const;

  /// How long it took to compute the global; negative if it was not computed.
  double seconds(std::size_t global) const { return states_[global].seconds; }

  const GlobalMemo& memo() const { return memo_; }

 private:
  struct State {
    bool has_value = false;
    double seconds = -1;
  };

  storage::Digest memo_key(std::size_t global) const;
  bool recall(std::size_t global);
  void provide_independent(std::span<const std::size_t> globals);

  Context context_;
  const GlobalMemo& earlier_;
  GlobalMemo memo_;
  std::vector<State> states_;
};

}  // namespace crosscheck::engine
