#include "host/model/reference_points.hpp"

#include <fmt/format.h>

namespace shoal {
namespace {

// For an R0 of 1. A point that does not exist is missing.
struct Points {
  double multiple = 0;
  double f_msy = kMissing, ssb_msy = kMissing, msy = kMissing, unfished_ssb = kMissing;
  double ssb_target = kMissing, f_target = kMissing, catch_target = kMissing;
  bool at_bound = false, target_at_bound = false;
};

Points points_of(const ModelSpec& spec, const Equilibrium& equilibrium, double most, double ssb0) {
  Points points;
  if (const double unfished = equilibrium.at(0).ssb; unfished > 0) points.unfished_ssb = unfished;
  points.ssb_target = spec.target_depletion.value_or(kMissing) *
                      (spec.target_follows_biology ? points.unfished_ssb : ssb0);
  if (std::isnan(points.unfished_ssb) || equilibrium.apical_f() == 0) return points;
  if (const Equilibrium::Maximum best = equilibrium.maximum_yield(most); best.multiple > 0) {
    const Equilibrium::State at_msy = equilibrium.at(best.multiple);
    points.multiple = best.multiple;
    points.f_msy = best.multiple * equilibrium.apical_f();
    points.ssb_msy = at_msy.ssb;
    points.msy = at_msy.yield;
    points.at_bound = best.at_bound;
  }
  if (points.ssb_target <= points.unfished_ssb) {
    const double multiple = equilibrium.multiple_leaving(points.ssb_target, most);
    points.f_target = multiple * equilibrium.apical_f();
    points.catch_target = equilibrium.at(multiple).yield;
    points.target_at_bound = multiple == most;
  }
  return points;
}

void add_cautions(const ModelSpec& spec, const std::string& stock, const Points& points,
                  double ssb0, Names& cautions) {
  const auto caution = [&](const char* text) {
    add_once(cautions, fmt::format(fmt::runtime(text), stock));
  };
  if (std::isnan(points.unfished_ssb)) {
    caution(
        "In some years {} cannot replace itself even unfished, so it has no MSY points there, and "
        "metrics that use them have no value. Set reference.year to hold the points at one year's "
        "biology");
  } else if (std::isnan(points.msy)) {
    caution("No fleet lands {}, so it has no MSY points");
  } else if (spec.target_depletion && std::isnan(points.f_target)) {
    caution("In some years {} stays below ssb_target even unfished, so it has no f_target there");
  }
  if (points.target_at_bound)
    caution("f_target of {} is at the bound of its search (projection.max_f)");
  if (std::abs(points.unfished_ssb / ssb0 - 1) > 0.02) {
    caution(spec.target_depletion && !spec.target_follows_biology
                ? "ssb0 and ssb_target of {} stay at the first years' biology, while ssb_msy and "
                  "f_target follow each year's. unfished_ssb follows it too: set "
                  "reference.depletion_of = \"unfished_ssb\" to tie the target to that"
                : "ssb0 of {} stays at the first years' biology, while ssb_msy and unfished_ssb "
                  "follow each year's");
  }
}

// Equation 8 of DFO Science Response 2023/037: the mean age of the unfished mature fish, in years.
double generation_time(const StockLife& life, int year, int seasons) {
  double alive = 1, mature = 0, age_sum = 0;
  for (std::size_t a = 0; a < life.ages.size(); ++a) {
    // The plus group holds every later age, each smaller by one step's survival.
    const double survival = std::exp(-life.mortality[year][a]);
    const double later = a + 1 == life.ages.size() ? survival / (1 - survival) : 0;
    const double spawners = alive * (1 + later) * life.maturity[year][a];
    mature += spawners;
    age_sum += spawners * (life.ages[a] + later);
    alive *= survival;
  }
  return age_sum / mature / seasons;
}

// The multiple of the pattern at which a gear that fishes this stock meets the cap on F.
double largest_multiple(Lane rows, const kernel::Model& model, const ModelSpec& spec, int stock,
                        const FishingPattern& pattern) {
  double effort = 1e-100;
  for (int i = 0; i < model.fleets; ++i) {
    if (!spec.stocks[stock].occurs_in(model.fleet[i].area)) continue;
    for (int season = 0; season < model.seasons; ++season)
      effort = std::max(
          {effort,
           pattern[i * model.seasons + season] * (rows[model.fleet[i].ratio + season] == 0 ? 1 : 0),
           rows[model.gear[model.fleet[i].gear].reference + stock * model.seasons + season]});
  }
  return spec.max_f / effort;
}

}  // namespace

bool load_reference_points(Lane rows, const Layout& layout, const World& world, const Fit& fit,
                           int stock, const FishingPattern& pattern, Names& cautions) {
  const ModelSpec& spec = world.spec;
  const kernel::Model& model = layout.model;
  const StockLife& life = world.stocks[stock];
  const ReferenceRows& series = layout.reference[stock];
  const double r0 = fit.r0[stock], most = largest_multiple(rows, model, spec, stock, pattern);
  const bool by_year = layout.biology_varies && !spec.reference_year;
  std::optional<Equilibrium> previous;
  Points points;
  double generation = 0;
  bool at_bound = false;
  for (int y = 0; y < model.years; ++y) {
    const int year = spec.reference_year ? *spec.reference_year - spec.time.first_year : y;

    if (y == 0 || by_year) {
      Equilibrium equilibrium(world, stock, year, pattern);
      if (equilibrium != previous) {
        points = points_of(spec, equilibrium, most, life.ssb0_per_r0(year));
        add_cautions(spec, spec.stocks[stock].name.empty() ? "the stock" : spec.stocks[stock].path,
                     points, life.ssb0_per_r0(year), cautions);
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
    rows[series.unfished_ssb + y] = r0 * points.unfished_ssb;
    rows[series.dynamic_ssb_msy + y] =
        rows[series.dynamic_ssb0 + y] * points.ssb_msy / points.unfished_ssb;
    rows[series.generation_time + y] = generation;
    if (!spec.target_depletion) continue;
    rows[series.ssb_target + y] = r0 * points.ssb_target;
    rows[series.f_target + y] = points.f_target;
    rows[series.catch_target + y] = r0 * points.catch_target;
  }
  return at_bound;
}

void load_reference_totals(Lane rows, const Layout& layout, const ModelSpec& spec) {
  if (layout.reference.size() < 2) return;
  std::vector members{
      &ReferenceRows::ssb0,         &ReferenceRows::ssb_msy,         &ReferenceRows::msy,
      &ReferenceRows::dynamic_ssb0, &ReferenceRows::dynamic_ssb_msy, &ReferenceRows::unfished_ssb};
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
