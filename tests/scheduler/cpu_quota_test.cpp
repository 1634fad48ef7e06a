#include "scheduler/cpu_quota.h"

#include <gtest/gtest.h>

#include "tests/support/fake_files.h"

namespace crosscheck::scheduler {
namespace {

std::optional<std::size_t> quota_with(const std::map<std::string, std::string>& texts) {
  tests::FakeFiles files;
  for (const auto& [path, text] : texts) {
    files.write(path, text);
  }
  return cpu_quota(files);
}

TEST(CpuQuota, IsRoundedUpToWholeProcessors) {
  EXPECT_EQ(
      quota_with({{"/proc/self/cgroup", "0::/\n"}, {"/sys/fs/cgroup/cpu.max", "150000 100000\n"}}),
      2);
  EXPECT_EQ(
      quota_with({{"/proc/self/cgroup", "0::/\n"}, {"/sys/fs/cgroup/cpu.max", "1000 100000\n"}}),
      1);
}

TEST(CpuQuota, IsTheLeastOnTheWayToTheRoot) {
  EXPECT_EQ(quota_with({{"/proc/self/cgroup", "0::/pod/job\n"},
                        {"/sys/fs/cgroup/pod/job/cpu.max", "800000 100000\n"},
                        {"/sys/fs/cgroup/pod/cpu.max", "300000 100000\n"},
                        {"/sys/fs/cgroup/cpu.max", "max 100000\n"}}),
            3);
}

TEST(CpuQuota, IsReadFromTheFirstVersionOfControlGroups) {
  EXPECT_EQ(quota_with({{"/proc/self/cgroup", "5:memory:/other\n4:cpu,cpuacct:/docker/abc\n"},
                        {"/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "400000\n"},
                        {"/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n"}}),
            4);
}

TEST(CpuQuota, IsAbsentIfThereIsNoneOrItMakesNoSense) {
  EXPECT_EQ(quota_with({}), std::nullopt);
  for (const char* text : {"max 100000\n", "-1 100000\n", "100000 0\n", "", "many"}) {
    EXPECT_EQ(quota_with({{"/proc/self/cgroup", "0::/\n"}, {"/sys/fs/cgroup/cpu.max", text}}),
              std::nullopt)
        << text;
  }
}

}  // namespace
}  // namespace crosscheck::scheduler
