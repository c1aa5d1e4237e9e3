#include "host/conditioning/prescribed.hpp"

#include "host/model/block.hpp"
#include "host/model/recruitment.hpp"

namespace shoal {
namespace {

constexpr double kTolerance = 1e-7;  // on the log of the target
constexpr double kReach = 12;        // how far the log of the scale may move from its first guess

// The root of a rising function that is evaluated elsewhere: secant steps until it is bracketed,
// then the Illinois method.
class RootSearch {
 public:
  RootSearch(double start, double centre) : x_(start), centre_(centre) {}
  double x() const { return x_; }
  bool open() const { return open_; }
  bool failed() const { return failed_; }

  void report(double gap) {
    open_ = std::abs(gap) >= kTolerance;
    if (!open_) return;
    const int side = gap > 0 ? 1 : 0;
    const Point before = ends_[side];
    if (side == last_side_) ends_[1 - side].gap /= 2;
    ends_[side] = {x_, gap};
    last_side_ = side;
    if (!std::isnan(ends_[1 - side].x)) {
      x_ = ends_[0].x - ends_[0].gap * (ends_[1].x - ends_[0].x) / (ends_[1].gap - ends_[0].gap);
    } else {
      const double slope = std::isnan(before.x) ? 1 : (gap - before.gap) / (x_ - before.x);
      x_ -= std::clamp(1.1 * gap / std::max(slope, 1e-9), -1.0, 1.0);
    }
    failed_ = !(std::abs(x_ - centre_) <= kReach) || ++steps_ > 100;
    if (failed_) x_ = ends_[side].x;
    open_ = !failed_;
  }

 private:
  struct Point {
    double x = kMissing, gap = kMissing;
  };
  double x_, centre_;
  std::array<Point, 2> ends_;
  int last_side_ = -1, steps_ = 0;
  bool open_ = true, failed_ = false;
};

class Prescription {
 public:
  Prescription(const Layout& layout, const std::vector<World>& worlds, std::vector<Fit>& fits)
      : spec_(worlds[0].spec),
        model_(layout.history),
        worlds_(worlds),
        fits_(fits),
        block_(spec_, layout),
        count_(count_of(fits)) {
    block_.history().indices = 0;
    for (int i = 0; i < model_.fleets; ++i)
      block_.history().gear[i].history_is_f = spec_.fleets[i].on_effort;
    for (int lane = 0; lane < kernel::kBlock; ++lane)
      block_.load_biology(lane, worlds_[lane % count_]);
    for (int lane = 0; lane < count_; ++lane) prepare(worlds_[lane], fits_[lane]);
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
    }
  }

 private:
  void prepare(const World& world, Fit& fit) const {
    for (int s = 0; s < model_.stocks; ++s) {
      draw_past_deviations(world, s, fit);
      fit.r0[s] = world.stocks[s].r0.value_or(1);
    }
    for (int i = 0; i < model_.fleets; ++i) {
      fit.equilibrium_f[i] = world.draws.value(spec_.fleets[i].equilibrium_f);
      if (spec_.fleets[i].on_effort) fit.catchability[i] = 1;
    }
  }

  void load_fishing(int lane, const World& world, const Fit& fit) {
    for (int i = 0; i < model_.fleets; ++i) {
      const FleetSpec& fleet = spec_.fleets[i];
      const Yearly drift = world.draws.path(fleet.catchability);
      auto entry = (fleet.on_effort ? spec_.data->effort : spec_.data->catches)[i].begin();
      for (int y = 0; y < model_.history_years; ++y, ++entry) {
        const double yearly =
            entry->second.value *
            (fleet.on_effort ? fit.catchability[i] * drift[y] * model_.seasons : 1);
        for (int season = 0; season < model_.seasons; ++season)
          block_.deck(lane)[model_.gear[i].history + y * model_.seasons + season] =
              yearly * fleet.season_shares[season];
      }
    }
  }

  void run() {
    for (int lane = 0; lane < kernel::kBlock; ++lane) {
      const World& world = worlds_[lane % count_];
      const Fit& fit = fits_[lane % count_];
      block_.load_recruitment(lane, world, fit, 0);
      if (!block_.load_start(lane, world, fit))
        fits_[lane % count_].reject(FitStatus::kNoEquilibrium);
      load_fishing(lane, world, fit);
    }
    block_.run(block_.start_year(), model_.history_years);
  }

  bool capped(int lane) { return block_.deck(lane)[model_.events + kernel::kFAtCap] > 0; }

  void keep_f(int lane) {
    for (int i = 0; i < model_.fleets; ++i) {
      for (int y = block_.start_year(); y < model_.history_years; ++y) {
        for (int season = 0; season < model_.seasons; ++season) {
          fits_[lane].f[(i * model_.history_years + y) * model_.seasons + season] =
              block_.deck(lane)[model_.fleet[i].f + season * model_.years + y];
        }
      }
    }
  }

  // A stock's scale is log R0, or with effort minus log catchability: either way, more leaves more.
  void set_scale(int lane, int s, double scale) {
    if (!worlds_[lane].stocks[s].r0) fits_[lane].r0[s] = std::exp(scale);
    for (int i = 0; i < model_.fleets; ++i) {
      if (spec_.fleets[i].on_effort && spec_.stock_of(spec_.fleets[i]) == s)
        fits_[lane].catchability[i] = std::exp(-scale);
    }
  }

  double first_guess(int lane, int s) const {
    const World& world = worlds_[lane];
    const bool by_effort = world.stocks[s].r0.has_value();
    double total = 1e-9;
    for (int i = 0; i < model_.fleets; ++i) {
      if (!spec_.stocks[s].occurs_in(spec_.fleets[i].area) ||
          spec_.fleets[i].on_effort != by_effort)
        continue;
      for (const auto& [year, seen] : (by_effort ? spec_.data->effort : spec_.data->catches)[i])
        total += spec_.time.history().holds(year) ? seen.value : 0;
    }
    const double per_m = total / model_.history_years / world.adult_mortality(s, 0);
    const StockTarget& target = spec_.stocks[s].targets[0];
    if (by_effort) return std::log(per_m);
    return std::log((target.kind == StockTarget::Kind::kDepletion
                         ? 6 * per_m
                         : 2 * world.draws.value(target.value)) /
                    world.stocks[s].unfished_ssb_per_recruit);
  }

  double level(int lane, int s) {
    const StockTarget& target = spec_.stocks[s].targets[0];
    const kernel::StockSeries& series = model_.stock[s].series;
    double total = 0;
    for (int y = target.years.first - spec_.time.first_year;
         y <= target.years.last - spec_.time.first_year; ++y) {
      const double value = block_.deck(
          lane)[(target.kind == StockTarget::Kind::kMeanBiomass ? series.biomass : series.ssb) + y];
      total += target.kind == StockTarget::Kind::kDepletion
                   ? value / (fits_[lane].r0[s] * worlds_[lane].stocks[s].ssb0_per_r0(y))
                   : value;
    }
    return total / (target.years.last - target.years.first + 1);
  }

  // Returns, for each lane, whether the stock's scale had to move.
  std::vector<bool> reach_target(int s, std::vector<double>& scales) {
    std::vector<RootSearch> searches;
    searches.reserve(count_);
    for (int lane = 0; lane < count_; ++lane)
      searches.emplace_back(scales[lane], first_guess(lane, s));
    for (bool any_open = true; any_open;) {
      run();
      any_open = false;
      for (int lane = 0; lane < count_; ++lane) {
        if (!fits_[lane].kept() || !searches[lane].open()) continue;
        const double ratio =
            level(lane, s) / worlds_[lane].draws.value(spec_.stocks[s].targets[0].value);
        searches[lane].report(2 * (ratio - 1) / (ratio + 1));  // its log near the root, but bounded
        if (searches[lane].failed()) fits_[lane].reject(FitStatus::kUnreachable);
        set_scale(lane, s, searches[lane].x());
        any_open = any_open || searches[lane].open();
      }
    }
    std::vector<bool> moved(count_);
    for (int lane = 0; lane < count_; ++lane)
      moved[lane] = std::exchange(scales[lane], searches[lane].x()) != searches[lane].x();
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
    std::vector<int> settled(count_);  // solves in a row that left the lane as it was, plus one
    for (int turn = 0; turn < kMostSweeps * model_.stocks &&
                       *std::min_element(settled.begin(), settled.end()) < model_.stocks;
         ++turn) {
      const std::vector<bool> moved =
          reach_target(turn % model_.stocks, scales_[turn % model_.stocks]);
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
        if (block_.deck(lane)[model_.fleet[i].f + row] >= spec_.max_f) return true;
      }
    }
    return false;
  }

  double gap(int lane, int s) {
    return std::log(level(lane, s) / worlds_[lane].draws.value(spec_.stocks[s].targets[0].value));
  }
  bool is_met(int lane, int s) {
    return std::abs(gap(lane, s)) < 10 * kTolerance && !is_capped(lane, s);
  }

  void run_at(int s, const std::vector<int>& lanes, const std::vector<double>& scales) {
    for (const int lane : lanes) set_scale(lane, s, scales[lane]);
    run();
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
  const std::vector<World>& worlds_;
  std::vector<Fit>& fits_;
  Block block_;
  int count_;
  std::vector<std::vector<double>> scales_;  // [stock][lane]
};

}  // namespace

void condition_by_prescription(const Layout& layout, const std::vector<World>& worlds,
                               std::vector<Fit>& fits) {
  Prescription(layout, worlds, fits).solve();
}

}  // namespace shoal
