#include "scheduler/run/catalog.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <utility>

#include <oneapi/tbb/collaborative_call_once.h>
#include <oneapi/tbb/parallel_for.h>

#include "scheduler/plan/planner.h"
#include "scheduler/run/executor.h"

namespace crosscheck::scheduler {
namespace {

/// Past this, a list would be the cross product by another name.
constexpr std::size_t max_edges = std::size_t{1} << 24U;

/// Makes the value for each key once.
template <class Name, class Value>
class OnceCache {
 public:
  template <class Make>
  const Value& get(const Name& name, Make make) {
    Entry& entry = find(name);
    tbb::collaborative_call_once(entry.once, [&] { entry.value.emplace(make()); });
    return *entry.value;
  }

 private:
  struct Entry {
    explicit Entry(Name of) : name(std::move(of)) {}

    Name name;
    tbb::collaborative_once_flag once;
    std::optional<Value> value;
  };

  Entry& find(const Name& name) {
    const std::scoped_lock lock(mutex_);
    const auto found = std::ranges::find(entries_, name, &Entry::name);
    return found != entries_.end() ? *found : entries_.emplace_back(name);
  }

  std::mutex mutex_;
  std::deque<Entry> entries_;
};

class PairCollector final : public Sink {
 public:
  void accept(const Tuples& tuples) override {
    const std::scoped_lock lock(mutex_);
    for (std::size_t lane = 0; lane < tuples.size; ++lane) {
      pairs.emplace_back(tuples.column(0)[lane], tuples.column(1)[lane]);
    }
    doubtful |= tuples.doubtful;
    if (pairs.size() > max_edges) {
      cut_off_after({});
    }
  }

  std::vector<RecordPair> pairs;
  bool doubtful = false;

 private:
  std::mutex mutex_;
};

/// Two samples of this size are expected to show a few matches for each match per record.
std::size_t sample_size(std::size_t records) {
  constexpr std::size_t least = 128;
  return std::min(records, std::max(least, 2 * static_cast<std::size_t>(std::sqrt(records))));
}

/// One record from each of `count` even stretches; in order, unless there are too few.
std::vector<RecordId> spread_over(Records records, std::size_t count, std::uint64_t seed) {
  std::vector<RecordId> chosen;
  for (std::size_t i = 0; i < count && !records.empty(); ++i) {
    const std::size_t begin = i * records.size() / count;
    const std::size_t length = std::max<std::size_t>(1, (i + 1) * records.size() / count - begin);
    chosen.push_back(records[begin + storage::hash_combine(seed, i) % length]);
  }
  return chosen;
}

/// A record that meets itself says nothing of how many others it meets.
std::size_t count_others(const Candidates::Run& run, const Tuples& tuples) {
  std::size_t count = run.records.size();
  for_each_variable(count == 1 ? tuples.bound() : 0, [&](std::uint32_t variable) {
    count = run.records[0] == tuples.column(variable)[run.lane] ? 0 : count;
  });
  return count;
}

}  // namespace

struct Catalog::Caches {
  OnceCache<Source, Selection> selections;
  OnceCache<std::pair<Source, Key>, Index> indexes;
  OnceCache<const Edge*, std::optional<EdgeList>> edges;

  std::mutex mutex;
  std::map<const ir::Rule*, std::uint64_t> evaluated_for_edges;
};

Catalog::Catalog(ir::ExprPool& pool, std::vector<storage::RecordRange> ranges,
                 Evaluation& evaluation)
    : pool_(pool),
      ranges_(std::move(ranges)),
      evaluation_(evaluation),
      caches_(std::make_unique<Caches>()) {}

Catalog::~Catalog() = default;

const Selection& Catalog::selection(const Source& source) {
  return caches_->selections.get(source, [&] { return select(source); });
}

Selection Catalog::select(const Source& source) {
  const storage::RecordRange range = ranges_[source.type->index];
  storage::Buffer<RecordId> kept(range.size());
  std::vector<std::size_t> counts((range.size() + batch_size - 1) / batch_size);
  std::atomic<bool> doubtful = false;

  tbb::parallel_for(std::size_t{0}, counts.size(), [&](std::size_t batch) {
    Tuples tuples(ir::mask_of(0));
    tuples.size = std::min(batch_size, range.size() - batch * batch_size);
    for (std::size_t lane = 0; lane < tuples.size; ++lane) {
      tuples.column(0)[lane] =
          RecordId{static_cast<std::uint32_t>(range.begin + batch * batch_size + lane)};
    }
    evaluation_.drop_false(source.filters, tuples);
    std::copy_n(tuples.column(0), tuples.size, &kept[batch * batch_size]);
    counts[batch] = tuples.size;
    if (tuples.doubtful) {
      doubtful = true;
    }
  });

  Selection selection{{}, doubtful};
  if (source.filters.empty()) {
    selection.records = std::move(kept);
    return selection;
  }
  for (std::size_t batch = 0; batch < counts.size(); ++batch) {
    selection.records.append({&kept[batch * batch_size], counts[batch]});
  }
  return selection;
}

const Index& Catalog::index(const Query& query, std::uint32_t variable, const Key& key) {
  const Source& source = query.sources[variable];
  return caches_->indexes.get({source, key}, [&] {
    return Index(selection(source).records, key, variable,
                 count_keys(query, ir::mask_of(variable), key), evaluation_);
  });
}

const EdgeList* Catalog::edge_list(const Edge& edge) {
  const std::optional<EdgeList>& list = caches_->edges.get(&edge, [&]() -> std::optional<EdgeList> {
    PairCollector collector;
    execute(plan_query(pool_, edge.query, {}, *this), *this, collector);
    {
      const std::scoped_lock lock(caches_->mutex);
      caches_->evaluated_for_edges[edge.rule] += collector.evaluated();
    }

    if (collector.pairs.size() > max_edges) {
      return std::nullopt;
    }
    const std::size_t records = std::ranges::max(ranges_, {}, &storage::RecordRange::end).end;
    return EdgeList(collector.pairs, records, collector.doubtful);
  });
  return list ? &*list : nullptr;
}

std::uint64_t Catalog::evaluated_for_edges(const ir::Rule& rule) const {
  const std::scoped_lock lock(caches_->mutex);
  return caches_->evaluated_for_edges[&rule];
}

std::vector<Tuples> Catalog::sample(const Query& query, ir::VariableMask bound) {
  std::size_t count = 0;
  bool is_empty = false;
  for_each_variable(bound, [&](std::uint32_t variable) {
    const std::size_t records = selection(query.sources[variable]).records.size();
    count = std::max(count, sample_size(records));
    is_empty |= records == 0;
  });

  std::vector<Tuples> batches;
  for (std::size_t first = 0; first < count && !is_empty; first += batch_size) {
    batches.emplace_back(bound).size = std::min(batch_size, count - first);
  }
  for_each_variable(is_empty ? 0 : bound, [&](std::uint32_t variable) {
    const std::vector<RecordId> records =
        spread_over(selection(query.sources[variable]).records, count, variable);
    for (std::size_t i = 0; i < count; ++i) {
      batches[i / batch_size].column(variable)[i % batch_size] = records[i];
    }
  });
  return batches;
}

KeyCounts Catalog::count_keys(const Query& query, ir::VariableMask bound, const Key& key) {
  KeyCounts counts;
  if (key.contains(KeyKind::rarest)) {
    for (const Tuples& tuples : sample(query, bound)) {
      evaluation_.count_keys(key, tuples, counts);
    }
  }
  return counts;
}

double Catalog::records(const Source& source) {
  return static_cast<double>(selection(source).records.size());
}

JoinEstimate Catalog::join(const Query& query, ir::VariableMask bound, std::uint32_t variable,
                           const KeyPair& keys) {
  const Records all = selection(query.sources[variable]).records;
  const std::vector<RecordId> some = spread_over(all, sample_size(all.size()), variable);
  const Index index(some, keys.build, variable,
                    count_keys(query, ir::mask_of(variable), keys.build), evaluation_);

  const KeyCounts counts = count_keys(query, bound, keys.probe);
  KeyColumn column;
  std::size_t probes = 0;
  std::size_t probe_keys = 0;
  std::size_t matches = 0;
  for (const Tuples& tuples : sample(query, bound)) {
    evaluation_.keys(keys.probe, tuples, counts, column);
    probes += tuples.size;
    probe_keys += column.entries.size();
    for (const Candidates::Run& run : index.probe(column, tuples.size).runs) {
      matches += count_others(run, tuples);
    }
  }

  const auto ratio = [](std::size_t a, std::size_t b) {
    return static_cast<double>(a) / static_cast<double>(std::max<std::size_t>(b, 1));
  };
  return {ratio(probe_keys, probes), ratio(index.entries(), some.size()),
          ratio(matches, probes) * ratio(all.size(), some.size())};
}

}  // namespace crosscheck::scheduler
