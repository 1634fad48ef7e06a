#include "scheduler/run/sampling.h"

#include <algorithm>
#include <cmath>

#include "scheduler/run/index.h"

namespace crosscheck::scheduler {
namespace {

/// Two samples of this size are expected to show a few matches for each match per record.
std::size_t sample_size(std::size_t records) {
  constexpr std::size_t least = 128;
  return std::min(records, std::max(least, 2 * static_cast<std::size_t>(std::sqrt(records))));
}

/// One record from each of `count` even stretches; in order, unless there are too few.
std::vector<RecordId> sample_of(Records records, std::size_t count, std::uint64_t seed) {
  std::vector<RecordId> chosen;
  if (!records.empty()) {
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t begin = i * records.size() / count;
      const std::size_t length = std::max<std::size_t>(1, (i + 1) * records.size() / count - begin);
      chosen.push_back(records[begin + storage::hash_combine(seed, i) % length]);
    }
  }
  return chosen;
}

/// A record that meets itself says nothing of how many others it meets.
std::size_t count_others(const Run& run, const Tuples& tuples) {
  std::size_t count = run.records.size();
  for_each_variable(count == 1 ? tuples.bound() : 0, [&](std::uint32_t variable) {
    count = run.records[0] == tuples.column(variable)[run.lane] ? 0 : count;
  });
  return count;
}

double ratio(std::size_t a, std::size_t b) {
  return static_cast<double>(a) / static_cast<double>(std::max<std::size_t>(b, 1));
}

}  // namespace

std::vector<Tuples> Sampler::tuples(ir::VariableMask bound, std::size_t scale) const {
  std::size_t count = 0;
  bool is_empty = false;
  for_each_variable(bound, [&](std::uint32_t variable) {
    count = std::max(
        count, std::min(records_[variable].size(), scale * sample_size(records_[variable].size())));
    is_empty |= records_[variable].empty();
  });
  if (is_empty) {
    return {};
  }

  std::vector<Tuples> batches;
  for (std::size_t first = 0; first < count; first += batch_size) {
    batches.emplace_back(bound).size = std::min(batch_size, count - first);
  }
  for_each_variable(bound, [&](std::uint32_t variable) {
    const std::vector<RecordId> records = sample_of(records_[variable], count, variable);
    for (std::size_t i = 0; i < count; ++i) {
      batches[i / batch_size].column(variable)[i % batch_size] = records[i];
    }
  });
  return batches;
}

KeyCounts Sampler::count_keys(ir::VariableMask bound, const Key& key) const {
  KeyCounts counts;
  if (key.chooses()) {
    // A prefix must tell rare words from very rare ones.
    for (const Tuples& batch : tuples(bound, key.contains(KeyKind::prefix) ? 8 : 1)) {
      evaluation_.count_keys(key, batch, counts);
    }
  }
  return counts;
}

JoinEstimate Sampler::join(ir::VariableMask bound, std::uint32_t variable,
                           const KeyPair& keys) const {
  const Records all = records_[variable];
  const std::vector<RecordId> some = sample_of(all, sample_size(all.size()), variable);
  const Index index(some, {keys.build, variable, count_keys(ir::mask_of(variable), keys.build)},
                    evaluation_);

  const KeyCounts counts =
      keys.probe.contains(KeyKind::prefix) ? index.counts() : count_keys(bound, keys.probe);
  KeyColumn column;
  std::size_t probes = 0;
  std::size_t probe_keys = 0;
  std::size_t matches = 0;
  for (const Tuples& batch : tuples(bound)) {
    evaluation_.keys(keys.probe, batch, counts, column);
    probes += batch.size;
    probe_keys += column.entries.size();
    for (const Run& run : index.probe(column, batch.size, {some, {}}).runs) {
      matches += count_others(run, batch);
    }
  }
  return {ratio(probe_keys, probes), ratio(index.entries(), some.size()),
          ratio(matches, probes) * ratio(all.size(), some.size())};
}

}  // namespace crosscheck::scheduler
