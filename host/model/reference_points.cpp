#include "host/model/reference_points.hpp"

namespace shoal {
namespace {

// For an R0 of 1.
struct Points {
  double multiple = 0, f_msy = 0, ssb_msy = 0, msy = 0, unfished_ssb = 0;
  double f_target = 0, catch_target = 0;
  bool at_bound = false;
};

Points points_of(const Equilibrium& equilibrium, double most, std::optional<double> target_ssb) {
  const Equilibrium::Maximum best = equilibrium.maximum_yield(most);
  const Equilibrium::State at_msy = equilibrium.at(best.multiple);
  Points points{best.multiple, best.multiple * equilibrium.apical_f(), std::max(at_msy.ssb, 0.0),
                std::max(at_msy.yield, 0.0), equilibrium.at(0).ssb};
  points.at_bound = best.at_bound;
  if (target_ssb) {
    const double multiple = equilibrium.multiple_leaving(*target_ssb, most);
    points.f_target = multiple * equilibrium.apical_f();
    points.catch_target = std::max(equilibrium.at(multiple).yield, 0.0);
  }
  return points;
}

// Equation 8 of DFO Science Response 2023/037: the mean age of the unfished mature fish, in years.
double generation_time(const StockLife& life, int year, int seasons) {
  double alive = 1, mature = 0, age_sum = 0;
  for (std::size_t a = 0; a < life.ages.size(); ++a) {
    mature += alive * life.maturity[year][a];
    age_sum += alive * life.maturity[year][a] * life.ages[a];
    alive *= std::exp(-life.mortality[year][a]);
  }
  return age_sum / mature / seasons;
}

// The multiple of the pattern at which a gear that fishes this stock meets the cap on F.
double largest_multiple(Lane rows, const kernel::Model& model, const ModelSpec& spec, int stock) {
  double effort = 1e-100;
  for (int i = 0; i < model.fleets; ++i) {
    if (!spec.stocks[stock].occurs_in(model.fleet[i].area)) continue;
    for (int season = 0; season < model.seasons; ++season)
      effort = std::max(effort, rows[model.gear[model.fleet[i].gear].reference + season]);
  }
  return spec.max_f / effort;
}

bool varies(const kernel::Model& model, int s) {
  const kernel::StockModel& stock = model.stock[s];
  int strides = stock.mortality.stride + stock.spawning_weight.stride + stock.beta.stride;
  for (int i = 0; i < model.fleets; ++i) strides += model.fleet[i].landed[s].stride;
  return strides > 0;
}

}  // namespace

bool load_reference_points(Lane rows, const Layout& layout, const World& world, const Fit& fit,
                           int stock, const FishingPattern& pattern) {
  const ModelSpec& spec = world.spec;
  const kernel::Model& model = layout.model;
  const StockLife& life = world.stocks[stock];
  const ReferenceRows& series = layout.reference[stock];
  const double r0 = fit.r0[stock], most = largest_multiple(rows, model, spec, stock);
  const bool by_year = varies(model, stock) && !spec.reference_year;
  std::optional<Equilibrium> previous;
  Points points;
  double generation = 0;
  bool at_bound = false;
  for (int y = 0; y < model.years; ++y) {
    const int year = spec.reference_year ? *spec.reference_year - spec.time.first_year : y;
    const std::optional<double> target =
        spec.target_depletion ? std::optional(*spec.target_depletion * life.ssb0_per_r0(year))
                              : std::nullopt;
    if (y == 0 || by_year) {
      Equilibrium equilibrium(world, stock, year, pattern);
      if (equilibrium != previous) {
        points = points_of(equilibrium, most, target);
        generation = generation_time(life, year, model.seasons);
        previous = std::move(equilibrium);
      }
    }
    at_bound = at_bound || points.at_bound;
    rows[model.stock[stock].msy_effort.at(y)] = points.multiple;
    rows[model.stock[stock].f_msy + y] = points.f_msy;
    rows[series.ssb0 + y] = r0 * life.ssb0_per_r0(year);
    rows[series.ssb_msy + y] = r0 * points.ssb_msy;
    rows[series.msy + y] = r0 * points.msy;
    rows[series.dynamic_ssb_msy + y] =
        points.unfished_ssb > 0
            ? rows[series.dynamic_ssb0 + y] * points.ssb_msy / points.unfished_ssb
            : 0;
    rows[series.generation_time + y] = generation;
    if (!target) continue;
    rows[series.ssb_target + y] = r0 * *target;
    rows[series.f_target + y] = points.f_target;
    rows[series.catch_target + y] = r0 * points.catch_target;
  }
  return at_bound;
}

void load_reference_totals(Lane rows, const Layout& layout, const ModelSpec& spec) {
  if (layout.reference.size() < 2) return;
  std::vector members{&ReferenceRows::ssb0, &ReferenceRows::ssb_msy, &ReferenceRows::msy,
                      &ReferenceRows::dynamic_ssb0, &ReferenceRows::dynamic_ssb_msy};
  if (spec.target_depletion)
    members.insert(members.end(), {&ReferenceRows::ssb_target, &ReferenceRows::catch_target});
  for (const auto member : members) {
    for (const ReferenceRows& stock : layout.reference) {
      for (int y = 0; y < spec.time.years; ++y)
        rows[layout.total.*member + y] += rows[stock.*member + y];
    }
  }
}

}  // namespace shoal
