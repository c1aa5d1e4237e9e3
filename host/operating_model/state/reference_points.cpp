#include "host/operating_model/state/reference_points.hpp"

#include <fmt/format.h>

#include "host/operating_model/state/equilibrium.hpp"

namespace shoal {
namespace {

using State = Equilibria::State;

double relative_gap(double value, double target) { return (target - value) / (target + value); }

Equilibria equilibria_of(Simulator& simulator, int stock) {
  const kernel::Model& model = simulator.layout().model;
  std::vector<FishingPattern> patterns(simulator.count());
  std::vector<double> most(simulator.count(), 1e6);
  for (int lane = 0; lane < simulator.count(); ++lane) {
    for (int i = 0; i < model.fleets; ++i) {
      for (int season = 0; season < model.seasons; ++season) {
        const int own = stock * model.seasons + season;
        const double f =
            patterns[lane].emplace_back(simulator.om(lane)[model.fleet[i].reference + own]);
        if (f > 0 && simulator.spec().stocks[stock].occurs_in(model.fleet[i].area))
          most[lane] = std::min(most[lane], simulator.om(lane)[model.fleet[i].ceiling + own] / f);
      }
    }
  }
  return {simulator, stock, patterns, most};
}

class StockPoints {
 public:
  StockPoints(Simulator& simulator, int stock, std::span<const Fit> fits,
              std::span<Findings> findings)
      : simulator_(simulator),
        spec_(simulator.spec()),
        stock_(stock),
        rows_(simulator.layout().reference[stock]),
        fits_(fits),
        findings_(findings),
        equilibria_(equilibria_of(simulator, stock)) {}

  void load() {
    for (int y = 0; y < spec_.time.years; ++y) {
      if (y > 0 && (spec_.time.reference_years || is_like_year_before(y))) {
        repeat_year_before(y);
      } else {
        find_points(y, spec_.time.reference_years ? kernel::kMeanYear : y);
      }
      for (int lane = 0; lane < simulator_.count(); ++lane) {
        const Lane rows = simulator_.om(lane);
        rows[rows_.dynamic_ssb_msy + y] = rows[rows_.dynamic_ssb0 + y] *
                                          rows[rows_.points.at(FPoint::kMsy).ssb + y] /
                                          rows[rows_.unfished_ssb + y];
      }
    }
    for (int lane = 0; lane < simulator_.count(); ++lane) flag_new_regime(lane);
  }

 private:
  bool is_like_year_before(int y) const {
    for (const YearlyRows& own : simulator_.layout().yearly_biology[stock_]) {
      for (int row = 0; row < own.count && y <= own.rows.last; ++row) {
        const double* now = &simulator_.om(0)[own.rows.at(y) + row];
        if (!std::equal(now, now + simulator_.count(), &simulator_.om(0)[own.rows.at(y - 1) + row]))
          return false;
      }
    }
    return true;
  }

  void repeat_year_before(int y) const {
    const auto repeat = [&](int series) {
      if (series != kernel::kNoRow)
        std::copy_n(&simulator_.om(0)[series + y - 1], simulator_.count(),
                    &simulator_.om(0)[series + y]);
    };
    for (const int series :
         {rows_.ssb0, rows_.unfished_ssb, rows_.generation_time, rows_.ssb_per_recruit})
      repeat(series);
    for (const auto& [point, own] : rows_.points) {
      for (const int series : {own.f, own.ssb, own.caught, own.multiple}) repeat(series);
    }
  }

  // Equation 8 of DFO Science Response 2023/037: the mean age of the unfished mature fish, in
  // years.
  double generation_time(int lane, int year) const {
    const kernel::Model& model = simulator_.layout().model;
    const kernel::StockModel& stock = model.stock[stock_];
    const StockLife& life = simulator_.drawn(lane).stocks[stock_];
    const int steps = stock.ages_yearly ? model.seasons : 1;  // in one age
    double mature = 0, age_sum = 0;
    for (int c = stock.cells.first; c < stock.cells.end && model.cells[c].spawns; ++c) {
      const MorphLife& morph = life.morphs[model.cells[c].morph];
      for (int a = 0; a < stock.ages; ++a) {
        // The plus group holds every later age, each smaller by one age's survival.
        const double later = stock.plus_group && a + 1 == stock.ages
                                 ? 1 / std::expm1(steps * morph.mortality[year][a])
                                 : 0;
        const double spawners =
            simulator_.scratch(lane)[model.cells[c].numbers + a] * morph.maturity[year][a];
        mature += spawners;
        age_sum += spawners * (life.ages[a] + later);
      }
    }
    return age_sum / mature * steps / model.seasons;
  }

  double target_ssb(int lane, int y) const {
    return *spec_.target_depletion *
           simulator_.om(
               lane)[(spec_.target_follows_biology ? rows_.unfished_ssb : rows_.ssb0) + y];
  }

  Equilibria::Gap gap_of(FPoint point, int y) {
    switch (point) {
      case FPoint::kMsy:
        if (spec_.msy_spr) return spr_gap(*spec_.msy_spr);
        return [](int /*lane*/, const State& here, const State& above) {
          return Equilibria::past_peak(here.yield, above.yield);
        };
      case FPoint::kMax:
        return [](int /*lane*/, const State& here, const State& above) {
          return Equilibria::past_peak(here.yield_per_recruit, above.yield_per_recruit);
        };
      case FPoint::kTarget:
        return [this, y](int lane, const State& here, const State& /*above*/) {
          return relative_gap(here.ssb, target_ssb(lane, y));
        };
      case FPoint::kSpr:
        return spr_gap(spec_.target_spr.value());
      case FPoint::kCrash:
        return [this](int lane, const State& here, const State& /*above*/) {
          return -here.recruits / (std::abs(here.recruits) + fits_[lane].r0[stock_]);
        };
      default:
        return f01_gap();
    }
  }

  Equilibria::Gap spr_gap(double share) {
    return [this, share](int lane, const State& here, const State& /*above*/) {
      return relative_gap(here.ssb_per_recruit, share * equilibria_.unfished(lane).ssb_per_recruit);
    };
  }

  // Yield per recruit rises at a tenth of its first slope. Slopes are by the pattern's multiple.
  Equilibria::Gap f01_gap() {
    constexpr double kTiny = 1e-8;
    return [first = equilibria_.at(std::vector(simulator_.count(), kTiny))](
               int lane, const State& here, const State& above) {
      const double slope =
          (above.yield_per_recruit - here.yield_per_recruit) / (above.multiple - here.multiple);
      return 0.1 - slope / (first[lane].yield_per_recruit / kTiny);
    };
  }

  void find_point(FPoint point, int y) {
    const PointRows& own = rows_.points.at(point);
    std::vector<Equilibria::Solution>& solutions =
        solutions_.try_emplace(point, simulator_.count()).first->second;
    const bool by_slope =
        (point == FPoint::kMsy && !spec_.msy_spr) || point == FPoint::kMax || point == FPoint::kF01;
    solutions = equilibria_.solve(gap_of(point, y),
                                  by_slope ? Equilibria::GapOf::kSlope : Equilibria::GapOf::kValue,
                                  solutions);
    std::vector<double> multiples;
    multiples.reserve(solutions.size());
    for (const Equilibria::Solution& solution : solutions) multiples.push_back(solution.multiple);
    const std::vector<State> states = equilibria_.at(multiples);
    for (int lane = 0; lane < simulator_.count(); ++lane) {
      const Lane rows = simulator_.om(lane);
      const bool exists =
          multiples[lane] > 0 && states[lane].f > 0 && equilibria_.unfished(lane).ssb > 0;
      rows[own.multiple + y] = exists ? multiples[lane] : 0;
      rows[own.f + y] = exists ? states[lane].f : kMissing;
      if (own.ssb != kernel::kNoRow) {
        rows[own.ssb + y] = point == FPoint::kTarget ? target_ssb(lane, y)
                            : exists                 ? states[lane].ssb
                                                     : kMissing;
        rows[own.caught + y] = exists ? states[lane].yield : kMissing;
      }
      if (equilibria_.unfished(lane).ssb > 0 && (!exists || solutions[lane].at_bound))
        flag(lane, point, exists);
    }
    if (point == FPoint::kMsy) flag_edge_of_collapse(multiples);
  }

  void warning(int lane, const std::string& text) const {
    add_once(
        findings_[lane].warnings,
        fmt::format(fmt::runtime(text),
                    spec_.stocks[stock_].name.empty() ? "the stock" : spec_.stocks[stock_].path));
  }

  void flag(int lane, FPoint point, bool exists) const {
    const std::string name = "f_" + point_names()[static_cast<int>(point)];
    if (exists && point == FPoint::kMsy) {
      findings_[lane].at_bound[stock_] = 1;
    } else if (exists) {
      warning(lane, name + " of {} is at the bound of its search (projection.max_f)");
    } else {
      warning(
          lane,
          point == FPoint::kTarget
              ? "In some years {} stays below ssb_target even unfished, so it has no f_target there"
              : "No fleet of the reference pattern lands {}, so it has no " + name);
    }
  }

  void flag_new_regime(int lane) const {
    const Lane rows = simulator_.om(lane);
    const int last = spec_.time.history_years - 1;
    for (int y = last + 1; y < spec_.time.years; ++y) {
      if (std::abs(rows[rows_.ssb0 + y] / rows[rows_.ssb0 + last] - 1) > 0.02)
        return warning(lane,
                       "ssb0 and the MSY points of {} follow r0_scale through the projection, so a "
                       "limit that is built on them moves with the regime, and the shortcut knows "
                       "of it at once, unless it has a regime_delay. To hold them, set "
                       "reference.year, or write ssb0[first - 1]");
    }
  }

  // On a curve with a corner, yield may rise right up to the F at which the stock collapses.
  void flag_edge_of_collapse(std::vector<double> multiples) {
    const kernel::StockRecruit& curve = simulator_.layout().model.stock[stock_].recruitment;
    if (!curve.flat_topped && !curve.depensatory) return;
    for (double& multiple : multiples) multiple *= 1.05;
    const std::vector<State> beyond = equilibria_.at(multiples);
    for (int lane = 0; lane < simulator_.count(); ++lane) {
      if (multiples[lane] > 0 && equilibria_.unfished(lane).ssb > 0 && !(beyond[lane].ssb > 0))
        warning(lane,
                "FMSY of {} is within 5% of Fcrash, the F that collapses it, so a rule that aims "
                "at FMSY with any error loses yield. Give the rule a lower F (f_msy in "
                "ices_advice, or f_msy_share), or set a proxy with reference.msy_spr");
    }
  }

  void find_points(int y, int year) {
    equilibria_.set_year(year);
    for (int lane = 0; lane < simulator_.count(); ++lane) {
      const Lane rows = simulator_.om(lane);
      const double unfished = equilibria_.unfished(lane).ssb;
      const double ssb0 = rows[rows_.ssb0 + y] =
          fits_[lane].r0[stock_] * simulator_.drawn(lane).stocks[stock_].curve.ssb0_per_r0(year);
      rows[rows_.unfished_ssb + y] = unfished > 0 ? unfished : kMissing;
      if (rows_.ssb_per_recruit != kernel::kNoRow)
        rows[rows_.ssb_per_recruit + y] = equilibria_.unfished(lane).ssb_per_recruit;
      rows[rows_.generation_time + y] = generation_time(lane, year);
      if (!(unfished > 0)) {
        warning(lane,
                "In some years {} cannot replace itself even unfished, so it has no MSY points "
                "there, and metrics that use them have no value. Set reference.year to hold the "
                "points at one year's biology");
      } else if (std::abs(unfished / ssb0 - 1) > 0.02) {
        warning(lane,
                spec_.target_depletion && !spec_.target_follows_biology
                    ? "ssb0 and ssb_target of {} stay at the first years' biology, while ssb_msy "
                      "and f_target follow later years'. unfished_ssb follows it too: set "
                      "reference.depletion_of = \"unfished_ssb\" to tie the target to that"
                    : "ssb0 of {} stays at the first years' biology, while ssb_msy and "
                      "unfished_ssb follow later years'");
      }
    }
    for (const FPoint point : spec_.points) find_point(point, y);
  }

  Simulator& simulator_;
  const ModelSpec& spec_;
  int stock_;
  const ReferenceRows& rows_;
  std::span<const Fit> fits_;
  std::span<Findings> findings_;
  Equilibria equilibria_;
  std::map<FPoint, std::vector<Equilibria::Solution>> solutions_;  // the latest, to start from
};

void add_to_totals(Lane rows, const ReferenceRows& total, const ReferenceRows& stock, int years) {
  const auto add = [&](int to, int from) {
    for (int y = 0; y < years && to != kernel::kNoRow; ++y) rows[to + y] += rows[from + y];
  };
  for (const auto member :
       {&ReferenceRows::ssb0, &ReferenceRows::dynamic_ssb0, &ReferenceRows::dynamic_ssb_msy,
        &ReferenceRows::unfished_ssb, &ReferenceRows::ssb_if_closed})
    add(total.*member, stock.*member);
  for (const auto& [point, own] : stock.points) {
    add(total.points.at(point).ssb, own.ssb);
    add(total.points.at(point).caught, own.caught);
  }
}

}  // namespace

void load_reference_points(Simulator& simulator, std::span<const Fit> fits,
                           std::span<Findings> findings) {
  const Layout& layout = simulator.layout();
  for (int s = 0; s < count_of(layout.reference); ++s) {
    StockPoints(simulator, s, fits, findings).load();
    for (int lane = 0; lane < simulator.count() && layout.reference.size() > 1; ++lane)
      add_to_totals(simulator.om(lane), layout.total, layout.reference[s], layout.model.years);
  }
}

}  // namespace shoal
