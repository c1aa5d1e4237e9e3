#include "kernels/procedure/assessments/production.hpp"

#include "host/procedure/assessments/assessment.hpp"
#include "host/procedure/description.hpp"

namespace shoal {
namespace {

void read_production(const RuleReader& r) {
  kernel::Production model{fitted_indices(r, false)};
  note_unfished_start(r);
  if (std::ranges::any_of(model.indices.index,
                          [](const kernel::FittedIndices::Index& index) { return index.time > 0; }))
    r.note(r.keys.node().find("indices") != nullptr ? "indices" : "index",
           "is taken within the year, and the production model sets it against the biomass at the "
           "nearer start of a year.");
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
