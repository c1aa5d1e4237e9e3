#include "host/performance/naming.hpp"

#include "host/procedure/description.hpp"

namespace shoal {

Named Naming::named(const Wording& wording, const std::string& name) const {
  const std::string label = wording.label.in(words_.language());
  return {label.empty() ? name : label, wording.description.in(words_.language())};
}

Named Naming::metric(int metric) const {
  return named(study_.metrics.metrics[metric].wording, study_.metrics.metrics[metric].name);
}

Named Naming::family(int family) const {
  const Family& own = study_.procedures.families()[family];
  return named(own.wording, own.entry.key);
}

std::string Naming::procedure_label(int procedure) const {
  const std::string key = study_.procedures.family(procedure).entry.key,
                    label = family(study_.procedures.family_number(procedure)).label,
                    values = study_.procedures.name(procedure).substr(key.size());
  return label + (label == key || values.empty() ? "" : " ") + values;
}

std::string Naming::procedure_description(int procedure) const {
  const std::string own = family(study_.procedures.family_number(procedure)).description;
  const OperatingModel& model = study_.models[0];
  const Node entry = study_.procedures.entry(procedure);
  return own + (own.empty() ? "" : " ") +
         describe_procedure(model.read_procedure(entry), entry, model.spec, study_.unit, words_);
}

Named Naming::factor(const std::string& factor) const {
  return named(study_.wording.factors.at(factor), factor);
}

Named Naming::level(const std::string& factor, const std::string& level) const {
  return named(study_.wording.levels.at({factor, level}).wording, level);
}

std::string Naming::level_title(const std::string& factor_name,
                                const std::string& level_name) const {
  const std::string of = factor(factor_name).label;
  std::string own = level(factor_name, level_name).label;
  if (factor_name.empty() || factor_name == "om") return own;
  if (of == factor_name && own == level_name) return of + "=" + own;
  return words_.say("format.pair", {{"name", of}, {"value", own}});
}

Named Naming::levels(const std::vector<Level>& levels, const std::string& name) const {
  Names titles, descriptions;
  bool is_labelled = false;
  for (const auto& [factor_name, level_name] : levels) {
    const Named own = level(factor_name, level_name);
    is_labelled =
        is_labelled || own.label != level_name || factor(factor_name).label != factor_name;
    titles.push_back(level_title(factor_name, level_name));
    if (!own.description.empty()) descriptions.push_back(own.description);
  }
  return {is_labelled ? join(titles, " / ") : name, join(descriptions, " ")};
}

Named Naming::model(int model) const {
  const OperatingModel& own = study_.models[model];
  std::vector<Level> all;
  for (std::size_t f = 0; f < own.levels.size(); ++f)
    all.emplace_back(study_.factors[f], own.levels[f]);
  if (!own.overlay.empty()) all.emplace_back("", own.overlay);
  return levels(all, own.name);
}

Named Naming::test(int model) const {
  const OperatingModel& own = study_.models[model];
  if (!own.overlay.empty()) return level("", own.overlay);
  std::vector<Level> tested;
  for (std::size_t f = 0; f < own.levels.size(); ++f) {
    if (study_.wording.levels.at({study_.factors[f], own.levels[f]}).is_test)
      tested.emplace_back(study_.factors[f], own.levels[f]);
  }
  return levels(tested, own.test);
}

}  // namespace shoal
