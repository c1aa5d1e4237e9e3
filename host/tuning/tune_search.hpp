// The searches behind `tune`, over a box of one or two parameters. They know nothing of fisheries.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "shoal/estimate.hpp"

namespace shoal::tuning {

using Point = std::vector<double>;

struct Interval {
  double low = 0, high = 0;
};

struct Response {
  Point at;
  std::vector<Estimate> metrics;
  std::vector<std::vector<double>> influence;  // by metric: see projection/summary.hpp
  bool satisfactory = true;
  std::vector<std::string> failures{};  // the limits that it fails, in words
};

// Evaluates many points in one pass.
using Evaluate = std::function<std::vector<Response>(const std::vector<Point>&)>;

struct Target {
  int metric = 0;
  double value = 0;
  // If the target is a limit too: 1 where the metric must end above it, and -1 where below.
  int side = 0;
};

struct MetricLimit {
  int metric = 0;
  Interval allowed;
  bool holds(double value) const { return value > allowed.low && value < allowed.high; }
};

struct Found {
  Response best;
  bool met = false;
  std::vector<double> se;         // by parameter
  std::vector<double> crossings;  // with one parameter: roughly where else the target is met
};

class Search {
 public:
  // Makes the first pass, over the whole box.
  Search(std::vector<Interval> box, Evaluate evaluate);

  // As many targets as parameters.
  Found meet(const std::vector<Target>& targets);
  // `sign` is 1 for the most of the metric and -1 for the least.
  Found optimise(int metric, double sign, const std::vector<MetricLimit>& limits);

  // Over every point evaluated so far.
  Interval attained(int metric) const;
  // With one parameter: whether the first pass both rises and falls by more than its noise.
  bool turns(int metric) const;
  int evaluations() const { return static_cast<int>(seen_.size()); }

 private:
  using Loss = std::function<double(const Response&)>;

  std::vector<Response> pass(const std::vector<Interval>& box, int points_each);
  std::vector<Interval> around(const Point& centre, double share) const;
  const Response& least(const Loss& loss) const;
  // With one parameter: every response so far, in its order.
  std::vector<Response> line() const;
  // With one parameter: passes more closely around each dip in the loss, and at both ends.
  void refine_locally(const Loss& loss);
  bool is_met(const Response& response, const std::vector<Target>& targets) const;
  double slack(const Response& response, const Target& target) const;
  void pass_limits(Found& found, const std::vector<Target>& targets);
  Response close_in(const Target& target, Interval bracket);
  Found meet_one(const Target& target);
  void follow_planes(const std::vector<Target>& targets, const Loss& distance, Point centre);
  Found meet_two(const std::vector<Target>& targets);
  void add_errors(Found& found, const std::vector<Target>& targets);
  std::vector<double> optimum_errors(const std::function<double(const std::vector<double>&)>& loss,
                                     const std::vector<int>& metrics) const;

  std::vector<Interval> box_;
  Evaluate evaluate_;
  std::vector<Response> first_, seen_;
};

}  // namespace shoal::tuning
