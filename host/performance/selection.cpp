#include <fmt/core.h>

#include "host/performance/scores.hpp"

namespace shoal {
namespace {

struct FactorFilter {
  std::string name, value;
  int factor = -1, parameter = -1;
};

std::vector<FactorFilter> conditions_of(const Study& study, const Selection& selection) {
  std::vector<FactorFilter> conditions;
  for (const std::string& text : selection.where) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos)
      throw InputError(fmt::format(
          "--where {}: write FACTOR=LEVEL, PARAMETER=VALUE or PARAMETER=LOW:HIGH.", quote(text)));
    FactorFilter condition{text.substr(0, equals), text.substr(equals + 1)};
    condition.factor = position(study.factors, condition.name);
    if (condition.factor < 0)
      condition.parameter = position(study.procedures.parameters(), condition.name);
    if (condition.factor < 0 && condition.parameter < 0) {
      Names valid = study.factors;
      valid.insert(valid.end(), study.procedures.parameters().begin(),
                   study.procedures.parameters().end());
      throw InputError(fmt::format("--where: no factor or parameter is named {}. {}",
                                   quote(condition.name), suggest(condition.name, valid)));
    }
    conditions.push_back(condition);
  }
  return conditions;
}

}  // namespace

std::vector<bool> chosen_models(const Study& study, const Selection& selection) {
  std::vector<bool> chosen(study.models.size(), selection.oms.empty());
  for (const std::string& name : selection.oms) {
    bool is_test = false;
    for (std::size_t m = 0; m < chosen.size(); ++m) {
      if (!name.empty() && study.models[m].test == name) chosen[m] = is_test = true;
    }
    if (!is_test) chosen[study.find_model(name)] = true;
  }
  for (const FactorFilter& condition : conditions_of(study, selection)) {
    if (condition.factor < 0) continue;
    Names levels;
    const Names wanted = split(condition.value, ',');
    for (std::size_t m = 0; m < chosen.size(); ++m) {
      add_once(levels, study.models[m].levels[condition.factor]);
      chosen[m] = chosen[m] && position(wanted, study.models[m].levels[condition.factor]) >= 0;
    }
    for (const std::string& level : wanted) {
      if (position(levels, level) < 0)
        throw InputError(fmt::format("--where: {} has no level {}. {}", condition.name,
                                     quote(level), suggest(level, levels)));
    }
  }
  if (std::count(chosen.begin(), chosen.end(), true) == 0)
    throw InputError("no operating model meets all of --om and --where.");
  return chosen;
}

std::vector<int> chosen_procedures(const Study& study, const Selection& selection) {
  std::vector<int> chosen = study.procedures.named(selection.mps);
  for (const FactorFilter& condition : conditions_of(study, selection)) {
    if (condition.parameter < 0) continue;
    const Names ends = split(condition.value, ':');
    const std::optional<double> low = to_number(ends.front()), high = to_number(ends.back());
    if (!low || !high || ends.size() > 2)
      throw InputError(
          fmt::format("--where {}: give a number, or a range as LOW:HIGH.", condition.name));
    std::erase_if(chosen, [&](int p) {
      const double value = study.procedures.coordinates(p)[condition.parameter];
      return !(value >= *low - 1e-9 * std::abs(*low) && value <= *high + 1e-9 * std::abs(*high));
    });
    if (chosen.empty())
      throw InputError(fmt::format("--where: no chosen procedure has {} = {}.", condition.name,
                                   condition.value));
  }
  return chosen;
}

int find_metric(const Study& study, const std::string& name) {
  const Names names = names_of(study.metrics.metrics);
  const int found = position(names, name);
  if (found < 0)
    throw InputError(fmt::format("there is no metric {}. {}", quote(name), suggest(name, names)));
  return found;
}

}  // namespace shoal
