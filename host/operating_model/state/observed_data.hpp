// All that a procedure may see, by name, replicate and year. The projection, the advice and the
// report each fill one, and it alone writes observations into the kernel's rows.
#pragma once

#include "host/operating_model/state/om_rows.hpp"
#include "host/operating_model/state/simulator.hpp"

namespace shoal {

class ObservedData {
 public:
  // With every value missing. The layout must outlive it.
  ObservedData(const Layout& layout, int replicates);

  // The real tables, with a replicate for each drawn model, whose weights turn a sample of ages
  // into numbers. A catch is missing unless every fleet's is given as the TAC counts it.
  static ObservedData real(const Layout& layout, std::span<const DrawnModel> drawn);
  // What some replicates' rows hold before any procedure is run.
  static ObservedData in_rows(const Layout& layout, const OmRows& om);

  const std::vector<ObservedSeries>& series() const { return layout_->observed; }
  int replicates() const { return replicates_; }

  // By year, from the first of the run. The series is given by its row, or by its name.
  std::span<double> of(int row, int replicate = 0);
  std::span<const double> of(int row, int replicate = 0) const;
  // Empty if there is none.
  std::span<const double> of(std::string_view name, int replicate = 0) const;

  // Where the last historical year has no TAC, its catch stands in.
  void fill_last_tacs(int replicate);

  void write(int replicate, Lane rows) const;

 private:
  std::size_t start_of(int row, int replicate) const;

  const Layout* layout_;
  int replicates_, years_;
  std::vector<double> values_;  // [replicate][series][year]
};

}  // namespace shoal
