#include "host/conditioning/prescribed.hpp"

#include "host/common/root_search.hpp"
#include "host/operating_model/state/recruitment.hpp"
#include "host/operating_model/state/simulator.hpp"

namespace shoal {
namespace {

constexpr double kTolerance = 1e-7;  // on the log of the target
constexpr double kReach = 12;        // how far the log of the scale may move from its first guess

using Lanes = Simulator::Lanes;

// Whether two stocks are caught in one area.
bool stocks_mix(const ModelSpec& spec) {
  return std::ranges::any_of(spec.fleets, [&](const FleetSpec& fleet) {
    return std::ranges::count_if(spec.stocks, [&](const StockSpec& stock) {
             return stock.occurs_in(fleet.area);
           }) > 1;
  });
}

class DepletionSolver {
 public:
  DepletionSolver(Simulator& simulator, std::vector<Fit>& fits)
      : spec_(simulator.spec()),
        model_(simulator.layout().history),
        fits_(fits),
        simulator_(simulator),
        count_(count_of(fits)) {
    simulator_.history().indices = 0;
    for (int i = 0; i < model_.fleets; ++i)
      simulator_.history().fleet[i].history_is_f = spec_.fleets[i].on_effort;
    for (int lane = 0; lane < count_; ++lane) prepare(simulator_.drawn(lane), fits_[lane]);
  }

  void solve() {
    if (spec_.method == ModelSpec::Method::kDepletion) reach_targets();
    run();
    if (spec_.method == ModelSpec::Method::kDepletion) search_widely();
    for (int lane = 0; lane < count_; ++lane) {
      if (capped(lane))
        fits_[lane].reject(spec_.method == ModelSpec::Method::kGiven ? FitStatus::kFAtCap
                                                                     : FitStatus::kUnreachable);
      if (!spec_.stocks[0].pooled) keep_f(lane);
      for (int s = 0; s < model_.stocks; ++s) keep_deviations(lane, s);
    }
  }

 private:
  void prepare(const DrawnModel& drawn, Fit& fit) const {
    for (int s = 0; s < model_.stocks; ++s) {
      draw_past_deviations(drawn, s, fit);
      fit.r0[s] = drawn.stocks[s].curve.r0().value_or(1);
    }
    for (int i = 0; i < model_.fleets; ++i) {
      fit.equilibrium_f[i] = drawn.draws.value(spec_.fleets[i].equilibrium_f);
      if (spec_.fleets[i].on_effort) fit.catchability[i] = 1;
    }
  }

  void load_fishing(int lane, const DrawnModel& drawn, const Fit& fit) {
    for (int i = 0; i < model_.fleets; ++i) {
      const FleetSpec& fleet = spec_.fleets[i];
      const Yearly drift = drawn.draws.path(fleet.catchability);
      auto entry = spec_.fishing_of(i).begin();
      for (int y = 0; y < model_.history_years; ++y, ++entry) {
        for (int season = 0; season < model_.seasons; ++season) {
          simulator_.om(lane)[model_.fleet[i].history + y * model_.seasons + season] =
              spec_.fishing_in(i, entry->second, season) *
              (fleet.on_effort ? fit.catchability[i] * drift[y] : 1);
        }
      }
    }
  }

  void run(Lanes lanes = Lanes().set()) {
    simulator_.run_only(lanes);
    for (int lane = 0; lane < count_; ++lane) {
      if (!lanes[lane]) continue;
      simulator_.load_recruitment(lane, fits_[lane], 0);
      load_fishing(lane, simulator_.drawn(lane), fits_[lane]);
    }
    for (const int lane : simulator_.load_start(fits_)) {
      if (lanes[lane]) fits_[lane].reject(FitStatus::kNoEquilibrium);
    }
    simulator_.run_history();
  }

  // Stated recruits imply deviations, which dynamic B0 and the future's autocorrelation need.
  void keep_deviations(int lane, int s) {
    const kernel::StockModel& stock = model_.stock[s];
    const Lane rows = simulator_.om(lane);
    for (int y = simulator_.start_year();
         y < model_.history_years && stock.recruitment.stated != kernel::kNoRow; ++y) {
      const double ratio = rows[stock.series.recruits + y] / rows[stock.curve_recruits + y] /
                           simulator_.drawn(lane).named_multiplier(s, y);
      if (!std::isnan(rows[stock.recruitment.stated + y]) && std::isfinite(ratio))
        fits_[lane].deviations[s * model_.history_years + y] = std::log(std::max(ratio, 1e-12));
    }
  }

  bool capped(int lane) { return simulator_.om(lane)[model_.events + kernel::kFAtCap] > 0; }

  void keep_f(int lane) {
    for (int i = 0; i < model_.fleets; ++i) {
      for (int y = simulator_.start_year(); y < model_.history_years; ++y) {
        for (int season = 0; season < model_.seasons; ++season) {
          fits_[lane].f[(i * model_.history_years + y) * model_.seasons + season] =
              simulator_.om(lane)[model_.fleet[i].f + season * model_.years + y];
        }
      }
    }
  }

  // A stock's scale is log R0, or with effort minus log catchability: either way, more leaves more.
  void set_scale(int lane, int s, double scale) {
    if (!simulator_.drawn(lane).stocks[s].curve.r0()) fits_[lane].r0[s] = std::exp(scale);
    for (int i = 0; i < model_.fleets; ++i) {
      if (spec_.fleets[i].on_effort && !spec_.fleets[i].states_f &&
          spec_.stock_of(spec_.fleets[i]) == s)
        fits_[lane].catchability[i] = std::exp(-scale);
    }
  }

  double first_guess(int lane, int s) const {
    const DrawnModel& drawn = simulator_.drawn(lane);
    const bool by_effort = drawn.stocks[s].curve.r0().has_value();
    double total = 1e-9;
    for (int i = 0; i < model_.fleets; ++i) {
      if (!spec_.stocks[s].occurs_in(spec_.fleets[i].area) ||
          spec_.fleets[i].on_effort != by_effort || spec_.fleets[i].states_f)
        continue;
      for (const auto& [year, seen] : spec_.fishing_of(i))
        total += spec_.time.history().holds(year) ? seen.value : 0;
    }
    const double per_m = total / model_.history_years / drawn.adult_mortality(s, 0);
    const StockTarget& target = spec_.stocks[s].targets[0];
    if (by_effort) return std::log(per_m);
    return std::log((target.kind == StockTarget::Kind::kDepletion
                         ? 6 * per_m
                         : 2 * drawn.draws.value(target.value)) /
                    drawn.stocks[s].curve.ssb_per_recruit());
  }

  double level(int lane, int s) {
    const StockTarget& target = spec_.stocks[s].targets[0];
    const kernel::StockSeries& series = model_.stock[s].series;
    double total = 0;
    for (int y = target.years.first - spec_.time.first_year;
         y <= target.years.last - spec_.time.first_year; ++y) {
      const double value = simulator_.om(
          lane)[(target.kind == StockTarget::Kind::kMeanBiomass ? series.biomass : series.ssb) + y];
      total +=
          target.kind == StockTarget::Kind::kDepletion
              ? value / (fits_[lane].r0[s] * simulator_.drawn(lane).stocks[s].curve.ssb0_per_r0(y))
              : value;
    }
    return total / (target.years.last - target.years.first + 1);
  }

  struct Search {
    int stock, lane;
    RootSearch root;
  };

  // Takes in the latest run, and sets the scale for the next. False when it is over.
  bool advance(Search& search) {
    auto& [s, lane, root] = search;
    if (!root.open() || fits_[lane].status == FitStatus::kNoEquilibrium) return false;
    const double ratio =
        level(lane, s) / simulator_.drawn(lane).draws.value(spec_.stocks[s].targets[0].value);
    root.report(2 * (ratio - 1) / (ratio + 1));  // its log near the root, but bounded
    if (root.failed()) fits_[lane].reject(FitStatus::kUnreachable);
    set_scale(lane, s, root.x());
    return root.open();
  }

  // Solves stocks that do not mix, and returns the lanes in which a scale had to move.
  Lanes reach_targets(kernel::Span stocks) {
    std::vector<Search> searches;
    Lanes open, moved;
    for (int lane = 0; lane < count_; ++lane) {
      open[lane] = fits_[lane].kept();
      for (int s = stocks.first; s < stocks.end && open[lane]; ++s)
        searches.push_back({s,
                            lane,
                            {scales_[s][lane], first_guess(lane, s) - kReach,
                             first_guess(lane, s) + kReach, kTolerance}});
    }
    while (open.any()) {
      run(std::exchange(open, {}));
      for (Search& search : searches) {
        if (advance(search)) open.set(search.lane);
      }
    }
    for (const auto& [s, lane, root] : searches) {
      if (std::exchange(scales_[s][lane], root.x()) != root.x()) moved.set(lane);
    }
    return moved;
  }

  // Stocks that mix share their catches, so they are solved in turn until none moves.
  void reach_targets() {
    constexpr int kMostSweeps = 40;
    scales_.assign(model_.stocks, std::vector<double>(count_));
    for (int s = 0; s < model_.stocks; ++s) {
      for (int lane = 0; lane < count_; ++lane)
        set_scale(lane, s, scales_[s][lane] = first_guess(lane, s));
    }
    if (!stocks_mix(spec_)) return static_cast<void>(reach_targets({0, model_.stocks}));
    std::vector<int> settled(count_);  // solves in a row that left the lane as it was, plus one
    for (int turn = 0; turn < kMostSweeps * model_.stocks &&
                       *std::min_element(settled.begin(), settled.end()) < model_.stocks;
         ++turn) {
      const Lanes moved = reach_targets({turn % model_.stocks, turn % model_.stocks + 1});
      for (int lane = 0; lane < count_; ++lane) settled[lane] = moved[lane] ? 1 : settled[lane] + 1;
    }
    for (int lane = 0; lane < count_; ++lane) {
      if (settled[lane] < model_.stocks) fits_[lane].reject(FitStatus::kNoConvergence);
    }
  }

  bool is_capped(int lane, int s) {
    for (int i = 0; i < model_.fleets; ++i) {
      for (int row = 0;
           row < model_.seasons * model_.years && spec_.stocks[s].occurs_in(spec_.fleets[i].area);
           ++row) {
        if (simulator_.om(lane)[model_.fleet[i].f + row] >= spec_.max_f) return true;
      }
    }
    return false;
  }

  double gap(int lane, int s) {
    return std::log(level(lane, s) /
                    simulator_.drawn(lane).draws.value(spec_.stocks[s].targets[0].value));
  }
  bool is_met(int lane, int s) {
    return std::abs(gap(lane, s)) < 10 * kTolerance && !is_capped(lane, s);
  }

  void run_at(int s, const std::vector<int>& lanes, const std::vector<double>& scales) {
    Lanes chosen;
    for (const int lane : lanes) {
      set_scale(lane, s, scales[lane]);
      chosen.set(lane);
    }
    run(chosen);
  }

  // Moves each lane's `from` toward its `to` for as long as `holds(lane)` does.
  template <class Holds>
  void bisect(int s, const std::vector<int>& lanes, std::vector<double>& from,
              std::vector<double> to, int halvings, const Holds& holds) {
    std::vector<double> middle(count_);
    for (int i = 0; i < halvings; ++i) {
      for (const int lane : lanes) middle[lane] = 0.5 * (from[lane] + to[lane]);
      run_at(s, lanes, middle);
      for (const int lane : lanes) (holds(lane) ? from : to)[lane] = middle[lane];
    }
  }

  // The level need not rise with the scale: a Ricker stock can end above its unfished size. So this
  // walks from the largest scale down to the smallest that keeps F under its cap, notes what is
  // attainable, and closes in on the first crossing.
  void scan(int s, const std::vector<int>& lanes) {
    constexpr int kPoints = 24;
    std::vector<double> top(count_), bottom(count_), at(count_), before(count_), side(count_);
    for (const int lane : lanes) {
      top[lane] = first_guess(lane, s) + kReach;
      bottom[lane] = top[lane] - 2 * kReach;
      fits_[lane].least[s] = fits_[lane].most[s] = kMissing;
    }
    std::vector<double> edge = top;
    bisect(s, lanes, edge, bottom, 15, [&](int lane) { return !is_capped(lane, s); });
    std::vector<int> crossed;
    for (int point = kPoints; point >= 0; --point) {
      for (const int lane : lanes)
        at[lane] = std::lerp(edge[lane], top[lane], std::pow(1.0 * point / kPoints, 3));
      run_at(s, lanes, at);
      for (const int lane : lanes) {
        fits_[lane].least[s] = std::fmin(fits_[lane].least[s], level(lane, s));
        fits_[lane].most[s] = std::fmax(fits_[lane].most[s], level(lane, s));
        if (std::count(crossed.begin(), crossed.end(), lane) > 0) continue;
        if (point == kPoints) side[lane] = gap(lane, s);
        if (gap(lane, s) * side[lane] <= 0) crossed.push_back(lane);
        (gap(lane, s) * side[lane] > 0 ? before : bottom)[lane] = at[lane];
      }
    }
    if (!crossed.empty())
      bisect(s, crossed, before, bottom, 28,
             [&](int lane) { return gap(lane, s) * side[lane] > 0; });
    for (const int lane : crossed) {
      scales_[s][lane] = before[lane];
      fits_[lane].least[s] = fits_[lane].most[s] = kMissing;
    }
    run_at(s, lanes, scales_[s]);
  }

  // For the lanes that the quick search left short of a target.
  void search_widely() {
    const auto unmet = [&](int s) {
      std::vector<int> lanes;
      for (int lane = 0; lane < count_; ++lane) {
        const Fit& fit = fits_[lane];
        const bool unreachable = std::any_of(fit.least.begin(), fit.least.end(),
                                             [](double least) { return !std::isnan(least); });
        if ((!fit.kept() || capped(lane)) && fit.status != FitStatus::kNoEquilibrium &&
            !unreachable && !is_met(lane, s))
          lanes.push_back(lane);
      }
      return lanes;
    };
    for (int turn = 0; turn < (model_.stocks == 1 ? 1 : 8 * model_.stocks); ++turn) {
      if (const std::vector<int> lanes = unmet(turn % model_.stocks); !lanes.empty())
        scan(turn % model_.stocks, lanes);
    }
    for (int lane = 0; lane < count_; ++lane) {
      bool met = fits_[lane].status != FitStatus::kNoEquilibrium;
      for (int s = 0; s < model_.stocks; ++s) met = met && is_met(lane, s);
      if (met) fits_[lane].status = FitStatus::kKept;
    }
  }

  const ModelSpec& spec_;
  const kernel::Model& model_;

  std::vector<Fit>& fits_;
  Simulator& simulator_;
  int count_;
  std::vector<std::vector<double>> scales_;  // [stock][lane]
};

}  // namespace

void condition_without_fitting(Simulator& simulator, std::vector<Fit>& fits) {
  DepletionSolver(simulator, fits).solve();
}

}  // namespace shoal
