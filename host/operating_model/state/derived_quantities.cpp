#include "host/operating_model/state/derived_quantities.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace shoal {
namespace {

std::string name_of_estimate(const ModelSpec& spec, const EstimatedShape& shape, int k) {
  return fmt::format(
      "{}.selectivity.{}{}{}", spec.selectivities[shape.id].owner, shape.sex == 1 ? "male." : "",
      std::array{"low", "high", "tail"}[k],
      shape.first_year > spec.time.first_year ? fmt::format(".{}", shape.first_year) : "");
}

template <class Emit>
void list_derived_quantities(const ModelSpec& spec, const std::vector<DataSet>& sets,
                             const Fit& fit, const Findings& found, const Emit& emit) {
  const auto own = [](const char* derived_quantity, const std::string& owner) {
    return owner.empty() ? std::string(derived_quantity) : derived_quantity + ("." + owner);
  };
  const int stocks = count_of(spec.stocks);
  for (int s = 0; s < stocks && !spec.stocks[s].pooled; ++s) {
    const std::string& name = spec.stocks[s].name;
    emit(own("r0", name), fit.r0[s]);
    emit(own("depletion", name), found.depletion[s]);
    emit(own("ssb_over_ssb_msy", name), found.status[s]);
    emit(own("autocorrelation", name), fit.autocorrelation[s]);
    emit(own("f_msy_at_bound", name), found.at_bound[s]);
    if (spec.stocks[s].m_log_sd) emit(own("m", name), found.adult_m[s]);
    if (spec.stocks[s].steepness_sd) emit(own("steepness", name), fit.steepness[s]);
    for (const EstimatedShape& shape : estimated_shapes(spec)) {
      for (int k = 0; k < shape.curve(spec).estimated && shape.stock == s; ++k)
        emit(own(name_of_estimate(spec, shape, k).c_str(), name), fit.ogives[shape.place * 3 + k]);
    }
  }
  for (int i = 0; i < count_of(spec.fleets); ++i) {
    if (!spec.fleets[i].equilibrium_catch.is_fixed_at(0))
      emit(own("equilibrium_f", spec.fleets[i].name), fit.equilibrium_f[i]);
    if (spec.fleets[i].on_effort)
      emit(own("catchability", spec.fleets[i].name), fit.catchability[i]);
  }
  for (int i = 0; i < count_of(spec.indices); ++i) emit(own("q", spec.indices[i].name), found.q[i]);
  if (spec.method != ModelSpec::Method::kSra) return;
  emit("objective", fit.objective);
  emit("largest_gradient", fit.largest_gradient);
  for (int d = 0; d < count_of(sets); ++d) {
    emit(own("misfit", sets[d].name), fit.misfit[d]);
    emit(own("residual", sets[d].name), fit.residual[d]);
  }
}

// Several stocks state one selectivity, so a parameter may be listed more than once.
std::vector<const Parameter*> distinct_parameters(const ModelSpec& spec) {
  std::vector<const Parameter*> distinct;
  for (const Parameter& parameter : spec.parameters) {
    if (std::none_of(distinct.begin(), distinct.end(),
                     [&](const Parameter* other) { return other->name == parameter.name; }))
      distinct.push_back(&parameter);
  }
  return distinct;
}

}  // namespace

Names parameter_names(const ModelSpec& spec) {
  Names names;
  for (const Parameter* parameter : distinct_parameters(spec)) names.push_back(parameter->name);
  return names;
}

Names derived_quantity_names(const ModelSpec& spec) {
  Names names;
  list_derived_quantities(
      spec, data_sets(spec), Fit(spec), Findings(spec),
      [&](const std::string& name, double /*value*/) { names.push_back(name); });
  return names;
}

void add_parameters(const ModelSpec& spec, const Draws& draws, std::vector<float>& values) {
  for (const Parameter* parameter : distinct_parameters(spec))
    values.push_back(static_cast<float>(draws.value(*parameter)));
}

void add_derived_quantities(const ModelSpec& spec, const Fit& fit, const Findings& found,
                            std::vector<float>& values) {
  list_derived_quantities(spec, data_sets(spec), fit, found,
                          [&](const std::string& /*name*/, double value) {
                            values.push_back(static_cast<float>(fit.kept() ? value : kMissing));
                          });
}

}  // namespace shoal
