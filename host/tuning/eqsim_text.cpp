// Reference points as `shoal reference-points` prints and draws them.
#include <fmt/core.h>

#include "host/common/svg_figure.hpp"
#include "host/common/text_table.hpp"
#include "host/tuning/eqsim.hpp"
#include "host/tuning/eqsim_curves.hpp"

namespace shoal {

namespace {

std::string on_f_msy(const ReferencePoints::OfModel& model) {
  const ReferencePoints::Curves& own = model.constant_f;
  const double f_msy = own.points[kFMsyPlace].f.value;
  if (!(std::ranges::max(own.yield) > 0)) return "FMSY is not defined: no F gives any yield.";
  if (std::isnan(f_msy))
    return fmt::format(
        "FMSY is not defined: yield has not begun to fall at F = {:.3g}, the top of the grid. Use "
        "a proxy, such as F0.1 or an SPR.",
        own.f.back());
  return std::isnan(own.points[kUpperPlace].f.value)
             ? fmt::format(
                   "FMSY is poorly defined: yield stays within 5% of its peak up to F = {:.3g}, "
                   "the top of the grid.",
                   own.f.back())
             : "";
}

std::string on_risk(const ReferencePoints::OfModel& model) {
  const Estimate &f_msy = model.constant_f.points[kFMsyPlace].f,
                 &fp05 = model.with_trigger.points[kFp05Place].f;
  if (model.with_trigger.risk[0] >= 0.05)
    return fmt::format(
        "No F is precautionary: even with no fishing, SSB is below Blim in {:.0f}% of years.",
        100 * model.with_trigger.risk[0]);
  if (std::isnan(f_msy.value)) return "";
  const std::string doubt = std::abs(f_msy.value - fp05.value) < 2 * std::hypot(f_msy.se, fp05.se)
                                ? " The two are within Monte Carlo error: use more replicates."
                                : "";
  if (f_msy.value > fp05.value)
    return fmt::format(
        "FMSY is not precautionary: {:.3f} is above Fp05 with the trigger, so ICES would cap it at "
        "{:.3f}.{}",
        f_msy.value, fp05.value, doubt);
  const std::string range =
      model.constant_f.points[kUpperPlace].f.value > fp05.value
          ? fmt::format(" The top of its range is not, and ICES would cap that at {:.3f}.",
                        fp05.value)
          : "";
  return fmt::format("FMSY is precautionary: {:.3f} is below Fp05 with the trigger.{}{}",
                     f_msy.value, doubt, range);
}

std::string describe_model(const Study& study, const ReferencePoints::OfModel& model) {
  std::vector<Names> rows{
      {"", "Constant F", "SE", "Yield", "SSB", "With the trigger", "SE", "Yield", "SSB"}};
  for (std::size_t i = 0; i < model.constant_f.points.size(); ++i) {
    Names& row = rows.emplace_back(Names{model.constant_f.points[i].name});
    for (const ReferencePoints::Point* point :
         {&model.constant_f.points[i], &model.with_trigger.points[i]})
      row.insert(row.end(), {as_figure(point->f.value),
                             std::isnan(point->f.se) ? "-" : fmt::format("{:.4f}", point->f.se),
                             as_figure(point->yield), as_figure(point->ssb)});
  }
  return fmt::format(
      "\n{0}: Blim is {1} {3}, and the trigger {2} {3}. F runs from 0 to {4:.3g}.\n{5}{6}\n",
      model.name, as_figure(model.blim), as_figure(model.b_trigger), study.unit,
      model.constant_f.f.back(), line_up(rows), model.verdict);
}

}  // namespace

std::string verdict_on(const ReferencePoints::OfModel& model) {
  return std::string(trim(on_f_msy(model) + " " + on_risk(model)));
}

std::string describe_reference_points(const Study& study, const ReferencePointRequest& request,
                                      const ReferencePoints& points) {
  std::string text = fmt::format(
      "{}\nReference points from the last {} of {} years, in {}. The error on F has an SD of {} "
      "and a correlation of {}.\n",
      study.name, request.scored_years, request.years, counted(study.replicates, "replicate"),
      request.f_cv, request.f_phi);
  for (const ReferencePoints::OfModel& model : points.models) text += describe_model(study, model);
  text +=
      "\nYield and SSB are medians. The range of FMSY keeps 95% of its yield. SSB is below Blim in "
      "5% of years at Fp05, and in half at Flim.\n"
      "A dash is a point that the grid does not hold.\n";
  for (const std::string& note : points.notes) text += "note: " + note + '\n';
  return text;
}

std::string draw_reference_points(const Study& study, const ReferencePoints& points) {
  using Curves = ReferencePoints::Curves;
  std::vector<FigurePanel> panels;
  for (const ReferencePoints::OfModel& model : points.models) {
    const auto add = [&](const std::string& label,
                         std::vector<double> Curves::*curve) -> std::vector<Mark>& {
      panels.push_back({model.name,
                        "Target F",
                        label,
                        {{Mark::Kind::kLine, "#0072b2", "Constant F", model.constant_f.f,
                          model.constant_f.*curve},
                         {Mark::Kind::kLine, "#e69f00", "With the trigger", model.with_trigger.f,
                          model.with_trigger.*curve},
                         {Mark::Kind::kUpright,
                          "#0072b2",
                          "FMSY",
                          {model.constant_f.points[kFMsyPlace].f.value},
                          {}},
                         {Mark::Kind::kUpright,
                          "#e69f00",
                          "Fp05, with the trigger",
                          {model.with_trigger.points[kFp05Place].f.value},
                          {}}}});
      return panels.back().marks;
    };
    const std::vector<double> ends{0, model.constant_f.f.back()};
    add(fmt::format("Median yield ({})", study.unit), &Curves::yield);
    add(fmt::format("Median SSB ({})", study.unit), &Curves::ssb)
        .push_back({Mark::Kind::kDashed, "#777", "Blim", ends, {model.blim, model.blim}});
    add("Share of years below Blim", &Curves::risk)
        .push_back({Mark::Kind::kDashed, "#777", "5%", ends, {0.05, 0.05}});
  }
  return svg_figure(study.name + ": long-term yield and risk", panels);
}

}  // namespace shoal
