#include "scheduler/run/executor.h"

#include <algorithm>
#include <array>
#include <vector>

#include <oneapi/tbb/blocked_range.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include "scheduler/run/pairing.h"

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

/// A step, with what it reads from the catalog.
struct Stage {
  const Step* step = nullptr;
  Admission admission;
  bool doubtful = false;

  std::array<Records, 2> records;
  const Index* index = nullptr;
  const KeyCounts* probe_counts = nullptr;
  const Adjacency* adjacency = nullptr;
  std::vector<const EdgeList*> edge_lists;  // for the step's `edges`
};

class Executor {
 public:
  Executor(const Plan& plan, Catalog& catalog, Sink& sink)
      : query_(*plan.query), catalog_(catalog), sink_(sink) {
    ir::VariableMask bound = 0;
    for (const Step& step : plan.steps) {
      stages_.push_back(prepare(step, bound));
      bound |= ir::mask_of(step.variable);
    }
    stages_.front().doubtful |= plan.is_naive || catalog.patches() > 0;
  }

  /// Counts a tuple at the first of its variables that holds a dirty record.
  void start_from(Records seeds, Records dirty) {
    stages_.front().records = {seeds, {}};
    stages_.front().doubtful = true;
    for (Stage& stage : stages_) {
      if (stage.step->variable < stages_.front().step->variable) {
        stage.admission.excluded = dirty;
      }
    }
  }

  void run() {
    Tuples start(0);
    start.size = 1;
    extend(0, start);
  }

 private:
  Stage prepare(const Step& step, ir::VariableMask bound) {
    const Source& source = query_.sources[step.variable];
    Stage stage;
    stage.step = &step;
    stage.admission = {&catalog_.requirements(), &sink_, step.variable, 0, query_.least_first};
    for_each_variable(bound, [&](std::uint32_t variable) {
      stage.admission.rivals |=
          query_.sources[variable].type == source.type ? ir::mask_of(variable) : 0;
    });

    for (const EdgeUse& use : step.edges) {
      stage.doubtful |= stage.edge_lists.emplace_back(&catalog_.edge_list(*use.edge))->doubtful;
    }
    if (step.walk) {
      const EdgeList& list = catalog_.edge_list(*step.walk->edge);
      stage.adjacency = step.walk->to == step.variable ? &list.forward : &list.backward;
      stage.doubtful |= list.doubtful;
      return stage;
    }

    const Selection& selection = catalog_.selection(source);
    stage.records = {selection.records, selection.patched};
    stage.doubtful |= selection.doubtful;
    if (step.keys) {
      stage.index = &catalog_.index(query_, step.variable, step.keys->build);
      stage.probe_counts = &catalog_.key_counts(query_, bound, step.keys->probe);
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
      for (const Records records : stage.records) {
        sweep(level, tuples, records);
      }
    }
  }

  Candidates probe(const Stage& stage, const Tuples& tuples) const {
    KeyColumn keys;
    catalog_.evaluation().keys(stage.step->keys->probe, tuples, *stage.probe_counts, keys);
    return stage.index->probe(keys, tuples.size, stage.records);
  }

  static Candidates walk(const Stage& stage, const Tuples& tuples) {
    const EdgeUse& use = *stage.step->walk;
    const RecordId* origins = tuples.column(use.to == stage.step->variable ? use.from : use.to);
    Candidates candidates;
    for (Lane lane = 0; lane < tuples.size; ++lane) {
      for (const Records records : (*stage.adjacency)[origins[lane]]) {
        if (!records.empty()) {
          candidates.runs.push_back({lane, records});
        }
      }
    }
    return candidates;
  }

  void sweep(std::size_t level, const Tuples& tuples, Records records) {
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
      Pairing pairing(stages_[level].admission, tuples,
                      [this, level](Tuples& longer) { check(level, longer); });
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
    tuples.doubtful |= stage.doubtful;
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
      if (list.forward.contains(tuples.column(use.from)[lane], tuples.column(use.to)[lane])) {
        kept.push_back(lane);
      }
    }
    tuples.keep(kept);
  }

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

void execute_from(Records dirty, const Plan& plan, Catalog& catalog, Sink& sink) {
  if (plan.steps.empty()) {
    return;
  }
  const std::vector<RecordId> seeds = passing(plan.query->sources[plan.steps.front().variable],
                                              dirty, catalog.requirements(), catalog.evaluation());
  if (!seeds.empty()) {
    Executor executor(plan, catalog, sink);
    executor.start_from(seeds, dirty);
    executor.run();
  }
}

}  // namespace crosscheck::scheduler
