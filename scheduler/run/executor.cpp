#include "scheduler/run/executor.h"

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

#include <oneapi/tbb/blocked_range.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

namespace crosscheck::scheduler {
namespace {

/// A task gets at least about so many pairs.
constexpr std::size_t pairs_per_task = 2 * batch_size;

/// A sweep pairs a batch with so many records at a time, whose fields then stay in the cache.
constexpr std::size_t tile_records = 4 * batch_size;

/// Calls `body(begin, end)` for parts of `[0, count)`, in tasks if there is enough for several.
template <class Body>
void split(std::size_t count, std::size_t grain, Body body) {
  if (count <= 2 * grain) {
    body(std::size_t{0}, count);
    return;
  }
  // A thread that waits here takes on no unrelated work, which would pile up on its stack.
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_for(
        tbb::blocked_range<std::size_t>(0, count, grain),
        [&](const tbb::blocked_range<std::size_t>& part) { body(part.begin(), part.end()); });
  });
}

/// The records from `begin` up to but not including `end`.
struct Window {
  RecordId begin{0};
  RecordId end{std::numeric_limits<std::uint32_t>::max()};

  bool contains(RecordId record) const { return begin <= record && record < end; }

  Records clip(Records in_order) const {
    if (in_order.empty() || (contains(in_order.front()) && contains(in_order.back()))) {
      return in_order;
    }
    const auto first = std::ranges::lower_bound(in_order, begin);
    return {first, std::lower_bound(first, in_order.end(), end)};
  }
};

RecordId after(RecordId record) {
  return RecordId{static_cast<std::uint32_t>(record) + 1};
}

/// A step, with what it reads from the catalog.
struct Stage {
  const Step* step = nullptr;
  ir::VariableMask bound = 0;   // before it
  ir::VariableMask rivals = 0;  // the bound variables of its type
  bool doubtful = false;

  Records records;
  const Index* index = nullptr;
  KeyCounts probe_counts;
  const Adjacency* adjacency = nullptr;
  std::vector<const EdgeList*> edge_lists;  // for the step's `edges`
};

class Executor {
 public:
  Executor(const Plan& plan, Catalog& catalog, Sink& sink)
      : plan_(plan), query_(*plan.query), catalog_(catalog), sink_(sink) {}

  void run() {
    ir::VariableMask bound = 0;
    for (const Step& step : plan_.steps) {
      stages_.push_back(prepare(step, bound));
      bound |= ir::mask_of(step.variable);
    }

    Tuples start(0);
    start.size = 1;
    start.doubtful = plan_.is_naive;
    extend(0, start);
  }

 private:
  /// Pairs tuples of one batch with their candidates, and sends them on a batch at a time.
  class Pairing {
   public:
    Pairing(Executor& executor, std::size_t level, const Tuples& tuples)
        : executor_(executor),
          level_(level),
          stage_(executor.stages_[level]),
          tuples_(tuples),
          longer_(tuples.bound() | ir::mask_of(stage_.step->variable)),
          cutoff_(executor.sink_.cutoff()) {}

    void add(Lane lane, Records records, bool in_order) {
      Window window = window_of(lane);
      records = in_order ? window.clip(records) : records;
      while (!records.empty() && window.begin < window.end) {
        const std::size_t count = std::min(records.size(), batch_size - size_);
        append(lane, records.first(count), window);
        records = records.subspan(count);
        if (size_ == batch_size) {
          flush();
          window = window_of(lane);
          records = in_order ? window.clip(records) : records;
        }
      }
    }

    void flush() {
      for_each_variable(tuples_.bound(), [&](std::uint32_t variable) {
        std::transform(lanes_.begin(), lanes_.begin() + size_, longer_.column(variable),
                       [records = tuples_.column(variable)](Lane lane) { return records[lane]; });
      });
      longer_.size = std::exchange(size_, 0);
      longer_.doubtful = tuples_.doubtful || stage_.doubtful;
      executor_.check(level_, longer_);
      cutoff_ = executor_.sink_.cutoff();
    }

   private:
    void append(Lane lane, Records records, Window window) {
      RecordId* column = longer_.column(stage_.step->variable);
      for (const RecordId record : records) {
        bool is_wanted = window.contains(record);
        for_each_variable(stage_.rivals, [&](std::uint32_t rival) {
          is_wanted &= tuples_.column(rival)[lane] != record;
        });
        column[size_] = record;
        lanes_[size_] = lane;
        size_ += is_wanted ? 1 : 0;
      }
    }

    /// The records that the order of a revrule and the cutoff leave to this tuple.
    Window window_of(Lane lane) const {
      const std::uint32_t variable = stage_.step->variable;
      Window window;
      if (executor_.query_.least_first && variable == 0) {
        for_each_variable(tuples_.bound(), [&](std::uint32_t other) {
          window.end = std::min(window.end, tuples_.column(other)[lane]);
        });
      } else if (executor_.query_.least_first && tuples_.is_bound(0)) {
        window.begin = after(tuples_.column(0)[lane]);
      }
      if (cutoff_) {
        window.end = std::min(window.end, end_by_cutoff(lane));
      }
      return window;
    }

    RecordId end_by_cutoff(Lane lane) const {
      const std::vector<RecordId>& last = *cutoff_;
      for (std::size_t i = 0; i < last.size(); ++i) {
        if (i == stage_.step->variable) {
          return after(last[i]);
        }
        if (!tuples_.is_bound(i) || tuples_.column(i)[lane] < last[i]) {
          return Window().end;
        }
        if (tuples_.column(i)[lane] > last[i]) {
          break;
        }
      }
      return RecordId{0};
    }

    Executor& executor_;
    std::size_t level_;
    const Stage& stage_;
    const Tuples& tuples_;
    Tuples longer_;
    Cutoff cutoff_;
    std::array<Lane, batch_size> lanes_{};
    std::size_t size_ = 0;
  };

  Stage prepare(const Step& step, ir::VariableMask bound) {
    const Source& source = query_.sources[step.variable];
    Stage stage;
    stage.step = &step;
    stage.bound = bound;
    for_each_variable(bound, [&](std::uint32_t variable) {
      stage.rivals |= query_.sources[variable].type == source.type ? ir::mask_of(variable) : 0;
    });

    for (const EdgeUse& use : step.edges) {
      stage.doubtful |= stage.edge_lists.emplace_back(catalog_.edge_list(*use.edge))->doubtful;
    }
    if (step.walk) {
      const EdgeList& list = *catalog_.edge_list(*step.walk->edge);
      stage.adjacency = step.walk->to == step.variable ? &list.forward : &list.backward;
      stage.doubtful |= list.doubtful;
      return stage;
    }

    const Selection& selection = catalog_.selection(source);
    stage.records = selection.records;
    stage.doubtful |= selection.doubtful;
    if (step.keys) {
      stage.index = &catalog_.index(query_, step.variable, step.keys->build);
      stage.probe_counts = catalog_.count_keys(query_, bound, step.keys->probe);
    }
    return stage;
  }

  void extend(std::size_t level, const Tuples& tuples) {
    const Stage& stage = stages_[level];
    if (stage.index != nullptr) {
      visit(level, tuples, probe(stage, tuples));
    } else if (stage.adjacency != nullptr) {
      visit(level, tuples, walk(stage, tuples));
    } else {
      sweep(level, tuples);
    }
  }

  Candidates probe(const Stage& stage, const Tuples& tuples) const {
    KeyColumn keys;
    catalog_.evaluation().keys(stage.step->keys->probe, tuples, stage.probe_counts, keys);
    return stage.index->probe(keys, tuples.size);
  }

  static Candidates walk(const Stage& stage, const Tuples& tuples) {
    const EdgeUse& use = *stage.step->walk;
    const RecordId* origins = tuples.column(use.to == stage.step->variable ? use.from : use.to);
    Candidates candidates;
    for (Lane lane = 0; lane < tuples.size; ++lane) {
      if (const Records records = (*stage.adjacency)[origins[lane]]; !records.empty()) {
        candidates.runs.push_back({lane, records});
      }
    }
    return candidates;
  }

  void sweep(std::size_t level, const Tuples& tuples) {
    const Records records = stages_[level].records;
    const std::size_t tiles = (records.size() + tile_records - 1) / tile_records;
    split(tiles, 1, [&](std::size_t first, std::size_t last) {
      for (std::size_t begin = first * tile_records; begin < last * tile_records;
           begin += tile_records) {
        Candidates candidates;
        for (Lane lane = 0; lane < tuples.size; ++lane) {
          candidates.runs.push_back(
              {lane, records.subspan(begin, std::min(tile_records, records.size() - begin))});
        }
        visit(level, tuples, candidates);
      }
    });
  }

  /// Numbers the pairs from 0, and gives each task an even range of them.
  void visit(std::size_t level, const Tuples& tuples, const Candidates& candidates) {
    const std::span<const Candidates::Run> runs = candidates.runs;
    std::vector<std::size_t> starts(runs.size() + 1);
    for (std::size_t i = 0; i < runs.size(); ++i) {
      starts[i + 1] = starts[i] + runs[i].records.size();
    }
    if (starts.back() == 0) {
      return;
    }

    split(starts.back(), pairs_per_task, [&](std::size_t begin, std::size_t end) {
      Pairing pairing(*this, level, tuples);
      std::vector<RecordId> merged;
      for (std::size_t i = std::ranges::upper_bound(starts, begin) - starts.begin() - 1;
           starts[i] < end; ++i) {
        const Lane lane = runs[i].lane;
        const bool is_first = i == 0 || runs[i - 1].lane != lane;
        const bool is_last = i + 1 == runs.size() || runs[i + 1].lane != lane;
        if (is_first && is_last && candidates.distinct) {
          const std::size_t skipped = std::max(begin, starts[i]) - starts[i];
          pairing.add(
              lane,
              runs[i].records.subspan(skipped, std::min(end, starts[i + 1]) - starts[i] - skipped),
              candidates.in_order);
        } else if (is_first && starts[i] >= begin) {
          merge_runs(runs.subspan(i), merged);
          add_merged(level, tuples, {lane, merged}, pairing);
        }
      }
      pairing.flush();
    });
  }

  /// The distinct records of the first lane's runs. The task that holds their first pair does this.
  static void merge_runs(std::span<const Candidates::Run> runs, std::vector<RecordId>& merged) {
    merged.clear();
    for (std::size_t i = 0; i < runs.size() && runs[i].lane == runs[0].lane; ++i) {
      merged.insert(merged.end(), runs[i].records.begin(), runs[i].records.end());
    }
    std::ranges::sort(merged);
    merged.erase(std::ranges::unique(merged).begin(), merged.end());
  }

  void add_merged(std::size_t level, const Tuples& tuples, Candidates::Run run, Pairing& pairing) {
    if (run.records.size() <= pairs_per_task) {
      pairing.add(run.lane, run.records, true);
    } else {
      visit(level, tuples, {{run}});
    }
  }

  void check(std::size_t level, Tuples& tuples) {
    const Stage& stage = stages_[level];
    for (std::size_t i = 0; i < stage.edge_lists.size(); ++i) {
      keep_edges(*stage.edge_lists[i], stage.step->edges[i], tuples);
    }

    const bool is_last = level + 1 == stages_.size();
    if (is_last || !stage.step->conditions.empty()) {
      sink_.count_evaluated(tuples.size);
    }
    catalog_.evaluation().drop_false(stage.step->conditions, tuples);

    if (tuples.size > 0 && is_last) {
      sink_.accept(tuples);
    } else if (tuples.size > 0) {
      extend(level + 1, tuples);
    }
  }

  static void keep_edges(const EdgeList& list, const EdgeUse& use, Tuples& tuples) {
    std::vector<Lane> kept;
    for (Lane lane = 0; lane < tuples.size; ++lane) {
      if (list.contains(tuples.column(use.from)[lane], tuples.column(use.to)[lane])) {
        kept.push_back(lane);
      }
    }
    tuples.keep(kept);
  }

  const Plan& plan_;
  const Query& query_;
  Catalog& catalog_;
  Sink& sink_;
  std::vector<Stage> stages_;
};

}  // namespace

void execute(const Plan& plan, Catalog& catalog, Sink& sink) {
  if (!plan.steps.empty()) {
    Executor(plan, catalog, sink).run();
  }
}

}  // namespace crosscheck::scheduler
