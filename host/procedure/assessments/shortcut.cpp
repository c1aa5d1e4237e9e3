#include "kernels/procedure/assessments/shortcut.hpp"

#include <fmt/core.h>
#include "host/procedure/assessments/assessment.hpp"
#include "host/procedure/description.hpp"

namespace shoal {
namespace {

// `tune` may bring a key for which the model has no random numbers.
void check_rows(const RuleReader& r, const kernel::Shortcut& model) {
  bool lacks_rows = model.age_sd_count > 0 && !r.spec.needs.age_normals;
  for (int noise = r.spec.needs.noises; noise < kernel::kNoises; ++noise)
    lacks_rows = lacks_rows || model.errors[noise].log_sd > 0;
  if (lacks_rows)
    r.keys.fail(
        "model",
        "has an error that no procedure of the study states. Give this one a value for it first.");
}

void take_errors(const RuleReader& r, const ShortcutKeys& keys, kernel::Shortcut& model) {
  for (int noise = 0; noise < kernel::kNoises; ++noise) {
    kernel::EstimationError& own = model.errors[noise];
    own = {static_cast<float>(keys.errors[noise].bias.value_or(own.bias)),
           static_cast<float>(keys.errors[noise].log_sd.value_or(own.log_sd))};
  }
  model.correlation =
      static_cast<float>(std::pow(keys.autocorrelation.value_or(0.7), r.procedure.interval));
  model.age_correlation = static_cast<float>(keys.age_correlation.value_or(0));
  const int most = std::min(kernel::Shortcut::kAgeSds, r.spec.stocks[model.truth.stock].ages);
  if (count_of(keys.age_log_sd) > most)
    r.keys.fail("ages", fmt::format("may have up to {} values of log_sd, from the youngest age on. "
                                    "Older ages take the last.",
                                    most));
  model.age_sd_count = std::min(count_of(keys.age_log_sd), most);
  for (int a = 0; a < model.age_sd_count; ++a)
    model.age_log_sd[a] = static_cast<float>(keys.age_log_sd[a]);
  model.sees_recruits = keys.sees_recruits.value_or(true);
}

void read_shortcut(const RuleReader& r) {
  ShortcutKeys keys = read_shortcut_keys(r.keys);
  keys.replace_with(r.spec.assessment.shortcut);
  kernel::Shortcut model;
  model.truth = r.true_stock();
  if (r.spec.stocks[0].pooled) return;
  take_errors(r, keys, model);
  check_rows(r, model);
  if (r.spec.target_spr) {
    const ReferenceRows& rows = r.layout.reference[model.truth.stock];
    model.f_spr = rows.points.at(FPoint::kSpr).f;
    model.ssb_per_recruit = rows.ssb_per_recruit;
  }
  if (r.spec.assessment.m || r.spec.assessment.m_scale)
    r.note("model",
           "takes the M that it believes into its forecast alone. A real assessment would get "
           "other numbers and reference points too: state those by assessment.bias, f_points and "
           "biomass_points.");
  r.procedure.forecast.stock = model.truth.stock;
  r.procedure.forecast.regime_delay = keys.regime_delay.value_or(0);
  r.procedure.assessment = model;
}

std::string describe_shortcut(const Description& d) { return d.phrase("shortcut"); }

void shortcut_needs(const Node& keys, const ModelSpec& spec, Needs& needs) {
  const auto states = [&](const std::string& key) {
    return keys.find(key) != nullptr || position(spec.assessment.stated, key) >= 0;
  };
  needs.perception = !spec.stocks[0].pooled;
  needs.noises = std::max<int>(
      needs.noises, std::ranges::any_of(shortcut_error_names(), states) ? kernel::kNoises : 1);
  needs.age_normals = needs.age_normals || states("ages");
}

}  // namespace

extern const AssessmentKind kShortcutAssessment{.name = "shortcut",
                                                .read = read_shortcut,
                                                .describe = describe_shortcut,
                                                .needs = shortcut_needs,
                                                .reads_true_stock = true,
                                                .knows_ages = true};

}  // namespace shoal
