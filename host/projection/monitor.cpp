#include "host/projection/monitor.hpp"

#include <fmt/core.h>

#include "host/common/text.hpp"

namespace shoal {
namespace {

std::string as_rate(double per_second) {
  if (per_second >= 1e6) return fmt::format("{:.1f}M/s", per_second / 1e6);
  return per_second >= 1e4 ? fmt::format("{:.0f}k/s", per_second / 1e3)
                           : fmt::format("{:.0f}/s", per_second);
}

// Of a unit, which callers are given as a plural.
std::string singular(const std::string& things) {
  return things.ends_with("ies") ? things.substr(0, things.size() - 3) + "y"
         : things.ends_with('s') ? things.substr(0, things.size() - 1)
                                 : things;
}

}  // namespace

std::string describe(const Progress& progress) {
  const double rate = (progress.done - progress.resumed) / std::max(progress.seconds, 1e-6);
  const std::string size = with_commas(progress.total) + " " +
                           (progress.total == 1 ? singular(progress.unit) : progress.unit);
  if (progress.done >= progress.total) {
    return fmt::format("{} in {} ({}){}", size, as_duration(progress.seconds), as_rate(rate),
                       progress.resumed > 0
                           ? fmt::format(", {} of them resumed", with_commas(progress.resumed))
                           : "");
  }
  return fmt::format("{:.0f}% of {}{}", 100 * progress.done / progress.total, size,
                     rate == 0 ? ""
                               : fmt::format(", {}, {} left", as_rate(rate),
                                             as_duration((progress.total - progress.done) / rate)));
}

}  // namespace shoal
