// The deck of one block of replicates, in double, while the host is making it. The kernel itself
// runs the prescribed years, so the history and the projection cannot disagree on the model.
#pragma once

#include "host/model/fit.hpp"
#include "host/study/model/layout.hpp"
#include "kernels/cpu/aligned.hpp"

namespace shoal {

// One replicate's place in a block.
class Lane {
 public:
  explicit Lane(double* first) : first_(first) {}
  double& operator[](int row) const {
    return first_[static_cast<std::ptrdiff_t>(row) * kernel::kBlock];
  }
  void fill(int row, int count, double value) const {
    for (int i = 0; i < count; ++i) (*this)[row + i] = value;
  }
  // `value(year, i)` for each of `width` rows, in every year that has rows of its own.
  template <class Value>
  void fill(kernel::ByYear rows, int width, int years, const Value& value) const {
    for (int y = 0; y < (rows.stride == 0 ? 1 : years + 1); ++y) {
      for (int i = 0; i < width; ++i) (*this)[rows.at(y) + i] = value(y, i);
    }
  }

 private:
  double* first_;
};

class Block {
 public:
  Block(const ModelSpec& spec, const Layout& layout);

  Lane deck(int lane) { return Lane(&deck_[lane]); }
  Lane scratch(int lane) { return Lane(&scratch_[lane]); }
  const kernel::AlignedVector<double>& values() const { return deck_; }
  // The model that `run` uses. Callers say in it whether each fleet's history is a catch or an F.
  kernel::Model& history() { return history_; }

  // What depends on neither R0 nor the history.
  void load_biology(int lane, const World& world);
  // The stock-recruit curve, and its multipliers for the history and `future_years` more.
  void load_recruitment(int lane, const World& world, const Fit& fit, int future_years);
  // The state in the model's first year: the given numbers, or the equilibrium of the fit's F.
  // False if a stock cannot sustain that F.
  bool load_start(int lane, const World& world, const Fit& fit);
  void load_unfished_start(int lane, const World& world, const Fit& fit);

  // Years count from the first of the run, and `end` is not included.
  void run(int first, int end);
  int start_year() const { return spec_.start_year - spec_.time.first_year; }

 private:
  void load_fleets(Lane rows, const World& world, int stock) const;
  bool load_equilibrium(int lane, const World& world, const Fit& fit, int stock, int year,
                        const std::vector<double>& f);

  const ModelSpec& spec_;
  const Layout& layout_;
  kernel::Model history_;
  kernel::AlignedVector<double> deck_, scratch_;
};

// Smaller selectivities are dropped, since their products would be denormal in single precision.
inline double negligible_to_zero(double share) { return share < 1e-7 ? 0 : share; }

}  // namespace shoal
