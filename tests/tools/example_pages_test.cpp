// The examples give the findings that their pages describe.

#include <gmock/gmock.h>

#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::HasSubstr;

TEST(ExamplePages, StateWhatIsFound) {
  const Workspace workspace;
  const Finished traced =
      shell("crosscheck run --format jsonl '" + source_path("examples/traceability") + "'");
  EXPECT_EQ(traced.exit_code, 1);
  EXPECT_EQ(traced.err, "");
  EXPECT_EQ(
      traced.out,
      R"({"rule":"circular_need","records":["software@SW-7"],"severity":"error","message":"SW-7 needs itself, by way of SW-8"}
{"rule":"circular_need","records":["software@SW-8"],"severity":"error","message":"SW-8 needs itself, by way of SW-7"}
{"rule":"replaced_twice","records":["software@SW-4"],"severity":"warning","message":"SW-4 is replaced more than once: by SW-5, SW-6"}
{"rule":"unrooted","records":["system@SYS-7"],"severity":"warning","message":"SYS-7 reaches no top-level requirement"}
{"rule":"unverified","records":["software@SW-3"],"severity":"error","message":"no approved test verifies SW-3"}
{"operation":"unimplemented","status":"NOT_CHECKED","blocked_by":["unrooted"]}
)");
  EXPECT_THAT(shell("crosscheck run '" + source_path("examples/traceability") + "'").out,
              HasSubstr("5 findings in 23 requirements, 1 waived, 1 rule not checked"));
  EXPECT_THAT(shell("crosscheck run '" + source_path("examples/lift") + "'").out,
              HasSubstr("1. in one situation, the door operator shall close and shall open the"));
}

}  // namespace
}  // namespace crosscheck::tests
