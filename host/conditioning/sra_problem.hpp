// What the SRA of one stock is given, and the order of the parameters that it estimates.
#pragma once

#include <Eigen/Core>

#include "host/model/fit.hpp"

namespace shoal::sra {

using Array = Eigen::ArrayXd;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;

inline constexpr int kFixed = -1;  // in place of a parameter's position

inline Eigen::Map<const Array> as_array(std::span<const double> values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

// Selectivity at age, with its derivatives by the parameters of its own shape.
struct Selected {
  Array values;
  int first = kFixed;
  Matrix slopes;  // [parameter of the shape][age]
};

struct Shape {
  int id = 0;          // in the model's selectivities
  int first = kFixed;  // parameters: low / unit, log((high - low) / unit), logit(tail)
  int count = 0;
  Ogive<double> stated{};
  double unit = 1;
  bool varies = false;
};

struct Fleet {
  int id = 0;
  int shape = 0;
  bool on_effort = false;
  std::vector<double> amount;  // by year: the catch, or the effort times its drift in catchability
  double equilibrium_catch = 0, equilibrium_f = 0;
  int log_equilibrium_f = kFixed, log_catchability = kFixed;
};

struct Problem {
  Problem(const DrawnModel& drawn, int stock, double f_msy = 0.3);

  const DrawnModel& drawn;
  int stock;
  const StockLife& whole;
  const MorphLife& life;
  double f_msy;  // the multiple of the equilibrium catches' pattern
  int ages, years, first_age;
  std::vector<Shape> shapes;
  std::vector<Fleet> fleets;
  std::vector<DataSet> sets;  // of all stocks

  // The scale is log R0. But where a fleet has an equilibrium catch it is the log of that catch as
  // predicted, from which R0 follows. The optimum is the same, and the narrow curved valley of B.27
  // becomes straight.
  int scale = kFixed;
  int anchor = kFixed;  // that fleet
  // Deviations come last and in order, so a year depends only on the parameters up to its own.
  int first_deviation = 0, parameters = 0;
  int first_deviation_year = 0;

  int deviation_of(int year) const {
    const int position = first_deviation + year - first_deviation_year;
    return year >= first_deviation_year && position < parameters ? position : kFixed;
  }
  int active_in(int year) const {
    return std::clamp(first_deviation + year - first_deviation_year + 1, first_deviation,
                      parameters);
  }
  int shape_of(int id) const;

  Ogive<double> ogive(const Shape& shape, const Vector& theta) const;
  void select(const Shape& shape, const Vector& theta, int year, Selected& selected) const;
  // The stated shapes and no deviations. The scale and the equilibrium F are left at 0.
  Vector stated_parameters() const;
};

}  // namespace shoal::sra
