#include "kernels/procedure/assessments/production.hpp"

#include "host/procedure/assessments/assessment.hpp"
#include "host/procedure/description.hpp"

namespace shoal {
namespace {

// The model has a biomass only at the start of each year, so an index is set against the nearer
// one.
void move_late_indices(const RuleReader& r, kernel::Production& model) {
  const char* key = indices_key(r);
  int late = 0;
  for (kernel::FittedIndices::Index& index : std::span(model.indices.index, model.indices.count)) {
    if (index.time > 0)
      r.note(key,
             "is taken within the year, and the production model sets it against the biomass at "
             "the nearer start of a year.");
    if (!index.at_end && index.time <= 0.5F) continue;
    --index.series;
    ++late;
  }
  model.more_index_years = late == model.indices.count ? 1 : 0;
  if (late > 0 && late < model.indices.count)
    r.note(key,
           "mixes indices from early and late in the year, so the production model takes the late "
           "ones' latest value a year later.");
}

void read_production(const RuleReader& r) {
  kernel::Production model{fitted_indices(r, false)};
  note_unfished_start(r);
  move_late_indices(r, model);
  if (const Node* stated = r.keys.node().find("indices")) {
    for (const Node& index : stated->items) {
      if (index.find("cv") != nullptr)
        r.keys.fail("indices",
                    "take no cv here, since the model estimates each one's error. Use `weight`.");
    }
  }
  model.shape = r.keys.choice<kernel::ProductionShape>("shape", {"schaefer", "fox"});
  if (const std::vector<double> prior = r.keys.numbers("r_prior", {1e-3, 10}, 2); !prior.empty()) {
    model.prior_mean = static_cast<float>(prior[0]);
    model.prior_sd = static_cast<float>(prior[1]);
  }
  r.procedure.assessment = model;
}

std::string describe_production(const Description& d) { return d.phrase("production"); }

void production_needs(const Node& keys, const ModelSpec& /*spec*/, Needs& needs) {
  if (keys.find("indices") != nullptr)
    needs.workings = std::max(needs.workings, 2 * kernel::kJetRows + 1);
}

}  // namespace

extern const AssessmentKind kProductionAssessment{.name = "production",
                                                  .read = read_production,
                                                  .describe = describe_production,
                                                  .needs = production_needs};

}  // namespace shoal
