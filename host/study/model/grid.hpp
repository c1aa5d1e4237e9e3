// The operating models of a study: its [om] entries crossed with its factors, and its robustness
// tests laid over them.
#pragma once

#include "host/study/files/section.hpp"

namespace shoal {

struct GridPoint {
  std::string name;
  std::vector<const Node*> overrides;  // applied in this order
  Names levels;                        // one for each factor
  double weight = 1;
  bool robustness = false;
  std::string test;  // the [robustness] entry, or the robustness level, that it stands for
};

struct ModelGrid {
  Names factors;
  std::vector<GridPoint> points;
};

ModelGrid read_grid(Section& root);

// The study's own model keys, with a point's overrides.
Node model_at(const Node& study, const GridPoint& point);

}  // namespace shoal
