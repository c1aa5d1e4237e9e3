// One replicate's rows as AD scalars, with the SRA's parameters in the places that they change.
#pragma once

#include <map>
#include <set>

#include "host/conditioning/autodiff/tape.hpp"
#include "host/operating_model/state/simulator.hpp"
#include "kernels/operating_model/population/steps.hpp"

namespace shoal::sra {

// The stocks that share an area or an index, and so are fitted together.
using Stocks = std::vector<int>;
std::vector<Stocks> connected_stocks(const ModelSpec& spec);

// What one fit is of.
struct Subject {
  Simulator& simulator;  // with `leave_out_estimates` applied, an R0 of 1 and no deviations
  int lane = 0;
  Stocks stocks;
  std::set<int> flat_tops;  // domes that are held flat, by their place in Fit::ogives
};

// Sets each selectivity that is to be estimated to 1 at every age.
void leave_out_estimates(DrawnModel& drawn);

class AdModel {
 public:
  // Makes the parameters of selectivity, M and steepness.
  AdModel(const Subject& subject, Tape& tape);

  const DrawnModel& drawn;
  const ModelSpec& spec;
  const Stocks stocks;
  kernel::Model model;

  kernel::Memory<AdScalar> memory() {
    return {{om_.data(), count_of(om_)},
            {om_.data(), count_of(om_)},
            {scratch_.data(), count_of(scratch_)}};
  }
  kernel::Steps<AdScalar> steps(kernel::When when) { return {model, memory(), when}; }
  bool has_stock(int stock) const { return std::ranges::count(stocks, stock) > 0; }
  bool has_fleet(int fleet) const { return has_stock(spec.stock_of(spec.fleets[fleet])); }

  AdScalar selectivity(int id, const kernel::Cell& cell, kernel::When when, int age);
  void set_r0(int stock, const AdScalar& r0);
  AdScalar ssb0(int stock, int year) const;

  struct StockEstimates {
    AdScalar r0 = 1, m_scale = 1, ssb_per_recruit;
    std::optional<AdScalar> steepness;
  };
  std::vector<StockEstimates> estimates;  // by stock
  std::map<int, Ogive<AdScalar>> ogives;  // by place in Fit::ogives

 private:
  using Curves = std::vector<std::vector<AdScalar>>;  // [morph and season][age]

  Ogive<AdScalar> make_ogive(const Curve& curve, bool is_flat);
  void make_ogives(const std::set<int>& flat_tops);
  int place_of(int id, int stock, int sex, int year) const;
  Curves estimated_curves(int id, int stock, int year);
  template <class Factor>
  void multiply(kernel::ByYear rows, int ages, const Factor& factor);
  void select_fish(kernel::ByYear rows, int id, const kernel::Cell& cell);
  void apply_selectivities();
  void estimate_mortality(int stock, YearSpan unfished);
  void estimate_steepness(int stock);

  Tape& tape_;
  std::vector<AdScalar> om_, scratch_;
  std::vector<EstimatedShape> shapes_;
  std::set<int> multiplied_;  // rows that several parts share
  std::map<std::array<int, 3>, Curves>
      curves_;  // by the sexes' places, and the year of the lengths
};

}  // namespace shoal::sra
