#include "host/platform/machine.hpp"
#include <sched.h>
#include "tests/support/program.hpp"

namespace shoal::test {
namespace {

TEST(Machine, ControlGroupsAndSlurmLimitThreadsAndMemory) {
  const Folder two, one;
  two.write("proc/self/cgroup", "0::/job/step\n");
  two.write("sys/fs/cgroup/job/memory.max", "300000000\n");
  two.write("sys/fs/cgroup/job/step/memory.max", "max\n");
  two.write("sys/fs/cgroup/job/step/cpu.max", "100000 100000\n");
  one.write("proc/self/cgroup", "5:cpu,cpuacct:/job\n4:memory:/job\n");
  one.write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "200000000\n");
  EXPECT_EQ(available_memory(two / ""), 3e8);
  EXPECT_EQ(available_memory(two / "", 3), 1e8);
  EXPECT_EQ(available_memory(one / ""), 2e8);
  EXPECT_EQ(available_threads(two / ""), 1);
  const std::string study = source_path("scenarios/snow-crab/study.toml");
  EXPECT_THAT(Child({"env", "SLURM_CPUS_PER_TASK=1", program(), "check", study}).wait().out,
              HasSubstr("with 1 thread."));
  EXPECT_THAT(Child({"taskset", "-c", std::to_string(sched_getcpu()), program(), "check", study})
                  .wait()
                  .out,
              HasSubstr("with 1 thread."));
}

}  // namespace
}  // namespace shoal::test
