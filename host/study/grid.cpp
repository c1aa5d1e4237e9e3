#include "host/study/grid.hpp"

#include <fmt/core.h>

#include "host/common/size_caps.hpp"
#include "host/operating_model/spec/reader.hpp"

namespace shoal {
namespace {

struct Level {
  const Node* node = nullptr;
  double weight = 1;
  bool robustness = false;
  Wording wording;
};

struct Factor {
  std::string name;
  std::vector<Level> levels;
  Names level_names;
  Wording wording;
};

Factor read_factor(Section& section, const std::string& name) {
  Factor factor{name, {}, {}, wording_in(section.node())};
  if (count_of(section.entries()) > size_caps::kModels) {
    throw InputError(section.node().place.say(fmt::format(
        "{} has more than the limit of {} entries.", section.path(""), size_caps::kModels)));
  }
  for (const Node& entry : section.entries()) {
    if (is_wording(entry)) continue;
    Section level = section.child(entry.key);
    for (const std::string& key : model_keys()) level.find(key);
    factor.levels.push_back({&entry, level.number("weight", kNotNegative).value_or(1),
                             level.one_of("set", {"reference", "robustness"}, "set") == 1,
                             read_wording(level)});
    factor.level_names.push_back(entry.key);
  }
  return factor;
}

// Each exclusion gives a level, or -1, for each factor.
std::vector<std::vector<int>> read_exclusions(Section& root, const std::vector<Factor>& factors) {
  Section grid = root.child("grid");
  std::vector<std::vector<int>> exclusions;
  const Node* list = grid.find("exclude");
  if (list == nullptr) return exclusions;
  if (!list->is(Node::Kind::kArray))
    grid.fail("exclude", "must be a list, as in [{ m = \"low\", steepness = \"high\" }].");
  for (const Node& entry : list->items) {
    Section exclusion(&entry, "grid.exclude", root.problems());
    std::vector<int>& levels = exclusions.emplace_back();
    for (const Factor& factor : factors)
      levels.push_back(exclusion.one_of(factor.name, factor.level_names, "level").value_or(-1));
    if (std::count(levels.begin(), levels.end(), -1) == std::ssize(levels)) exclusions.pop_back();
  }
  return exclusions;
}

GridPoint point_at(const std::vector<Factor>& factors, const std::vector<int>& choice) {
  GridPoint point;
  Names parts, tests;
  for (std::size_t f = 0; f < factors.size(); ++f) {
    const Level& level = factors[f].levels[choice[f]];
    parts.push_back(factors[f].name == "om" ? level.node->key
                                            : factors[f].name + "=" + level.node->key);
    point.overrides.push_back(level.node);
    point.levels.push_back(level.node->key);
    point.weight *= level.weight;
    if (level.robustness) tests.push_back(parts.back());
  }
  point.robustness = !tests.empty();
  point.test = join(tests, "/");
  point.name = parts.empty() ? "base" : join(parts, "/");
  return point;
}

std::vector<GridPoint> cross(const std::vector<Factor>& factors,
                             const std::vector<std::vector<int>>& exclusions) {
  std::vector<GridPoint> points;
  std::vector<int> choice(factors.size());
  for (int f = 0; f >= 0;) {
    const auto matches = [&](const std::vector<int>& levels) {
      return std::equal(levels.begin(), levels.end(), choice.begin(),
                        [](int level, int chosen) { return level < 0 || level == chosen; });
    };
    if (std::none_of(exclusions.begin(), exclusions.end(), matches))
      points.push_back(point_at(factors, choice));
    for (f = count_of(factors) - 1; f >= 0 && ++choice[f] == count_of(factors[f].levels); --f)
      choice[f] = 0;
  }
  return points;
}

std::vector<Factor> read_factors(Section& root) {
  std::vector<Factor> factors;
  Section models = root.child("om");
  if (Factor own = read_factor(models, "om"); !own.levels.empty())
    factors.push_back(std::move(own));
  Section all = root.child("factor");
  check_names(all, 64);
  for (const Node& entry : all.entries()) {
    Section levels = all.child(entry.key);
    Factor factor = read_factor(levels, entry.key);
    if (factor.levels.empty())
      all.fail(entry.key, "has no levels. Add some, as in low = { stock.m = 0.15 }.");
    if (entry.key == "om")
      all.fail(entry.key, "needs another name, since [om] entries go by that one.");
    if (!factor.levels.empty()) factors.push_back(std::move(factor));
  }
  return factors;
}

void list_changes(const Node& change, const std::string& prefix, Names& lines) {
  const std::string path = prefix + toml_key(change.key);
  if (!change.is(Node::Kind::kTable) || change.braced)
    return lines.push_back(path + " = " + to_toml(change));
  for (const Node& item : change.items) list_changes(item, path + ".", lines);
}

void add_wording(const Factor& factor, const std::string& name, GridWording& all) {
  all.factors[name] = factor.wording;
  for (const Level& level : factor.levels) {
    Names lines;
    for (const Node& change : level.node->items) {
      if (position(model_keys(), change.key) >= 0) list_changes(change, "", lines);
    }
    all.levels[{name, level.node->key}] = {level.wording, join(lines, "; "),
                                           level.robustness || name.empty()};
  }
}

}  // namespace

ModelGrid read_grid(Section& root) {
  const std::vector<Factor> factors = read_factors(root);
  Section overlays = root.child("robustness");
  const Factor tests = read_factor(overlays, "robustness");
  double size = 1 + static_cast<double>(tests.levels.size());
  ModelGrid grid;
  for (const Factor& factor : factors) {
    size *= static_cast<double>(factor.levels.size());
    grid.factors.push_back(factor.name);
    add_wording(factor, factor.name, grid.wording);
  }
  add_wording(tests, "", grid.wording);
  if (size > size_caps::kModels) {
    throw InputError(root.place("factor").say(fmt::format(
        "the factors cross into {:.6g} operating models, and the limit is {}. Use fewer levels.",
        size, size_caps::kModels)));
  }
  grid.points = cross(factors, read_exclusions(root, factors));
  if (grid.points.empty()) root.fail("grid", "excludes every operating model.");

  const std::vector<GridPoint> plain = grid.points;
  for (const Level& test : tests.levels) {
    for (GridPoint point : plain) {
      if (point.robustness) continue;
      point.name = plain.size() == 1 ? test.node->key : point.name + "+" + test.node->key;
      point.overrides.push_back(test.node);
      point.robustness = true;
      point.test = point.overlay = test.node->key;
      grid.points.push_back(point);
    }
  }
  double total = 0;
  int references = 0;
  for (const GridPoint& point : plain) {
    total += point.robustness ? 0 : point.weight;
    references += point.robustness ? 0 : 1;
  }
  if (references > 0 && total == 0) {
    root.problems().error(plain[0].overrides[0]->place,
                          "the weights of the reference operating models sum to zero. Give at "
                          "least one a weight above 0.");
  }
  return grid;
}

Node model_at(const Node& study, const GridPoint& point) {
  Node model;
  model.place = study.place;
  const auto take = [&](const Node& source) {
    Node changes;
    for (const std::string& key : model_keys()) {
      if (const Node* value = source.find(key)) changes.items.push_back(*value);
    }
    model.overlay(changes);
  };
  take(study);
  for (const Node* changes : point.overrides) take(*changes);
  return model;
}

}  // namespace shoal
