// A likelihood may have several modes. They are found from afar for a model's first draws, and
// every other draw starts from each of those.
#include "host/conditioning/sra.hpp"

#include <algorithm>
#include <list>
#include <mutex>

#include "host/conditioning/autodiff/search.hpp"
#include "host/conditioning/sra_model.hpp"
#include "host/operating_model/state/indices.hpp"

namespace shoal {
namespace sra {
namespace {

constexpr int kPilotDraws = 2;
constexpr double kSameMode = 0.3;     // in any parameter
constexpr double kHopelessMode = 25;  // so much worse than the best
constexpr double kTrueDome = 1.92;    // the gain in log likelihood that 5% of flat tops would show

// F over M, and the depletion at an equilibrium catch.
constexpr std::array<std::pair<double, double>, 3> kStarts{{{0.3, 0.7}, {1.5, 0.3}, {4, 0.08}}};

struct Mode {
  Vector theta;
  double first_depletion = 1;
};

// What the first draws found for one group of stocks.
struct Pilot {
  std::vector<Mode> modes;
  std::shared_ptr<const Schedule> schedule;
  // The first draw's. If the next has the same tape, most likely all do.
  std::string digest;
  Optimum optimum;
  bool repeats = false;
  std::optional<Uncertainty> uncertainty;
};

Optimum judge(SraModel& sra_model, Point point) {
  Optimum optimum = finish(sra_model.objective(), std::move(point));
  if (!std::isfinite(sra_model.objective().evaluate(optimum.point.theta))) return optimum;
  if (sra_model.is_unbounded()) optimum.status = FitStatus::kHessian;
  if (sra_model.is_capped()) optimum.status = FitStatus::kFAtCap;
  return optimum;
}

// A plateau is not preferred to an optimum for a trifle.
bool is_better(const Optimum& a, const Optimum& b) {
  const auto score = [](const Optimum& one) {
    return one.point.value + (one.status == FitStatus::kKept ? 0 : 0.01);
  };
  return score(a) < score(b);
}

// Searches from light, moderate and heavy fishing. An equilibrium catch has a mode on each side of
// FMSY. It returns the optima that are not yet `known`, the best first.
std::vector<Optimum> explore(SraModel& sra_model, std::vector<Optimum> known = {}) {
  std::erase_if(known, [](const Optimum& one) { return one.status != FitStatus::kKept; });
  const std::ptrdiff_t earlier = std::ssize(known);
  for (const auto& [f_over_m, depletion] : kStarts) {
    const Point* best =
        known.empty() ? nullptr : &std::ranges::min_element(known, is_better)->point;
    const Point point = approach(sra_model.objective(), sra_model.guess(f_over_m, depletion), best);
    const auto is_there = [&](const Optimum& other) {
      return (other.point.theta - point.theta).lpNorm<Eigen::Infinity>() < kSameMode;
    };
    if (std::ranges::none_of(known, is_there)) known.push_back(judge(sra_model, point));
  }
  std::vector<Optimum> found(known.begin() + earlier, known.end());
  std::ranges::stable_sort(found, is_better);
  return found;
}

Point start_from(SraModel& sra_model, const Mode& mode, const Point* known) {
  Vector theta = mode.theta;
  if (theta.size() != sra_model.objective().parameters()) return {};
  sra_model.deplete_to(mode.first_depletion, theta, 0.2);
  return descend(sra_model.objective(), std::move(theta), known);
}

// A descent that ends elsewhere and close behind the best may yet pass it.
bool may_dominate(const Point& point, const Point& best) {
  return point.value < best.value + 0.5 &&
         (!std::isfinite(best.value) ||
          (point.theta - best.theta).lpNorm<Eigen::Infinity>() > kSameMode);
}
Optimum follow_modes(SraModel& sra_model, const std::vector<Mode>& modes) {
  Optimum best;
  for (const Mode& mode : modes) {
    const bool has_best = std::isfinite(best.point.value);
    const Point point = start_from(sra_model, mode, has_best ? &best.point : nullptr);
    if (may_dominate(point, best.point)) best = std::min(best, judge(sra_model, point), is_better);
  }
  return best;
}

void search_for_modes(SraModel& sra_model, Pilot& pilot, bool draws_from_hessian) {
  const std::string digest = sra_model.objective().tape().digest();
  pilot.repeats = digest == pilot.digest;
  if (pilot.repeats && draws_from_hessian && pilot.optimum.status == FitStatus::kKept)
    pilot.uncertainty.emplace(sra_model.objective(), pilot.optimum);
  if (pilot.repeats) return;
  std::vector<Optimum> known;
  for (const Mode& mode : pilot.modes) known.push_back(follow_modes(sra_model, {mode}));
  const std::vector<Optimum> found = explore(sra_model, known);
  for (const Optimum& optimum : found) {
    const auto is_there = [&](const Optimum& other) {
      return std::isfinite(other.point.value) &&
             (other.point.theta - optimum.point.theta).lpNorm<Eigen::Infinity>() < kSameMode;
    };
    if (optimum.status != FitStatus::kKept ||
        optimum.point.value > found[0].point.value + kHopelessMode ||
        std::ranges::any_of(known, is_there))
      continue;
    sra_model.objective().evaluate(optimum.point.theta);
    pilot.modes.push_back({optimum.point.theta, sra_model.first_depletion()});
    known.push_back(optimum);
  }
  if (pilot.digest.empty()) std::tie(pilot.digest, pilot.optimum) = std::tie(digest, found[0]);
}

std::vector<Pilot> find_pilots(const History& history, const std::vector<Stocks>& groups) {
  std::vector<Pilot> pilots(groups.size());
  for (int draw = 0; draw < kPilotDraws; ++draw) {
    try {
      Simulator simulator = simulator_for(history, draw, 1);
      for (std::size_t g = 0; g < groups.size(); ++g) {
        SraModel sra_model({simulator, 0, groups[g], {}}, pilots[g].schedule);
        search_for_modes(sra_model, pilots[g], history.spec.draws_from_hessian);
      }
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): raised again if the study uses
                                   // this draw
    }
  }
  return pilots;
}

struct SharedPilots {
  std::once_flag found;
  std::vector<Pilot> by_group;
};

// They follow from the history alone, so a process finds them once and remembers the latest.
std::shared_ptr<const SharedPilots> pilots_of(const History& history,
                                              const std::vector<Stocks>& groups) {
  constexpr std::size_t kMostRemembered = 8;
  static std::mutex mutex;
  static std::list<std::pair<std::string, std::shared_ptr<SharedPilots>>> remembered;
  std::unique_lock lock(mutex);
  auto known = std::ranges::find_if(
      remembered, [&](const auto& entry) { return entry.first == history.signature; });
  if (known == remembered.end())
    known = remembered.emplace(known, history.signature, std::make_shared<SharedPilots>());
  const std::shared_ptr<SharedPilots> pilots = known->second;
  if (remembered.size() > kMostRemembered) remembered.pop_front();
  lock.unlock();
  std::call_once(pilots->found, [&] { pilots->by_group = find_pilots(history, groups); });
  return pilots;
}

// No draw is rejected before it has had a search from afar of its own. One that ends at the cap on
// F needs only the start that lies furthest from it.
Optimum find_optimum(SraModel& sra_model, const Pilot& pilot) {
  Optimum best = follow_modes(sra_model, pilot.modes);
  if (best.status == FitStatus::kKept) return best;
  if (best.status != FitStatus::kFAtCap) return std::min(explore(sra_model)[0], best, is_better);
  const Point light = approach(sra_model.objective(),
                               sra_model.guess(kStarts[0].first, kStarts[0].second), &best.point);
  return may_dominate(light, best.point) ? std::min(best, judge(sra_model, light), is_better)
                                         : best;
}

// Each dome stays only if the data clearly prefer it to a flat top.
void flatten_domes(Subject subject, std::unique_ptr<SraModel>& sra_model, Optimum& optimum) {
  for (const int dome : sra_model->domes()) {
    subject.flat_tops.insert(dome);
    std::shared_ptr<const Schedule> schedule;
    auto flat = std::make_unique<SraModel>(subject, schedule);
    const Optimum own = judge(*flat, approach(flat->objective(), optimum.point.theta));
    if (own.status == FitStatus::kKept && own.point.value < optimum.point.value + kTrueDome) {
      sra_model = std::move(flat);
      optimum = own;
    } else {
      subject.flat_tops.erase(dome);
    }
  }
}

// A draw that no stock could have, or that needs F above the cap, is made again.
bool draw_from_hessian(SraModel& sra_model, const Uncertainty& uncertainty, const Draws& draws,
                       const std::string& stock) {
  constexpr int kMostTries = 50;
  for (int attempt = 0; attempt < kMostTries; ++attempt) {
    Vector normals(sra_model.objective().parameters());
    const std::uint64_t stream = hash_of(stock + " uncertainty " + std::to_string(attempt));
    for (int p = 0; p < normals.size(); ++p) normals[p] = draws.normal(stream + p, 0);
    if (std::isfinite(uncertainty.draw(sra_model.objective(), normals).value) &&
        !sra_model.is_capped())
      return true;
  }
  return false;
}

void fit_group(const Subject& subject, const Pilot& pilot, Fit& fit) {
  const DrawnModel& drawn = subject.simulator.drawn(subject.lane);
  std::shared_ptr<const Schedule> schedule = pilot.schedule;
  auto sra_model = std::make_unique<SraModel>(subject, schedule);
  const bool repeats = pilot.repeats && sra_model->objective().tape().digest() == pilot.digest;
  const bool shares_hessian = repeats && pilot.uncertainty && sra_model->domes().empty();
  Optimum optimum = repeats ? pilot.optimum : find_optimum(*sra_model, pilot);
  if (!std::isfinite(optimum.point.value)) {
    const bool fished = std::ranges::any_of(drawn.spec.fleets, [](const FleetSpec& fleet) {
      return !fleet.equilibrium_f.is_fixed_at(0);
    });
    return fit.reject(fished ? FitStatus::kNoEquilibrium : FitStatus::kNoConvergence);
  }
  flatten_domes(subject, sra_model, optimum);
  fit.reject(optimum.status);
  Objective& objective = sra_model->objective();
  double value = fit.kept() ? objective.evaluate(optimum.on_catches) : kInfinity;
  if (!std::isfinite(value)) value = objective.evaluate(optimum.point.theta);
  fit.objective = value + (std::isnan(fit.objective) ? 0 : fit.objective);
  fit.largest_gradient = std::fmax(fit.largest_gradient, optimum.largest_gradient);
  if (fit.kept() && drawn.spec.draws_from_hessian && objective.parameters() > 0 &&
      !draw_from_hessian(*sra_model,
                         shares_hessian ? *pilot.uncertainty : Uncertainty(objective, optimum),
                         drawn.draws, drawn.spec.stocks[subject.stocks[0]].path))
    return fit.reject(FitStatus::kFAtCap);
  sra_model->describe(fit);
}

}  // namespace

Simulator simulator_for(const History& history, int first_draw, int count) {
  std::vector<DrawnModel> drawn = history.draw(first_draw, count);
  for (DrawnModel& one : drawn) leave_out_estimates(one);
  Simulator simulator(history.layout, std::move(drawn));
  const Fit blank(history.spec);
  for (int lane = 0; lane < count; ++lane) {
    simulator.load_recruitment(lane, blank, 0);
    load_index_weights(simulator.om(lane), history.layout, simulator.drawn(lane), blank);
  }
  return simulator;
}

}  // namespace sra

void fit_by_sra(const History& history, int first_draw, std::vector<Fit>& fits) {
  const std::vector<sra::Stocks> groups = sra::connected_stocks(history.spec);
  Simulator simulator = sra::simulator_for(history, first_draw, count_of(fits));
  const auto pilots = sra::pilots_of(history, groups);
  for (int lane = 0; lane < count_of(fits); ++lane) {
    for (std::size_t g = 0; g < groups.size(); ++g)
      sra::fit_group({simulator, lane, groups[g], {}}, pilots->by_group[g], fits[lane]);
  }
}

}  // namespace shoal
