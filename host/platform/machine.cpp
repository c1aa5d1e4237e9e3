#include "host/platform/machine.hpp"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <thread>

#include "host/common/numbers.hpp"
#include "host/common/text.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;

// Infinite if the file or the word is absent, or says "max" or -1.
double limit_in(const fs::path& file, int word = 0) {
  std::ifstream stream(file);
  std::string text;
  for (int i = 0; i <= word; ++i) {
    if (!(stream >> text)) return kInfinity;
  }
  const double value = to_number(text).value_or(0);
  return value > 0 ? value : kInfinity;
}

// A limit may be set on this process's control group or on any above it, in version 1 or 2.
template <class Read>
double least_in_cgroups(const fs::path& root, const std::string& controller, const Read& read) {
  double least = kInfinity;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const Names fields = split(line, ':');
    if (fields.size() < 3 ||
        (!fields[1].empty() && position(split(fields[1], ','), controller) < 0))
      continue;
    const fs::path mount = root / "sys/fs/cgroup" / (fields[1].empty() ? "" : controller);
    for (fs::path group = fs::path(fields[2]).relative_path();; group = group.parent_path()) {
      least = std::min(least, read(mount / group));
      if (group.empty()) break;
    }
  }
  return least;
}

double environment(const char* name) {
  const char* text = std::getenv(name);
  const double value = text == nullptr ? 0 : to_number(text).value_or(0);
  return value > 0 ? value : kInfinity;
}

}  // namespace

int installed_processors() { return static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN)); }

int available_threads(const fs::path& root) {
  cpu_set_t allowed;
  const double cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : std::thread::hardware_concurrency();
  const double quota = least_in_cgroups(root, "cpu", [](const fs::path& group) {
    const auto share = [](double time, double period) {
      return std::isinf(period) ? kInfinity : time / period;
    };
    return std::min(
        share(limit_in(group / "cpu.max"), limit_in(group / "cpu.max", 1)),
        share(limit_in(group / "cpu.cfs_quota_us"), limit_in(group / "cpu.cfs_period_us")));
  });
  return static_cast<int>(
      std::max(1.0, std::min({cores, std::ceil(quota), environment("SLURM_CPUS_PER_TASK")})));
}

double available_memory(const fs::path& root, int sharers) {
  const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  const double cgroup = least_in_cgroups(root, "memory", [](const fs::path& group) {
    return std::min(limit_in(group / "memory.max"), limit_in(group / "memory.limit_in_bytes"));
  });
  rlimit space{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &space);
  const double slurm =
      0x1p20 * std::min(environment("SLURM_MEM_PER_NODE"),
                        environment("SLURM_MEM_PER_CPU") * environment("SLURM_CPUS_ON_NODE"));
  return std::min(std::min({installed, cgroup, slurm}) / sharers,
                  static_cast<double>(space.rlim_cur));
}

}  // namespace shoal
