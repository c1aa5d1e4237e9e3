// Exceptional circumstances as `shoal advise` prints and draws them.
#include <fmt/core.h>

#include "host/advice/advice.hpp"
#include "host/common/svg_figure.hpp"
#include "host/common/text_table.hpp"

namespace shoal {

std::string describe_circumstances(const std::vector<Circumstance>& checks, double level) {
  if (checks.empty())
    return "\nExceptional circumstances: there are no new observations in the projected years. "
           "Give them with --new-indices, --new-catch or --new-data.\n";
  std::vector<Names> rows{
      {"Procedure", "Series", "Year", "Observed", "Lower", "Median", "Upper", "Percentile", ""}};
  for (const Circumstance& check : checks) {
    rows.push_back({check.procedure, check.index, std::to_string(check.year),
                    as_figure(check.observed), as_figure(check.low), as_figure(check.median),
                    as_figure(check.high), fmt::format("{:.1f}", 100 * check.share_below),
                    check.exceptional() ? "OUTSIDE" : "inside"});
  }
  const auto outside = std::count_if(checks.begin(), checks.end(),
                                     [](const Circumstance& check) { return check.exceptional(); });
  return fmt::format(
      "\nExceptional circumstances, against the weighted reference set\nThe intervals allow for "
      "the number of years checked: together, each series' cover {:.4g}%.\n{}{}\n",
      100 * level, line_up(rows, 2),
      outside == 0 ? "Every observation is inside its interval: there is no sign of exceptional "
                     "circumstances."
                   : fmt::format("{} of {} are outside: exceptional circumstances may apply.",
                                 outside, checks.size()));
}

// One panel for each procedure and series. If there are many, those with a value outside come
// first.
std::string draw_circumstances(const std::vector<Circumstance>& checks) {
  constexpr int kMostPanels = 24;
  using Kind = Mark::Kind;
  std::vector<FigurePanel> panels;
  for (const Circumstance& check : checks) {
    const std::string title = check.index + ", under " + check.procedure;
    if (panels.empty() || panels.back().title != title)
      panels.push_back({title,
                        "Year",
                        check.index,
                        {{Kind::kBars, "#bcd4e6", "Projected interval", {}, {}},
                         {Kind::kDots, "#4a86b8", "Projected median", {}, {}},
                         {Kind::kDots, "#111", "Observed, inside", {}, {}},
                         {Kind::kDots, "#d55e00", "Observed, outside", {}, {}}}});
    std::vector<Mark>& marks = panels.back().marks;
    const auto add = [&](Mark& mark, double y) {
      mark.x.push_back(check.year), mark.y.push_back(y);
    };
    add(marks[0], check.low), marks[0].top.push_back(check.high);
    add(marks[1], check.median), add(marks[check.exceptional() ? 3 : 2], check.observed);
  }
  std::string title = "Exceptional circumstances: new observations against the projections";
  if (count_of(panels) > kMostPanels) {
    std::stable_partition(panels.begin(), panels.end(),
                          [](const FigurePanel& panel) { return !panel.marks[3].x.empty(); });
    title += fmt::format(" ({} of {} series)", kMostPanels, panels.size());
    panels.resize(kMostPanels);
  }
  return panels.empty() ? "" : svg_figure(title, panels);
}

}  // namespace shoal
