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
  const int stock = r.followed_stock(true);
  if (r.spec.stocks[0].pooled) return;
  const ReferenceRows& rows = r.layout.reference[stock];
  const PointRows& msy = rows.points.at(FPoint::kMsy);
  model.truth = {stock, rows.ssb0, msy.ssb, msy.f, msy.caught, msy.multiple};
  r.procedure.assessment = model;
}

std::string describe_shortcut(const Description& d) { return d.phrase("shortcut"); }

void shortcut_needs(const Node& /*keys*/, const ModelSpec& /*spec*/, Needs& needs) {
  needs.normals = true;
}

}  // namespace

extern const AssessmentKind kShortcutAssessment{.name = "shortcut",
                                                .read = read_shortcut,
                                                .describe = describe_shortcut,
                                                .needs = shortcut_needs,
                                                .reads_true_stock = true};

}  // namespace shoal
