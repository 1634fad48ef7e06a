// The values of a program's globals, each worked out when an operation first needs it.
//
// A value is remembered under a digest of how it is computed and of all that goes into it. So after
// a change only what it reaches is computed again, and that stops where a value comes out the same.
// Values are kept in the corpus's pool, so nothing else may run while they are settled.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "engine/tracker/setup.h"
#include "storage/corpus/corpus.h"

namespace crosscheck::engine {

class ThreadEvaluators;
struct World;

class Globals {
 public:
  /// All that it needs during one check or update.
  struct Round {
    const Setup& setup;
    storage::Corpus& corpus;
    World& world;
    ThreadEvaluators& evaluators;
  };

  /// Forgets what the last round has not used.
  void start_round(const Setup& setup);

  /// Must follow each change to the records.
  void note_new_data() { ++edition_; }

  /// Settles these globals and all that they read, independent ones in parallel.
  void settle(const Round& round, std::span<const std::size_t> wanted);

  /// Settles one that is not computed, or whose operation does not run.
  void set(const Round& round, std::size_t global, ir::Word value);

  /// How long a global took in this round; negative if it was not computed.
  double seconds(std::size_t global) const { return states_[global].seconds; }

  /// That it has added to the pool.
  std::size_t bytes() const { return bytes_; }

  void persist(storage::Archive& archive);

 private:
  struct Recipe {
    storage::Digest digest;
    std::vector<std::size_t> inputs;
  };

  struct State {
    bool is_settled = false;
    double seconds = -1;
  };

  struct Remembered {
    storage::Digest key;
    ir::Word value;
  };
  using Memory = std::map<std::pair<std::uint64_t, std::uint64_t>, ir::Word>;

  storage::Digest key_of(const Round& round, std::size_t global) const;
  void settle_level(const Round& round, std::span<const std::size_t> globals);

  std::shared_ptr<const ir::Program> program_;
  std::vector<Recipe> recipes_;
  std::vector<State> states_;
  Memory before_;
  Memory now_;
  std::uint64_t edition_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace crosscheck::engine
