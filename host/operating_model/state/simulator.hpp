// The kernel's rows for up to kRowWidth replicates, in double, while the host is making them. The
// kernel itself runs the prescribed years and the equilibria, so that nothing can disagree with the
// projection on the model.
#pragma once

#include <bitset>
#include "host/operating_model/layout/layout.hpp"
#include "host/operating_model/state/drawn_model.hpp"
#include "host/operating_model/state/fit.hpp"
#include "kernels/cpu/aligned.hpp"
#include "kernels/operating_model/population/fishing_instruction.hpp"

namespace shoal {

// One replicate's place in the rows.
class Lane {
 public:
  Lane(double* first, int count) : rows_{first, count} {}

  kernel::Rows<double> rows() const { return rows_; }

  double& operator[](int row) const {
    rows_.bounds().check(row);
    return *rows_.from(row).data;
  }
  void fill(int row, int count, double value) const {
    for (int i = 0; i < count; ++i) (*this)[row + i] = value;
  }
  // `value(when, i)` for each of `width` rows, in every year and season that has rows of its own.
  template <class Value>
  void fill(kernel::ByYear rows, int width, const Timeline& time, const Value& value) const {
    for (int year = rows.stride == 0 ? 0 : kernel::kMeanYear;
         year <= std::min(rows.last, time.years); ++year) {
      for (int season = 0; season < (rows.season_stride == 0 ? 1 : time.seasons); ++season) {
        const kernel::When when{year, season};
        for (int i = 0; i < width; ++i) (*this)[rows.at(when) + i] = value(when, i);
      }
    }
  }
  void fill(kernel::ByYear rows, const AtAge& values, const Timeline& time) const {
    fill(rows, count_of(values[0]), time,
         [&](kernel::When when, int a) { return values[when][a]; });
  }

 private:
  kernel::Rows<double> rows_;
};

// F by [fleet][season], as a yearly rate.
using FishingPattern = std::vector<double>;

class Simulator {
 public:
  // Loads the biology of up to kRowWidth replicates, and anchors their stock-recruit curves. Spare
  // lanes repeat the first, so that they compute nothing slow or strange.
  Simulator(const Layout& layout, std::vector<DrawnModel> drawn_models);

  int count() const { return count_of(drawn_); }
  const ModelSpec& spec() const { return drawn_[0].spec; }
  const Layout& layout() const { return layout_; }
  const DrawnModel& drawn(int lane) const { return drawn_[lane]; }
  std::span<const DrawnModel> all_drawn() const { return drawn_; }
  Lane om(int lane) { return {&om_[lane], history_.om_rows}; }
  Lane scratch(int lane) { return {&scratch_[lane], history_.scratch_rows}; }
  // The model that `run` uses. Callers say in it whether each fleet's history is a catch or an F.
  kernel::Model& history() { return history_; }

  // The stock-recruit curves, and their multipliers for the history and `future_years` more.
  void load_recruitment(int lane, const Fit& fit, int future_years);
  void load_pattern(int lane, const FishingPattern& pattern, double multiple = 1);
  // Under the loaded patterns, leaves the numbers per recruit in the state and fills the annual
  // totals.
  void find_per_recruit(int stock, int year);
  double annual_totals(int lane, int stock, int row) {
    return scratch(lane)[history_.stock[stock].annual_totals + row];
  }
  double ssb_per_recruit(int lane, int stock);
  // The years, from the first, whose mean biology ties the stock-recruit curve down.
  YearSpan unfished_years(int lane, int stock) const;
  // Not positive where the stock would die out.
  double equilibrium_recruits(int lane, int stock, int year, double ssb_per_recruit);

  // The state in the model's first year: the given numbers, or the equilibrium of each fit's F.
  // Returns the lanes in which a stock cannot sustain that F.
  std::vector<int> load_start(std::span<const Fit> fits);
  void load_unfished_start(std::span<const Fit> fits);
  using Lanes = std::bitset<kernel::kRowWidth>;
  // The runs that follow may leave the other lanes as they are.
  void run_only(Lanes lanes) { wanted_ = lanes; }
  // From the loaded state, through the years before `end`. Years count from the first of the run.
  void run(int end);
  // Runs through the history, with the given numbers in each year if the study keeps them.
  void run_history();
  // Once the rows are ready for a projection, fills `ssb_if_closed`: the committed TACs are taken,
  // and then nothing.
  void run_closure();

  int start_year() const { return spec().start_year - spec().time.first_year; }

 private:
  void load_biology(int lane);
  void load_vulnerabilities(int lane, const kernel::Patch& patch);
  void load_stated_recruits(int lane, int stock);
  void anchor_curve(int stock);
  double given_numbers(int lane, const kernel::Cell& cell, int year, int age) const;
  void load_numbers(int lane, int stock, int year);
  kernel::Memory<double> memory(int lane) {
    return {om(lane).rows().view(), om(lane).rows(), scratch(lane).rows()};
  }
  void load_equilibrium(int stock, std::span<const Fit> fits, std::vector<int>& unsustained);
  void fill_spare_lanes(kernel::AlignedVector<double>& rows, int first, int end) const;
  void run_years(int first, int end);
  void run_lanes(const kernel::Model& model, kernel::Years years, kernel::Command command);
  bool is_run(int lane) const;

  const Layout& layout_;
  kernel::Model history_;
  Lanes wanted_ = Lanes().set();
  std::vector<DrawnModel> drawn_;
  kernel::AlignedVector<double> om_, scratch_;
};

// Smaller selectivities are dropped, since their products would be denormal in single precision.
inline double negligible_to_zero(double share) { return share < 1e-7 ? 0 : share; }

}  // namespace shoal
