#include "scheduler/run/executor.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <optional>
#include <vector>

#include <oneapi/tbb/blocked_range.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include "scheduler/run/pairing.h"

namespace crosscheck::scheduler {
namespace {

/// A task gets at least about so many pairs.
constexpr std::size_t pairs_per_task = 2 * batch_size;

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

template <class IsKept>
void keep_lanes(Tuples& tuples, IsKept is_kept) {
  std::vector<Lane> kept;
  for (Lane lane = 0; lane < tuples.size; ++lane) {
    if (is_kept(lane)) {
      kept.push_back(lane);
    }
  }
  tuples.keep(kept);
}

/// A step, with what it reads from the catalog.
struct Stage {
  const Step* step = nullptr;
  Admission admission;
  bool needs_recheck = false;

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
    stages_.front().needs_recheck |= plan.is_naive || catalog.patches() > 0;
  }

  /// Counts a tuple at the first of its variables that holds a dirty record.
  void start_from(Records seeds, Records dirty) {
    stages_.front().records = {seeds, {}};
    stages_.front().needs_recheck = true;
    for (Stage& stage : stages_) {
      if (stage.step->variable < stages_.front().step->variable) {
        stage.admission.excluded = dirty;
      }
    }
  }

  void run(bool is_monitored) {
    if (is_monitored) {
      start_monitoring();
    }

    Tuples start(0);
    start.size = 1;
    extend(0, start);
    if (monitored_level_) {
      catalog_.monitor->advance(std::max(0.0, monitored_tuples_ - swept_) / orders_per_finding());
    }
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
      stage.needs_recheck |=
          stage.edge_lists.emplace_back(&catalog_.edge_list(*use.edge))->needs_recheck;
    }
    if (step.walk) {
      const EdgeList& list = catalog_.edge_list(*step.walk->edge);
      stage.adjacency = step.walk->to == step.variable ? &list.forward : &list.backward;
      stage.needs_recheck |= list.needs_recheck;
      return stage;
    }

    const Selection& selection = catalog_.selection(source);
    stage.records = {selection.records, selection.patched};
    stage.needs_recheck |= selection.needs_recheck;
    if (step.keys) {
      stage.index = &catalog_.index(query_, step.variable, step.keys->build);
      stage.probe_counts = step.keys->probe.contains(KeyKind::prefix)
                               ? &stage.index->counts()
                               : &catalog_.key_counts(query_, bound, step.keys->probe);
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
    thread_local KeyColumn keys;  // keeps its memory; no task starts while it is in use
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
    split((records.size() + batch_size - 1) / batch_size, 1,
          [&](std::size_t first, std::size_t last) {
            for (std::size_t begin = first * batch_size; begin < last * batch_size;
                 begin += batch_size) {
              const Records tile =
                  records.subspan(begin, std::min(batch_size, records.size() - begin));
              if (!sweep_hoisted(level, tuples, tile)) {
                Candidates candidates;
                for (Lane lane = 0; lane < tuples.size; ++lane) {
                  candidates.runs.push_back({lane, tile});
                }
                visit(level, tuples, candidates);
              }
              note_swept(level, tuples.size * tile.size());
            }
          });
  }

  /// Evaluates the pairs without forming them. Returns false if that cannot be done, or would not
  /// pay.
  bool sweep_hoisted(std::size_t level, const Tuples& tuples, Records tile) {
    constexpr std::size_t least_side = 4;
    const Stage& stage = stages_[level];
    if (!stage.step->hoisted || tuples.size < least_side || tile.size() < least_side) {
      return false;
    }

    const Pairing pairing(stage.admission, tuples, {});
    Candidates candidates;
    std::size_t pairs = 0;
    for (Lane lane = 0; lane < tuples.size; ++lane) {
      const auto admitted = pairing.admit_whole(lane, tile);
      if (!admitted) {
        return false;
      }
      if (admitted->second > 0) {
        candidates.runs.push_back({lane, admitted->first});
        pairs += admitted->second;
      }
    }
    if (pairs == 0) {
      return true;
    }

    std::vector<RecordId> kept;
    catalog_.evaluation().sweep(*stage.step->hoisted, tuples, tile, candidates.runs, kept);
    sink_.count_evaluated(pairs);
    candidates.are_counted = true;
    std::erase_if(candidates.runs, [](const Run& run) { return run.records.empty(); });
    visit(level, tuples, candidates);
    return true;
  }

  /// Finds the largest sweep, and announces it if it is large.
  void start_monitoring() {
    double tuples = 1;
    for (std::size_t level = 0; level < stages_.size(); ++level) {
      const Stage& stage = stages_[level];
      tuples = level > 1 && stage.step->tuples > 0 ? stage.step->tuples : tuples;
      tuples *= static_cast<double>(stage.records[0].size() + stage.records[1].size());
      if (stage.index == nullptr && stage.adjacency == nullptr &&
          tuples > std::max(monitored_tuples_, SweepMonitor::least_tuples)) {
        monitored_level_ = level;
        monitored_tuples_ = tuples;
      }
    }
    if (monitored_level_) {
      catalog_.monitor->start(query_, monitored_tuples_ / orders_per_finding());
    }
  }

  double orders_per_finding() const { return query_.least_first ? query_.arity() : 1; }

  void note_swept(std::size_t level, std::size_t pairs) {
    if (level == monitored_level_) {
      const double before = swept_.fetch_add(static_cast<double>(pairs));
      catalog_.monitor->advance(
          std::clamp(monitored_tuples_ - before, 0.0, static_cast<double>(pairs)) /
          orders_per_finding());
    }
  }

  /// Numbers the pairs from 0, and gives each task an even range of them.
  void visit(std::size_t level, const Tuples& tuples, const Candidates& candidates) {
    const std::span<const Run> runs = candidates.runs;
    std::vector<std::size_t> starts(runs.size() + 1);
    for (std::size_t i = 0; i < runs.size(); ++i) {
      starts[i + 1] = starts[i] + runs[i].records.size();
    }
    if (starts.back() == 0) {
      return;
    }

    split(starts.back(), pairs_per_task, [&](std::size_t begin, std::size_t end) {
      Pairing pairing(stages_[level].admission, tuples,
                      [&](Tuples& longer) { check(level, longer, candidates.are_counted); });
      std::vector<RecordId> merged;
      for (std::size_t i = std::ranges::upper_bound(starts, begin) - starts.begin() - 1;
           starts[i] < end; ++i) {
        constexpr std::size_t ahead = 12;
        __builtin_prefetch(runs[std::min(i + ahead, runs.size() - 1)].records.data());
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
  static void merge_runs(std::span<const Run> runs, std::vector<RecordId>& merged) {
    merged.clear();
    for (std::size_t i = 0; i < runs.size() && runs[i].lane == runs[0].lane; ++i) {
      merged.insert(merged.end(), runs[i].records.begin(), runs[i].records.end());
    }
    std::ranges::sort(merged);
    merged.erase(std::ranges::unique(merged).begin(), merged.end());
  }

  void add_merged(std::size_t level, const Tuples& tuples, Run run, Pairing& pairing) {
    if (run.records.size() <= pairs_per_task) {
      pairing.add(run.lane, run.records, true);
    } else {
      visit(level, tuples, {{run}});
    }
  }

  void check(std::size_t level, Tuples& tuples, bool are_counted) {
    const Stage& stage = stages_[level];
    tuples.needs_recheck |= stage.needs_recheck;
    if (const Share share = query_.sources[stage.step->variable].share;
        stage.adjacency != nullptr && !share.is_whole()) {
      keep_lanes(tuples, [&, records = tuples.column(stage.step->variable)](Lane lane) {
        return share.holds(records[lane]);
      });
    }
    for (std::size_t i = 0; i < stage.edge_lists.size(); ++i) {
      keep_edges(*stage.edge_lists[i], stage.step->edges[i], tuples);
    }

    const bool is_last = level + 1 == stages_.size();
    if (!are_counted && (is_last || !stage.step->conditions.empty())) {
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
    keep_lanes(tuples, [&](Lane lane) {
      return list.forward.contains(tuples.column(use.from)[lane], tuples.column(use.to)[lane]);
    });
  }

  const Query& query_;
  Catalog& catalog_;
  Sink& sink_;
  std::vector<Stage> stages_;

  std::optional<std::size_t> monitored_level_;
  double monitored_tuples_ = 0;
  std::atomic<double> swept_ = 0;
};

}  // namespace

void execute(const Plan& plan, Catalog& catalog, Sink& sink) {
  if (!plan.steps.empty()) {
    Executor(plan, catalog, sink).run(catalog.monitor != nullptr);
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
    executor.run(false);
  }
}

}  // namespace crosscheck::scheduler
