// The strings and collections that one thread's evaluation sees: the corpus's, and those that
// rules compute. A computed value that the pool holds gets the pool's word, and any other a word of
// its own until it is released; either way, equal values have equal words.
#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <string_view>
#include <vector>

#include <boost/unordered/unordered_flat_map.hpp>

#include "engine/eval/values/links.h"
#include "ir/core/arithmetic.h"
#include "ir/core/limits.h"
#include "ir/core/program.h"
#include "storage/corpus/corpus.h"
#include "storage/readers/thesaurus/thesaurus.h"
#include "storage/values/portable.h"
#include "storage/values/scratch.h"

namespace crosscheck::scheduler {
class Index;
struct Key;
struct SearchPlan;
struct Selection;
}  // namespace crosscheck::scheduler

namespace crosscheck::engine {

using storage::Scratch;

inline constexpr std::size_t max_computed_members = ir::max_computed_bytes / sizeof(ir::Word);
inline constexpr ir::Outcome past_size_limit = ir::failure(ir::FaultKind::value_too_large);

/// Where a search finds its requirements.
struct SearchSource {
  const scheduler::Selection* selection = nullptr;
  const scheduler::Index* index = nullptr;  ///< With `probe`, unless there are no keys.
  const scheduler::Key* probe = nullptr;
  const scheduler::SearchPlan* plan = nullptr;  ///< Instead, for the members of sets.
};

/// All that evaluation reads. It does not change while rules run.
struct World {
  /// Adds the program's string literals to the corpus's pool.
  World(const ir::Program& compiled, storage::Corpus& loaded, const storage::Thesaurus& words);

  const ir::Program& program;
  const storage::Corpus& corpus;
  const storage::Thesaurus& thesaurus;
  std::vector<ir::Word> texts;         ///< For each of the program's.
  std::vector<SearchSource> searches;  ///< The same; without a selection, it goes through all.
  std::vector<std::pair<ir::Word, ir::Fault>> globals;  ///< The same; set before they are read.
};

class Values {
 public:
  /// Releases all that is computed during its life.
  class Scope {
   public:
    explicit Scope(Values& values)
        : values_(values),
          count_(values.computed_.size()),
          bytes_(values.computed_bytes_),
          mark_(values.memory_.mark()) {}
    ~Scope() { release(); }

    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

    /// Leaves the values to an outer scope.
    void keep() { count_ = std::string_view::npos; }

    /// Of its values.
    std::size_t bytes() const { return values_.computed_bytes_ - bytes_; }

    /// Replaces the words of its values by those of copies.
    void copy_out(const ir::Type& type, std::span<ir::Word> words, storage::Portable& copies) const;

    /// Releases all but these values, which get new words.
    void compact(const ir::Type& type, std::span<ir::Word> words);

   private:
    void release();

    Values& values_;
    std::size_t count_;
    std::size_t bytes_;
    Scratch::Mark mark_;
  };

  explicit Values(const World& of_world) : world(of_world), pool_(of_world.corpus.values) {}

  std::string_view text(ir::Word word) const {
    if (word < first_computed) {
      return pool_.bytes(static_cast<storage::ValueId>(word));
    }
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return is_transient(word) ? *reinterpret_cast<const std::string_view*>(word ^ transient_bit)
                              : computed_[word - first_computed].bytes;
  }

  /// A transient word for a string: it costs no hashing and no look-up, but equal strings may get
  /// different ones. So only `text` and `hash_of` take it, and only while the bytes and what is
  /// taken from `memory` last.
  static ir::Word hold(std::string_view text, Scratch& memory) {
    const auto* held = new (memory.take<std::string_view>(1)) std::string_view(text);
    return text.empty() ? 0 : transient_bit | reinterpret_cast<std::uintptr_t>(held);
  }
  static bool is_transient(ir::Word word) { return word >= transient_bit; }

  /// Whether every equal string has this word. A field of plain text may give one that is not; see
  /// storage::Projection.
  bool is_interned(ir::Word word) const {
    return word < first_computed
               ? pool_.note(static_cast<storage::ValueId>(word)) != storage::Pool::copy_note
               : !is_transient(word);
  }

  void prefetch(ir::Word word) const { pool_.prefetch(static_cast<storage::ValueId>(word)); }

  /// Also the second and third cache lines, which a sentence reaches into.
  void prefetch_text(ir::Word word) const {
    if (word < first_computed) {
      pool_.prefetch(static_cast<storage::ValueId>(word), 3);
    }
  }

  std::span<const ir::Word> words(ir::Word word) const { return storage::words_of(text(word)); }

  /// A fault if the value is past the size limit.
  ir::Outcome make(std::string_view bytes);
  ir::Outcome make(std::span<const ir::Word> words) { return make(storage::bytes_of(words)); }

  std::size_t computed_bytes() const { return computed_bytes_; }

  /// Tells apart the values that a word has had; 0 for one of the pool, which lasts.
  std::uint64_t birth_of(ir::Word word) const {
    return word < first_computed ? 0 : births_[word - first_computed];
  }

  /// Equal for equal values, in any batch and any run over the same corpus.
  storage::Hash hash_of(const ir::Type& type, ir::Word word) const;

  /// The string as a word of the thesaurus.
  storage::WordId look_up(ir::Word string);

  /// For an operation along links.
  Links& links_of(const ir::Expr& expr);

  void forget_links() { links_.clear(); }

  const World& world;

 private:
  static constexpr ir::Word first_computed = ir::Word{1} << 32U;
  static constexpr ir::Word transient_bit = ir::Word{1} << 63U;  // beside an address

  struct Computed {
    std::string_view bytes;
    storage::Hash hash;

    bool operator==(const Computed&) const = default;
    friend std::size_t hash_value(const Computed& computed) { return computed.hash; }
  };

  struct LookUp {
    ir::Word string = first_computed;  // which is never remembered
    storage::WordId word = storage::WordId::unknown;
  };

  const storage::Pool& pool_;
  Scratch memory_;
  std::vector<Computed> computed_;
  std::vector<std::uint64_t> births_;
  std::uint64_t last_birth_ = 0;
  boost::unordered_flat_map<Computed, ir::Word> words_of_computed_;
  std::size_t computed_bytes_ = 0;
  std::vector<LookUp> recent_look_ups_;
  std::map<std::pair<const ir::RecordType*, std::vector<std::size_t>>, Links> links_;
};

}  // namespace crosscheck::engine
