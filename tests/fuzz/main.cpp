// The entry for libFuzzer. tools/scripts/fuzz runs it, with CROSSCHECK_FUZZ naming the target.
#include <cstdint>
#include <cstdlib>

#include "scheduler/threads.h"
#include "tests/fuzz/targets.h"
#include "tests/support/workspace.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace crosscheck;
  static const char* const name = ::secure_getenv("CROSSCHECK_FUZZ");
  static const tests::FuzzTarget target = tests::fuzz_targets().at(name != nullptr ? name : "");
  static const tests::Workspace workspace;
  static scheduler::Threads one(1);

  one.run([&] { tests::try_input(target, {reinterpret_cast<const char*>(bytes), size}); });
  return 0;
}
