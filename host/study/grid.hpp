// The operating models of a study: its [om] entries crossed with its factors, and its robustness
// tests laid over them.
#pragma once

#include "host/language/wording.hpp"

namespace shoal {

struct GridPoint {
  std::string name;
  std::vector<const Node*> overrides;  // applied in this order
  Names levels;                        // one for each factor
  double weight = 1;
  bool robustness = false;
  std::string test;     // the [robustness] entry, or the robustness level, that it stands for
  std::string overlay;  // that entry, if it is one
};

struct LevelWording {
  Wording wording;
  std::string changes;  // the keys that it replaces, as TOML
  bool is_test = false;
};

// The [om] entries are the levels of the factor "om", and the [robustness] entries those of "".
struct GridWording {
  std::map<std::string, Wording> factors;
  std::map<std::pair<std::string, std::string>, LevelWording> levels;  // by factor and level
};

struct ModelGrid {
  GridWording wording;
  Names factors;
  std::vector<GridPoint> points;
};

ModelGrid read_grid(Section& root);

// The study's own model keys, with a point's overrides.
Node model_at(const Node& study, const GridPoint& point);

}  // namespace shoal
