// The scheduler by itself, with an evaluator that gives every record the same key.

#include "scheduler/run/executor.h"

#include <condition_variable>
#include <mutex>
#include <set>
#include <thread>

#include <gtest/gtest.h>

#include "scheduler/threads.h"

namespace crosscheck::scheduler {
namespace {

class OneKey final : public Evaluation {
 public:
  explicit OneKey(std::size_t copies) : copies_(copies) {}

  void drop_false(ir::Operands /*conditions*/, Tuples& /*tuples*/) override {}
  void sweep(const Hoisted& /*hoisted*/, const Tuples& /*tuples*/, Records /*tile*/,
             std::span<Run> /*runs*/, std::vector<RecordId>& /*kept*/) override {}
  void count_keys(const Key& /*key*/, const Tuples& /*tuples*/, KeyCounts& /*counts*/) override {}
  void keys(const Key& /*key*/, const Tuples& tuples, const KeyCounts& /*counts*/,
            KeyColumn& column) override {
    column.entries.clear();
    for (std::size_t i = 0; i < copies_ * tuples.size; ++i) {
      column.entries.push_back({1, 0, static_cast<Lane>(i % tuples.size)});
    }
  }

 private:
  std::size_t copies_;
};

/// Holds each thread until a second has come, which it can only if the work was split.
class Meeting final : public Sink {
 public:
  void accept(const Tuples& tuples) override {
    std::unique_lock lock(mutex_);
    records.insert(tuples.column(1), tuples.column(1) + tuples.size);
    threads.insert(std::this_thread::get_id());
    arrived_.notify_all();
    has_given_up_ = has_given_up_ || !arrived_.wait_for(lock, std::chrono::minutes(1),
                                                        [&] { return threads.size() > 1; });
  }

  std::multiset<RecordId> records;
  std::set<std::thread::id> threads;

 private:
  std::mutex mutex_;
  std::condition_variable arrived_;
  bool has_given_up_ = false;
};

TEST(Executor, TheCandidatesOfOneRecordAreSharedAmongThreads) {
  constexpr std::uint32_t many = 50'000;
  ir::Program program;
  ir::Model& model = program.model;
  storage::Requirements requirements;
  requirements.of_type = {{{0, 1}, {}}, {{1, 1 + many}, {}}};
  for (requirements.loaded = 0; requirements.loaded <= many;
       requirements.existing = ++requirements.loaded) {
    requirements.labels.push_back({});
    requirements.contents.push_back(storage::ContentId{1});
  }

  Query query;
  query.sources = {{&model.add_record("one", true, {}), {}},
                   {&model.add_record("many", true, {}), {}}};
  const Plan plan{&query, {{0}, {1, KeyPair()}}};

  for (const std::size_t copies : {1U, 3U}) {
    OneKey evaluation(copies);
    Catalog catalog(program, requirements, evaluation);
    Meeting sink;
    Threads(2).run([&] { execute(plan, catalog, sink); });

    EXPECT_EQ(sink.threads.size(), 2);
    EXPECT_EQ(sink.records.size(), many);
    EXPECT_EQ(std::set(sink.records.begin(), sink.records.end()).size(), many);
  }
}

TEST(Index, RefusesMoreEntriesThanItsLimit) {
  const std::vector<RecordId> records{RecordId{0}, RecordId{1}, RecordId{2}};
  const Key key;
  const KeyCounts counts;
  OneKey evaluation(2);
  Threads(1).run([&] {
    EXPECT_GT(Index(records, {key, 0, counts, /*max_entries=*/6}, evaluation).entries(), 0);
    EXPECT_THROW(Index(records, {key, 0, counts, /*max_entries=*/2}, evaluation), IndexTooLarge);
  });
}

}  // namespace
}  // namespace crosscheck::scheduler
