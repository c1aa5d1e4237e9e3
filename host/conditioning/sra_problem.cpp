#include "host/conditioning/sra_problem.hpp"

#include <unsupported/Eigen/AutoDiff>

namespace shoal::sra {
namespace {

template <class T>
Ogive<T> ogive_from(const Shape& shape, const T& position, const T& log_width,
                    const T& logit_tail) {
  using std::exp;
  return {shape.unit * position, shape.unit * (position + exp(log_width)),
          shape.count > 2 ? T(1.0 / (1.0 + exp(-logit_tail))) : T(shape.stated.tail)};
}

std::vector<double> amounts(const DrawnModel& drawn, int id) {
  const FleetSpec& fleet = drawn.spec.fleets[id];
  const Yearly drift = drawn.draws.path(fleet.catchability);
  std::vector<double> values;
  for (const auto& [year, seen] :
       (fleet.on_effort ? drawn.spec.data->effort : drawn.spec.data->catches)[id]) {
    if (drawn.spec.time.history().holds(year))
      values.push_back(seen.value * (fleet.on_effort ? drift[count_of(values)] : 1));
  }
  return values;
}

}  // namespace

Problem::Problem(const DrawnModel& sampled, int which, double multiple)
    : drawn(sampled),
      stock(which),
      whole(sampled.stocks[which]),
      life(whole.morphs[0]),
      f_msy(multiple),
      ages(sampled.spec.stocks[which].ages),
      years(sampled.spec.time.history_years),
      first_age(sampled.spec.stocks[which].first_age),
      sets(data_sets(sampled.spec)) {
  const ModelSpec& spec = drawn.spec;
  const auto add_shape = [&](int id) {
    if (id < 0 || shape_of(id) != kFixed) return;
    const Curve& curve = spec.selectivities[id].by_stock[stock];
    const Ogive<double> stated{drawn.draws.value(curve.low), drawn.draws.value(curve.high),
                               drawn.draws.value(curve.tail)};
    shapes.push_back({id, curve.estimated > 0 ? parameters : kFixed, curve.estimated, stated,
                      std::max(stated.high - stated.low, 1e-3),
                      drawn.selectivity[id][stock][0].times() > 1});
    parameters += curve.estimated;
  };
  bool has_catches = false;
  for (int id = 0; id < count_of(spec.fleets); ++id) {
    const FleetSpec& given = spec.fleets[id];
    if (spec.stock_of(given) != stock) continue;
    add_shape(given.selectivity);
    Fleet fleet{id,
                shape_of(given.selectivity),
                given.on_effort,
                amounts(drawn, id),
                drawn.draws.value(given.equilibrium_catch),
                drawn.draws.value(given.equilibrium_f)};
    if (fleet.equilibrium_catch > 0) fleet.log_equilibrium_f = parameters++;
    if (fleet.equilibrium_catch > 0 && anchor == kFixed) anchor = count_of(fleets);
    if (fleet.on_effort && sum(fleet.amount) > 0) fleet.log_catchability = parameters++;
    has_catches = has_catches || !spec.data->catches[id].empty() || fleet.equilibrium_catch > 0;
    fleets.push_back(std::move(fleet));
  }
  for (const IndexSpec& index : spec.indices) {
    if (spec.stock_of(index) == stock) add_shape(index.selectivity);
  }
  if (has_catches) scale = parameters++;
  first_deviation = parameters;
  first_deviation_year = spec.deviation_years.first - spec.time.first_year;
  if (whole.sigma_r > 1e-4)
    parameters += spec.deviation_years.last - spec.deviation_years.first + 1;
}

int Problem::shape_of(int id) const {
  const auto found = std::find_if(shapes.begin(), shapes.end(),
                                  [&](const Shape& shape) { return shape.id == id; });
  return found == shapes.end() ? kFixed : static_cast<int>(found - shapes.begin());
}

Ogive<double> Problem::ogive(const Shape& shape, const Vector& theta) const {
  return ogive_from(shape, theta[shape.first], theta[shape.first + 1],
                    theta[shape.first + shape.count - 1]);
}

void Problem::select(const Shape& shape, const Vector& theta, int year, Selected& selected) const {
  selected.first = shape.first;
  if (shape.first == kFixed) {
    selected.values = as_array(drawn.selectivity[shape.id][stock][0][year]);
    return;
  }
  using Dual = Eigen::AutoDiffScalar<Eigen::Vector3d>;
  const auto variable = [&](int k) {
    return Dual(theta[shape.first + std::min(k, shape.count - 1)], 3, k);
  };
  const Curve& curve = drawn.spec.selectivities[shape.id].by_stock[stock];
  std::vector<Dual> values =
      ogive_values(curve.form, ogive_from(shape, variable(0), variable(1), variable(2)),
                   drawn.positions(curve, stock, 0, {year, 0}), drawn.top(curve, stock, 0, year));
  for (int a = 0; a < ages && whole.ages[a] <= curve.zero_through; ++a) values[a] = Dual(0.0);
  const Dual peak = *std::max_element(values.begin(), values.end());
  selected.values.resize(ages);
  selected.slopes.resize(shape.count, ages);
  for (int a = 0; a < ages; ++a) {
    const Dual scaled = values[a] / peak;
    selected.values[a] = scaled.value();
    selected.slopes.col(a) = scaled.derivatives().head(shape.count);
  }
}

Vector Problem::stated_parameters() const {
  Vector theta = Vector::Zero(parameters);
  for (const Shape& shape : shapes) {
    if (shape.first == kFixed) continue;
    theta[shape.first] = shape.stated.low / shape.unit;
    const double tail = std::clamp(shape.stated.tail, 0.01, 0.9);
    if (shape.count > 2) theta[shape.first + 2] = std::log(tail / (1 - tail));
  }
  for (const Fleet& fleet : fleets) {
    if (fleet.log_catchability != kFixed)
      theta[fleet.log_catchability] =
          std::log(0.5 * drawn.adult_mortality(stock, 0) / mean(fleet.amount));
  }
  return theta;
}

}  // namespace shoal::sra
