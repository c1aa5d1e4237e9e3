#include "host/operating_model/state/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace shoal {
namespace {

void check_order(const DrawnModel& drawn, const Curve& curve, Names& warnings) {
  if (curve.male) check_order(drawn, *curve.male, warnings);
  if (!curve.is_ogive() || curve.estimated > 0) return;
  const Yearly low = drawn.draws.path(curve.low), high = drawn.draws.path(curve.high);
  for (int y = 0; y < (curve.varies() ? drawn.draws.time.years : 1); ++y) {
    if (low[y] < high[y]) continue;
    return add_once(warnings, fmt::format("{} is not below {}, which makes a knife edge. Draw them "
                                          "as rows of one table to keep their order",
                                          curve.low.name, curve.high.name));
  }
}

void check_biology(const DrawnModel& drawn, int s, Names& warnings) {
  const StockSpec& given = drawn.spec.stocks[s];
  const MorphLife& life = drawn.stocks[s].morphs[0];
  check_order(drawn, given.maturity, warnings);
  for (const FleetSpec& fleet : drawn.spec.fleets) {
    if (!fleet.retention.empty()) check_order(drawn, fleet.retention[s], warnings);
  }
  if (given.maturity.form == Curve::Form::kLogisticLength &&
      drawn.draws.value(given.maturity.low) >= 0.99 * life.longest[0]) {
    add_once(warnings, given.maturity.low.name + " is above 0.99 linf, and is lowered to that");
  }
}

void check_estimate(const DrawnModel& drawn, const EstimatedShape& shape,
                    const Ogive<double>& ogive, Names& warnings) {
  const Selectivity& selectivity = drawn.spec.selectivities[shape.id];
  const Curve& curve = shape.curve(drawn.spec);
  const int s = shape.stock;
  const std::span<const double> positions = drawn.positions(curve, s, 0, {});
  const auto warning = [&](const std::string& what) {
    add_once(warnings,
             fmt::format(
                 "{}.selectivity is estimated {}. The data do not settle it: state it, or add data",
                 selectivity.owner, what));
  };
  if (ogive.high > drawn.top(curve, s, 0, 0))
    warning(curve.uses_length() ? "to be full only beyond linf"
                                : "to be full only beyond the oldest age");
  if (ogive.high < positions.front()) warning("to be full before the youngest age");
  if (std::none_of(positions.begin(), positions.end(),
                   [&](double at) { return at > 2 * ogive.low - ogive.high && at < ogive.high; }) &&
      ogive.high >= positions.front())
    warning("as a knife edge between two ages");
  if (curve.estimated > 2 && ogive.tail < 1e-3) warning("with its dome's tail at a bound");
  if (curve.estimated > 2 && ogive.tail == 1)
    add_once(warnings,
             selectivity.owner + ".selectivity has a flat top, since the data show no dome");
}

}  // namespace

void add_warnings(const DrawnModel& drawn, const Fit& fit, Names& warnings) {
  for (const std::string& warning : drawn.warnings) add_once(warnings, warning);
  for (const Parameter& parameter : drawn.spec.parameters) {
    if (drawn.draws.is_held_in_range(parameter))
      add_once(warnings, fmt::format("{} must be {}, and its trend or noise is cut off there",
                                     parameter.name, parameter.range.describe()));
  }
  const int stocks = count_of(drawn.stocks);
  for (int s = 0; s < stocks && !drawn.spec.stocks[s].pooled; ++s) {
    check_biology(drawn, s, warnings);
    for (const Selectivity& selectivity : drawn.spec.selectivities)
      check_order(drawn, selectivity.by_stock[s], warnings);
  }
  for (const EstimatedShape& shape : estimated_shapes(drawn.spec)) {
    if (!std::isnan(fit.ogive(shape.place).low))
      check_estimate(drawn, shape, fit.ogive(shape.place), warnings);
  }
}

}  // namespace shoal
