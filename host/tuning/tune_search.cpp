#include "host/tuning/tune_search.hpp"

#include <fmt/core.h>

#include "host/projection/summary.hpp"
#include "host/tuning/plane.hpp"
#include "kernels/maths/random.hpp"

namespace shoal::tuning {
namespace {

// Candidates have few digits, so the printed entry is exactly what was evaluated.
double rounded(double value, const Interval& range) {
  const double size = std::max(std::abs(range.low), std::abs(range.high));
  const int digits = 5 + static_cast<int>(std::log10(size / (range.high - range.low)));
  return std::clamp(*to_number(fmt::format("{:.{}g}", value, std::clamp(digits, 5, 15))), range.low,
                    range.high);
}

double gap(const Response& response, const Target& target) {
  return response.metrics[target.metric].value - target.value;
}

std::vector<Interval> crossings_in(const std::vector<Response>& line, const Target& target) {
  std::vector<Interval> brackets;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const double before = gap(line[i - 1], target), after = gap(line[i], target);
    if ((before < 0 && after >= 0) || (before > 0 && after <= 0) || (before == 0 && i == 1))
      brackets.push_back({line[i - 1].at[0], line[i].at[0]});
  }
  return brackets;
}

Plane plane_through(const std::vector<Response>& responses, const Point& origin,
                    const std::vector<Target>& targets) {
  Matrix offsets(responses.size()), gaps(responses.size());
  for (std::size_t i = 0; i < responses.size(); ++i) {
    for (int k = 0; k < count_of(origin); ++k) offsets[i].push_back(responses[i].at[k] - origin[k]);
    for (const Target& target : targets) gaps[i].push_back(gap(responses[i], target));
  }
  return fit_plane(offsets, gaps);
}

}  // namespace

Search::Search(std::vector<Interval> box, Evaluate evaluate)
    : box_(std::move(box)), evaluate_(std::move(evaluate)) {
  first_ = pass(box_, box_.size() == 1 ? 33 : 7);
}

std::vector<Response> Search::pass(const std::vector<Interval>& box, int points_each) {
  std::vector<Point> points{{}};
  for (std::size_t k = 0; k < box.size(); ++k) {
    std::vector<Point> longer;
    for (const Point& point : points) {
      for (int i = 0; i < points_each; ++i) {
        longer.push_back(point);
        longer.back().push_back(
            rounded(box[k].low + (box[k].high - box[k].low) * i / (points_each - 1), box_[k]));
      }
    }
    points = longer;
  }
  std::vector<Response> responses = evaluate_(points);
  seen_.insert(seen_.end(), responses.begin(), responses.end());
  return responses;
}

std::vector<Interval> Search::around(const Point& centre, double share) const {
  std::vector<Interval> box;
  for (std::size_t k = 0; k < box_.size(); ++k) {
    const double reach = share * (box_[k].high - box_[k].low);
    box.push_back(
        {std::max(centre[k] - reach, box_[k].low), std::min(centre[k] + reach, box_[k].high)});
  }
  return box;
}

const Response& Search::least(const Loss& loss) const {
  const auto ranked = [&](const Response& response) {
    return std::fmin(loss(response), kInfinity);
  };
  return *std::min_element(seen_.begin(), seen_.end(), [&](const Response& a, const Response& b) {
    return ranked(a) < ranked(b);
  });
}

Interval Search::attained(int metric) const {
  Interval range{kMissing, kMissing};
  for (const Response& response : seen_)
    range = {std::fmin(range.low, response.metrics[metric].value),
             std::fmax(range.high, response.metrics[metric].value)};
  return range;
}

bool Search::turns(int metric) const {
  bool rises = false, falls = false;
  for (std::size_t i = 0; i < first_.size() && box_.size() == 1; ++i) {
    for (std::size_t j = i + 1; j < first_.size(); ++j) {
      const Estimate &a = first_[i].metrics[metric], &b = first_[j].metrics[metric];
      const double noise = std::fmax(2 * std::fmax(a.se, b.se), 0) + 1e-6 * std::abs(a.value);
      rises = rises || b.value - a.value > noise;
      falls = falls || a.value - b.value > noise;
    }
  }
  return rises && falls;
}

std::vector<Response> Search::line() const {
  std::vector<Response> all = seen_;
  std::stable_sort(all.begin(), all.end(),
                   [](const Response& a, const Response& b) { return a.at < b.at; });
  all.erase(std::unique(all.begin(), all.end(),
                        [](const Response& a, const Response& b) { return a.at == b.at; }),
            all.end());
  return all;
}

void Search::refine_locally(const Loss& loss) {
  constexpr std::size_t kMostDips = 5;
  const std::vector<Response> all = line();
  const int last = count_of(all) - 1;
  const auto at = [&](int i) {
    return i < 0 || i > last ? kInfinity : std::fmin(loss(all[i]), kInfinity);
  };
  std::vector<int> dips;
  for (int i = 1; i < last; ++i) {
    if (at(i) <= std::min(at(i - 1), at(i + 1)) && at(i) < std::max(at(i - 1), at(i + 1)))
      dips.push_back(i);
  }
  std::stable_sort(dips.begin(), dips.end(), [&](int a, int b) { return at(a) < at(b); });
  dips.resize(std::min(dips.size(), kMostDips));
  dips.insert(dips.end(), {0, last});
  for (const int i : dips)
    pass({{all[std::max(i - 1, 0)].at[0], all[std::min(i + 1, last)].at[0]}}, 12);
}

// A share of some replicates moves in steps, so it can only be met to within a fraction of its
// error.
double Search::slack(const Response& response, const Target& target) const {
  const Interval range = attained(target.metric);
  return std::fmax(0.5 * response.metrics[target.metric].se, 1e-3 * (range.high - range.low));
}

// Aims a little inside each limit, and takes the nearest point that passes them. With one parameter
// that is the edge of what passes, even if the metric jumps there.
void Search::pass_limits(Found& found, const std::vector<Target>& targets) {
  const auto passes = [&](const Response& response) {
    return std::ranges::all_of(targets, [&](const Target& target) {
      return target.side == 0 ||
             target.side * gap(response, target) > 2e-6 * std::abs(target.value);
    });
  };
  for (const double margin : {0.02, 0.3}) {
    if (passes(found.best)) return;
    std::vector<Target> inside = targets;
    for (Target& target : inside) target.value += target.side * margin * slack(found.best, target);
    box_.size() == 1 ? meet_one(inside[0]) : meet_two(inside);
    const Loss distance = [&](const Response& response) {
      double total = 0;
      for (std::size_t k = 0; k < box_.size(); ++k)
        total += std::abs(response.at[k] - found.best.at[k]) / (box_[k].high - box_[k].low);
      return passes(response) && (box_.size() == 1 || is_met(response, targets)) ? total
                                                                                 : kInfinity;
    };
    if (std::isfinite(distance(least(distance)))) found.best = least(distance);
  }
}
bool Search::is_met(const Response& response, const std::vector<Target>& targets) const {
  return std::all_of(targets.begin(), targets.end(), [&](const Target& target) {
    const Interval range = attained(target.metric);
    return std::abs(gap(response, target)) <= slack(response, target) &&
           target.value >= range.low && target.value <= range.high;
  });
}

Response Search::close_in(const Target& target, Interval bracket) {
  std::vector<Response> line;
  for (int round = 0; round < 4; ++round) {
    line = pass({bracket}, 10);
    const std::vector<Interval> inner = crossings_in(line, target);
    if (inner.empty()) break;
    bracket = inner[0];
  }
  return *std::min_element(line.begin(), line.end(), [&](const Response& a, const Response& b) {
    return std::fmin(std::abs(gap(a, target)), kInfinity) <
           std::fmin(std::abs(gap(b, target)), kInfinity);
  });
}

// A crossing may be only a cliff, and a narrow peak may cross between two points.
Found Search::meet_one(const Target& target) {
  constexpr int kLooks = 4, kMostCrossings = 4;
  const Loss distance = [&](const Response& response) { return std::abs(gap(response, target)); };
  std::vector<Interval> tried;
  for (int look = 0; look <= kLooks; ++look) {
    if (look > 0) refine_locally(distance);
    const std::vector<Interval> brackets = crossings_in(look == 0 ? first_ : line(), target);
    int fresh = 0;
    for (const Interval& bracket : brackets) {
      const auto covers = [&](const Interval& old) {
        return old.low <= bracket.low && bracket.high <= old.high;
      };
      if (std::any_of(tried.begin(), tried.end(), covers) || ++fresh > kMostCrossings) continue;
      tried.push_back(bracket);
      Found found{close_in(target, bracket), false, {}, {}};
      if (!is_met(found.best, {target})) continue;
      for (const Interval& other : brackets) {
        if (other.low > bracket.low) found.crossings.push_back(0.5 * (other.low + other.high));
      }
      return found;
    }
  }
  return {least(distance), false, {}, {}};
}

// Each pass fits a plane to a small grid, and the next is centred where that plane meets the
// targets.
void Search::follow_planes(const std::vector<Target>& targets, const Loss& distance, Point centre) {
  double share = 0.12;
  for (int round = 0; round < 12 && share > 1e-3; ++round) {
    const Plane plane = plane_through(pass(around(centre, share), 4), centre, targets);
    const Point step{plane.step_to_zero(0), plane.step_to_zero(1)};
    const std::vector<Interval> reach = around(centre, 2 * share);
    double moved = 0;
    for (int k = 0; k < 2; ++k) {
      const double next = std::isfinite(sum(step))
                              ? std::clamp(centre[k] + step[k], reach[k].low, reach[k].high)
                              : least(distance).at[k];
      moved = std::max(
          moved, std::abs(next - std::exchange(centre[k], next)) / (box_[k].high - box_[k].low));
    }
    share *= moved > share ? 0.8 : 0.4;
  }
}

// Before giving up, it starts again from the nearest points of a finer grid.
Found Search::meet_two(const std::vector<Target>& targets) {
  constexpr int kRestarts = 4;
  std::vector<double> spans;
  spans.reserve(targets.size());
  for (const Target& target : targets)
    spans.push_back(std::fmax(attained(target.metric).high - attained(target.metric).low, 1e-12));
  const Loss distance = [&](const Response& r) {
    return std::fmin(std::hypot(gap(r, targets[0]) / spans[0], gap(r, targets[1]) / spans[1]),
                     kInfinity);
  };
  follow_planes(targets, distance, least(distance).at);
  std::vector<Response> starts;
  const auto is_close = [&] { return distance(least(distance)) < 1e-3; };
  if (!is_close()) starts = pass(box_, 17);
  std::stable_sort(starts.begin(), starts.end(),
                   [&](const Response& a, const Response& b) { return distance(a) < distance(b); });
  for (int i = 0; i < kRestarts && !is_close(); ++i)
    follow_planes(targets, distance, starts.at(i).at);
  return {least(distance), false, {}, {}};
}

// The metrics' errors, carried through the inverse of their slopes by the parameters.
void Search::add_errors(Found& found, const std::vector<Target>& targets) {
  const Plane plane = plane_through(pass(around(found.best.at, 0.05), box_.size() == 1 ? 5 : 3),
                                    found.best.at, targets);
  for (int k = 0; k < count_of(box_); ++k) {
    std::vector<double> influence(found.best.influence[0].size());
    for (int t = 0; t < count_of(targets); ++t) {
      for (std::size_t c = 0; c < influence.size(); ++c)
        influence[c] += plane.inverse_slopes[k][t] * found.best.influence[targets[t].metric][c];
    }
    found.se[k] = plane.is_invertible() ? standard_error(influence) : kMissing;
  }
}

Found Search::meet(const std::vector<Target>& targets) {
  Found found = box_.size() == 1 ? meet_one(targets[0]) : meet_two(targets);
  found.met = is_met(found.best, targets);
  if (found.met) pass_limits(found, targets);
  found.se.assign(box_.size(), kMissing);
  if (found.met) add_errors(found, targets);
  return found;
}

// How far the best point moves when each draw's influence is given a random weight.
std::vector<double> Search::optimum_errors(
    const std::function<double(const std::vector<double>&)>& loss,
    const std::vector<int>& metrics) const {
  constexpr int kResamples = 200;
  std::vector<std::vector<double>> optima(box_.size());
  std::vector<double> weights(seen_[0].influence[0].size());
  for (int resample = 0; resample < kResamples; ++resample) {
    for (int c = 0; c < count_of(weights); ++c)
      weights[c] =
          normal_quantile(kernel::uniform({0, 0, static_cast<std::uint32_t>(resample), c}));
    std::vector<double> losses;
    for (const Response& response : seen_) {
      std::vector<double> values(response.metrics.size());
      for (const int m : metrics)
        values[m] = std::inner_product(weights.begin(), weights.end(),
                                       response.influence[m].begin(), response.metrics[m].value);
      losses.push_back(std::fmin(loss(values), kInfinity));
    }
    const Point& best = seen_[std::min_element(losses.begin(), losses.end()) - losses.begin()].at;
    for (std::size_t k = 0; k < best.size(); ++k) optima[k].push_back(best[k]);
  }
  std::vector<double> errors;
  for (std::vector<double>& values : optima) {
    const double centre = mean(values);
    for (double& value : values) value = (value - centre) / std::sqrt(kResamples);
    errors.push_back(standard_error(values));
  }
  return errors;
}

Found Search::optimise(int metric, double sign, const std::vector<MetricLimit>& limits) {
  const Interval range = attained(metric);
  const double spread = std::fmax(range.high - range.low, 1e-12);
  std::vector<int> metrics{metric};
  for (const MetricLimit& limit : limits) metrics.push_back(limit.metric);
  // Any point within the limits beats any outside, and outside the nearer is the better.
  const auto loss = [&](const std::vector<double>& values) {
    double breach = 0;
    for (const MetricLimit& limit : limits) {
      const double value = values[limit.metric];
      if (!limit.holds(value))
        breach += 1e6 * (1 + std::max(limit.allowed.low - value, value - limit.allowed.high));
    }
    return breach != 0 ? breach : -sign * (values[metric] - range.low) / spread;
  };
  const Loss of_response = [&](const Response& response) {
    std::vector<double> values;
    for (const Estimate& estimate : response.metrics) values.push_back(estimate.value);
    return loss(values);
  };
  const bool one = box_.size() == 1;
  for (int look = 0; look < 2 && one; ++look) refine_locally(of_response);
  for (double share = one ? 1.0 / 16 : 1.0 / 4; share > (one ? 5e-4 : 3e-3); share /= one ? 8 : 2)
    pass(around(least(of_response).at, share), one ? 17 : 7);
  Found found{least(of_response), false, std::vector<double>(box_.size(), kMissing), {}};
  found.met = !std::isnan(found.best.metrics[metric].value) &&
              std::all_of(limits.begin(), limits.end(), [&](const MetricLimit& limit) {
                return limit.holds(found.best.metrics[limit.metric].value);
              });
  if (found.met) found.se = optimum_errors(loss, metrics);
  return found;
}

}  // namespace shoal::tuning
