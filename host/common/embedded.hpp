// Text that the build puts inside the program (cmake/embed.cmake).
#pragma once

#include <map>
#include <string_view>

#include "shoal/frame.hpp"

namespace shoal {

// By name, such as "metric_sets/dfo.toml" or "page/page.html".
const std::map<std::string_view, std::string_view>& embedded_files();

// The files in a folder such as "starter/", by their names within it.
inline Files embedded_folder(std::string_view folder) {
  Files files;
  for (const auto& [name, text] : embedded_files()) {
    if (name.starts_with(folder)) files[std::string(name.substr(folder.size()))] = text;
  }
  return files;
}

std::string_view program_version();
// A digest of the sources that decide the numbers in a result.
std::string_view numerics_digest();

}  // namespace shoal
