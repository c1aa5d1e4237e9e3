// Text that the build puts inside the program (cmake/embed.cmake).
#pragma once

#include <map>
#include <string_view>

namespace shoal {

// By name, such as "metric_sets/dfo.toml" or "page/page.html".
const std::map<std::string_view, std::string_view>& embedded_files();

std::string_view program_version();
// A digest of the sources that decide the numbers in a result.
std::string_view numerics_digest();

}  // namespace shoal
