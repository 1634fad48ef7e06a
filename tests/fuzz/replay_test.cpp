// Replays what the fuzzer starts from, and each input that once showed a fault.

#include <filesystem>

#include <gtest/gtest.h>

#include "ir/base/wording.h"
#include "tests/fuzz/targets.h"
#include "tests/support/paths.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

class Replay : public testing::TestWithParam<std::string> {};

// A sample that is refused would leave the fuzzer at the parser's door.
TEST_P(Replay, SamplesAreTakenAndJustTheBadAreRefused) {
  const Workspace workspace;
  std::size_t samples = 0;
  for (const auto& entry :
       std::filesystem::directory_iterator(source_path("tests/fuzz/inputs/" + GetParam()))) {
    const std::string name = entry.path().filename();
    const std::string error = try_input(fuzz_targets().at(GetParam()), read_file(entry.path()));
    EXPECT_EQ(error.empty(), !name.starts_with("bad_")) << name << ": " << error;
    samples += error.empty() ? 1 : 0;
  }
  EXPECT_GT(samples, 0);
}

INSTANTIATE_TEST_SUITE_P(Fuzz, Replay, testing::ValuesIn(ir::names_in(fuzz_targets())),
                         [](const auto& instance) { return instance.param; });

}  // namespace
}  // namespace crosscheck::tests
