// The files of a Lowestoft (VPA) set.
#pragma once

#include "host/import/ices/stock.hpp"

namespace shoal {

struct LowestoftSurvey {
  std::string name;
  double time = 0;  // the middle of it, as a share of the year
  YearSpan ages;
  IcesStock::Slot numbers;  // for a unit of effort
};

struct LowestoftSet {
  IcesStock stock;  // yearly totals are under age 0
  std::vector<LowestoftSurvey> surveys;
  Names notes;
  std::vector<std::filesystem::path> files;
};

// Goes by each file's type, and takes from the folder any type that the index leaves out.
LowestoftSet read_lowestoft_files(const Source& index);

}  // namespace shoal
