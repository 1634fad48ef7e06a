#include "scheduler/run/catalog.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <tuple>
#include <utility>

#include "scheduler/plan/planner.h"
#include "scheduler/run/executor.h"
#include "scheduler/run/once_cache.h"
#include "scheduler/run/sampling.h"

namespace crosscheck::scheduler {
namespace {

using storage::Digest;

/// Past this, a list would be the cross product by another name.
constexpr std::size_t max_edges = std::size_t{1} << 24U;

// Each item is kept with the first definition that asked for it, by which it is patched.
struct MadeSelection {
  std::shared_ptr<Selection> item;
  Source source;
};

struct MadeIndex {
  std::shared_ptr<Index> item;
  const Query* query;
  std::uint32_t variable;
  Key key;
};

struct MadeEdgeList {
  std::shared_ptr<EdgeList> item;
  const Edge* edge;
  std::vector<Plan> from_each_end{};
};

template <class Item, class Make>
std::shared_ptr<Item> reuse_or_make(const std::vector<Cached<Item>>& cache, const Digest& key,
                                    Make make) {
  const auto found = std::ranges::find(cache, key, &Cached<Item>::key);
  return found != cache.end() ? found->item : std::make_shared<Item>(make());
}

Sampler sampler_for(Catalog& catalog, const Query& query, ir::VariableMask variables) {
  std::vector<Records> records(query.arity());
  for_each_variable(variables, [&](std::uint32_t variable) {
    records[variable] = catalog.selection(query.sources[variable]).records;
  });
  return {std::move(records), catalog.evaluation()};
}

}  // namespace

class Catalog::PairCollector final : public Sink {
 public:
  void accept(const Tuples& tuples) override {
    const std::scoped_lock lock(mutex_);
    for (std::size_t lane = 0; lane < tuples.size; ++lane) {
      pairs.emplace_back(tuples.column(0)[lane], tuples.column(1)[lane]);
    }
    needs_recheck |= tuples.needs_recheck;
    if (has_too_many()) {
      cut_off_after({});
    }
  }

  bool has_too_many() const { return pairs.size() > max_edges; }

  std::vector<RecordPair> pairs;
  bool needs_recheck = false;

 private:
  std::mutex mutex_;
};

struct Catalog::Caches {
  OnceCache<Source, Digest> selection_names;
  OnceCache<std::pair<Source, Key>, Digest> index_names;
  OnceCache<const Edge*, Digest> edge_names;

  OnceCache<Digest, MadeSelection> selections;
  OnceCache<Digest, MadeIndex> indexes;
  OnceCache<Digest, MadeEdgeList> edge_lists;
  OnceCache<std::tuple<const Query*, ir::VariableMask, Key>, KeyCounts> key_counts;

  std::mutex mutex;
  std::map<const ir::Rule*, std::uint64_t> evaluated_for_edges;
};

Catalog::Catalog(const ir::Program& program, const storage::Requirements& requirements,
                 Evaluation& evaluation, Digest thesaurus, IndexCache cache)
    : pool_(program.pool),
      requirements_(requirements),
      evaluation_(evaluation),
      cache_keys_(program, thesaurus),
      reusable_(std::move(cache)),
      caches_(std::make_unique<Caches>()) {}

Catalog::~Catalog() = default;

const Selection& Catalog::selection(const Source& source) {
  const Digest name =
      caches_->selection_names.get(source, [&] { return cache_keys_.selection(source); });
  const auto make = [&] { return Selection(source, requirements_, evaluation_); };
  return *caches_->selections
              .get(name,
                   [&] {
                     return MadeSelection{reuse_or_make(reusable_.selections, name, make), source};
                   })
              .item;
}

const Index& Catalog::index(const Query& query, std::uint32_t variable, const Key& key) {
  const Source& source = query.sources[variable];
  const Digest name =
      caches_->index_names.get({source, key}, [&] { return cache_keys_.index(source, key); });
  const auto make = [&] {
    const IndexKey recipe{key, variable, key_counts(query, ir::mask_of(variable), key)};
    Index made(selection(source).records, recipe, evaluation_);
    made.patch(selection(source).patched, key, variable, evaluation_);
    return made;
  };
  return *caches_->indexes
              .get(name,
                   [&] {
                     return MadeIndex{reuse_or_make(reusable_.indexes, name, make), &query,
                                      variable, key};
                   })
              .item;
}

const EdgeList& Catalog::edge_list(const Edge& edge) {
  const Digest name =
      caches_->edge_names.get(&edge, [&] { return cache_keys_.edge_list(edge.query); });
  const auto make = [&] { return list_edge(edge); };
  return *caches_->edge_lists
              .get(name,
                   [&] {
                     return MadeEdgeList{reuse_or_make(reusable_.edge_lists, name, make), &edge};
                   })
              .item;
}

EdgeList Catalog::list_edge(const Edge& edge) {
  PairCollector collector;
  execute(plan_query(pool_, edge.query, {}, *this), *this, collector);
  count_evaluated(edge, collector.evaluated());
  if (collector.has_too_many()) {
    return {{}, {}, false, true};
  }
  const std::size_t records = requirements_.labels.size();
  return {
      {collector.pairs, false, records}, {collector.pairs, true, records}, collector.needs_recheck};
}

const KeyCounts& Catalog::key_counts(const Query& query, ir::VariableMask bound, const Key& key) {
  static const KeyCounts none;
  if (!key.chooses()) {
    return none;
  }
  return caches_->key_counts.get({&query, bound, key}, [&] {
    return sampler_for(*this, query, bound).count_keys(bound, key);
  });
}

void Catalog::provide(const Plan& plan) {
  for (const Step& step : plan.steps) {
    selection(plan.query->sources[step.variable]);
    if (step.keys) {
      index(*plan.query, step.variable, step.keys->build);
    }
  }
}

void Catalog::provide_for_patching() {
  caches_->edge_lists.for_each([&](const Digest& /*name*/, MadeEdgeList& made) {
    if (made.item->is_too_dense || !made.from_each_end.empty()) {
      return;
    }
    RecordedStatistics statistics(*this, made.item->estimates);
    std::vector<Plan> plans;
    for (const std::uint32_t start : {0U, 1U}) {
      provide(plans.emplace_back(plan_query(pool_, made.edge->query, {}, statistics, start)));
    }
    made.from_each_end = std::move(plans);
  });
}

bool Catalog::patch(Records changed, const std::function<Records(const ir::Rule&)>& dirty_for) {
  provide_for_patching();
  reusable_ = {
      {}, {}, {}, reusable_.patches + changed.size()};  // what is left of it is now out of date

  caches_->selections.for_each([&](const Digest& /*name*/, MadeSelection& made) {
    made.item->patch(passing(made.source, changed, requirements_, evaluation_));
  });
  caches_->indexes.for_each([&](const Digest& /*name*/, MadeIndex& made) {
    const std::vector<RecordId> records =
        passing(made.query->sources[made.variable], changed, requirements_, evaluation_);
    made.item->patch(records, made.key, made.variable, evaluation_);
  });

  bool is_useful = true;
  caches_->edge_lists.for_each([&](const Digest& /*name*/, MadeEdgeList& made) {
    PairCollector collector;
    for (const Plan& plan : made.from_each_end) {
      execute_from(dirty_for(*made.edge->rule), plan, *this, collector);
    }
    count_evaluated(*made.edge, collector.evaluated());
    is_useful &= !collector.has_too_many();
    made.item->forward.patch(collector.pairs, false);
    made.item->backward.patch(collector.pairs, true);
    reusable_.patches += collector.pairs.size();
  });
  return is_useful;
}

IndexCache Catalog::items() const {
  IndexCache cache = reusable_;
  const auto add_to = []<class Item>(std::vector<Cached<Item>>& items) {
    return [&items](const Digest& key, const auto& made) {
      if (std::ranges::count(items, key, &Cached<Item>::key) == 0) {
        items.push_back({key, made.item});
      }
    };
  };
  caches_->selections.for_each(add_to(cache.selections));
  caches_->indexes.for_each(add_to(cache.indexes));
  caches_->edge_lists.for_each(add_to(cache.edge_lists));
  return cache;
}

void Catalog::count_evaluated(const Edge& edge, std::uint64_t pairs) {
  const std::scoped_lock lock(caches_->mutex);
  caches_->evaluated_for_edges[edge.rule] += pairs;
}

std::uint64_t Catalog::take_evaluated_for_edges(const ir::Rule& rule) {
  const std::scoped_lock lock(caches_->mutex);
  return std::exchange(caches_->evaluated_for_edges[&rule], 0);
}

double Catalog::records(const Source& source) {
  return static_cast<double>(selection(source).records.size());
}

JoinEstimate Catalog::join(const Query& query, ir::VariableMask bound, std::uint32_t variable,
                           const KeyPair& keys) {
  return sampler_for(*this, query, bound | ir::mask_of(variable)).join(bound, variable, keys);
}

}  // namespace crosscheck::scheduler
