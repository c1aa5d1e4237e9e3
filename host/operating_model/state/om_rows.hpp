// Everything that the procedures share on some replicates of one operating model.
#pragma once

#include <map>

#include "host/operating_model/layout/layout.hpp"
#include "host/operating_model/state/derived_quantities.hpp"
#include "host/operating_model/state/fit.hpp"
#include "kernels/cpu/aligned.hpp"

namespace shoal {

struct Replicates {
  int first = 0, count = 0;
};

struct OmRequest {
  const ModelSpec& spec;
  const Layout& layout;
  std::uint64_t seed = 1;
  int futures_per_draw = 1;
  Replicates replicates;
  std::span<const Fit> fits;  // from the first replicate's draw on
  bool in_double = false;
};

// What results rest on, with the number of kept replicates to which each applies.
using WarningCounts = std::map<std::string, int>;

struct OmRows {
  std::uint64_t id = 0;  // differs between any two that a back end may be handed
  Replicates replicates;
  int rows = 0;
  kernel::AlignedVector<float> singles;
  kernel::AlignedVector<double> doubles;  // only if asked for
  std::vector<FitStatus> status;
  std::vector<float> parameters, derived_quantities;  // by replicate, in the order of their names
  WarningCounts warnings;

  // Where a value lies in `singles` and in `doubles`. Replicates count from the first here.
  std::size_t place(int row, int replicate) const {
    kernel::RowBounds(rows).check(row);
    return (static_cast<std::size_t>(replicate / kernel::kRowWidth) * rows + row) *
               kernel::kRowWidth +
           replicate % kernel::kRowWidth;
  }
  float at(int row, int replicate) const { return singles[place(row, replicate)]; }
};

OmRows build_om_rows(const OmRequest& request);

}  // namespace shoal
