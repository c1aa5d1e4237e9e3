// What this process may use of its machine, as a scheduler or a container has limited it.
#pragma once

#include <filesystem>

namespace shoal {

// The processors that are on line, whether or not this process may use them.
int installed_processors();

// `root` stands for / so that the limits can be read from a copy of /proc and /sys.
int available_threads(const std::filesystem::path& root = "/");
// `sharers` is how many ranks of the job are on this machine.
double available_memory(const std::filesystem::path& root = "/", int sharers = 1);

}  // namespace shoal
