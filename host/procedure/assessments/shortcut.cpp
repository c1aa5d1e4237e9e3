#include "kernels/procedure/assessments/shortcut.hpp"

#include "host/procedure/assessments/assessment.hpp"
#include "host/procedure/description.hpp"

namespace shoal {
namespace {

void read_shortcut(const RuleReader& r) {
  kernel::Shortcut model;
  r.keys.read("log_sd", model.log_sd, {0, 3});
  model.correlation = static_cast<float>(std::pow(
      r.keys.number("autocorrelation", {-0.99, 0.99}).value_or(0.7), r.procedure.interval));
  model.truth = r.true_stock();
  model.catch_by_age = r.procedure.has_true_catch;
  const auto states_pattern = [](const FleetSpec& fleet) {
    return !fleet.reference_f.empty() && fleet.reference_f != fleet.relative_f;
  };
  if ((r.spec.fleets.size() > r.spec.units.size() &&
       (r.spec.shares_tac || std::ranges::any_of(r.spec.fleets, states_pattern))) ||
      r.spec.time.seasons > 1)
    r.note("model",
           "takes its catch at F from the reference pattern of F. The TAC is then divided among "
           "the fleets and seasons in the study's own way, so the F that follows may differ.");
  r.procedure.assessment = model;
}

std::string describe_shortcut(const Description& d) { return d.phrase("shortcut"); }

void shortcut_needs(const Node& /*keys*/, const ModelSpec& /*spec*/, Needs& needs) {
  needs.normals = needs.true_catch = true;
}

}  // namespace

extern const AssessmentKind kShortcutAssessment{.name = "shortcut",
                                                .read = read_shortcut,
                                                .describe = describe_shortcut,
                                                .needs = shortcut_needs,
                                                .reads_true_stock = true};

}  // namespace shoal
