// Makes the value for each name once. A thread that asks for one under way helps to make it.
#pragma once

#include <algorithm>
#include <deque>
#include <mutex>
#include <optional>
#include <utility>

#include <oneapi/tbb/collaborative_call_once.h>

namespace crosscheck::scheduler {

template <class Name, class Value>
class OnceCache {
 public:
  /// Any thread may call it.
  template <class Make>
  Value& get(const Name& name, Make make) {
    Entry& entry = find(name);
    tbb::collaborative_call_once(entry.once, [&] { entry.value.emplace(make()); });
    return *entry.value;
  }

  /// Calls `visit(name, value)`. No value may be made meanwhile.
  template <class Visit>
  void for_each(Visit visit) {
    for (Entry& entry : entries_) {
      if (entry.value) {
        visit(entry.name, *entry.value);
      }
    }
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

}  // namespace crosscheck::scheduler
