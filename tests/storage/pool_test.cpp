#include "storage/values/pool.h"

#include <map>
#include <thread>

#include <gtest/gtest.h>

#include "tests/support/random_rules.h"

namespace crosscheck::storage {
namespace {

// Plain threads, which ThreadSanitizer can follow.
TEST(Pool, ThreadsAgreeOnOneNumberForEachRun) {
  Pool pool;
  std::vector<std::map<std::string, ValueId>> seen(4);
  {
    std::vector<std::jthread> threads;
    for (std::size_t thread = 0; thread < seen.size(); ++thread) {
      threads.emplace_back([&, thread] {
        tests::Dice dice(thread);
        for (int batch = 0; batch < 100; ++batch) {
          std::vector<std::string> texts(dice.below(400));
          for (std::string& text : texts) {
            const std::size_t number = dice.below(30'000);
            text =
                std::to_string(number) + std::string(number % 1000 == 0 ? 5000 : number % 9, '\0');
          }
          std::vector<ValueId> ids(texts.size());
          pool.intern(std::vector<std::string_view>(texts.begin(), texts.end()), ids);
          for (std::size_t i = 0; i < ids.size(); ++i) {
            EXPECT_EQ(seen[thread].emplace(texts[i], ids[i]).first->second, ids[i]);
          }
        }
      });
    }
  }

  for (const auto& of_thread : seen) {
    for (const auto& [text, id] : of_thread) {
      ASSERT_EQ(pool.bytes(id), text);
      ASSERT_EQ(pool.find(text, hash_bytes(text)), id);
    }
  }
  EXPECT_EQ(pool.intern(""), ValueId::empty);
  EXPECT_EQ(pool.find("absent", hash_bytes("absent")), std::nullopt);
}

}  // namespace
}  // namespace crosscheck::storage
