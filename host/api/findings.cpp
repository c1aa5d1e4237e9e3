// Tuning, advice and imports as tidy tables.
#include "shoal/findings.hpp"

#include <algorithm>

#include "host/common/columns.hpp"
#include "host/common/numbers.hpp"
#include "host/common/text.hpp"

namespace shoal {
namespace {

Frame notes_frame(const Names& notes) { return {{{"note", notes}}}; }

}  // namespace

bool Tuning::met() const { return std::ranges::all_of(results, &Tuned::met); }
bool SelfTest::passed() const { return std::ranges::all_of(checks, &BackendCheck::identical); }

Frames Tuning::frames() const {
  Frame goals{{texts("goal"), wholes("met"), texts("entry"), texts("remarks")}},
      values{{texts("goal"), texts("parameter"), numbers("value"), numbers("se")}},
      scores{{texts("goal"), texts("metric"), numbers("value"), numbers("se"),
              numbers("fresh_value"), numbers("fresh_se")}};
  for (const Tuned& tuned : results) {
    goals.add_row({tuned.goal, tuned.met ? 1 : 0, tuned.entry, join(tuned.remarks, " ")});
    for (std::size_t k = 0; k < parameters.size(); ++k)
      values.add_row(
          {tuned.goal, parameters[k], tuned.parameters[k].value, tuned.parameters[k].se});
    for (std::size_t m = 0; m < metrics.size(); ++m)
      scores.add_row({tuned.goal, metrics[m], tuned.metrics[m].value, tuned.metrics[m].se,
                      tuned.fresh[m].value, tuned.fresh[m].se});
  }
  return {
      {"goals", goals}, {"parameters", values}, {"metrics", scores}, {"notes", notes_frame(notes)}};
}

Frames ReferencePoints::frames() const {
  Frame points{{texts("om"), wholes("trigger"), texts("point"), numbers("f"), numbers("se"),
                numbers("yield"), numbers("ssb")}},
      curves{{texts("om"), wholes("trigger"), numbers("f"), numbers("yield"), numbers("mean_yield"),
              numbers("ssb"), numbers("risk")}},
      verdicts{{texts("om"), numbers("blim"), numbers("b_trigger"), texts("verdict")}};
  for (const OfModel& model : models) {
    verdicts.add_row({model.name, model.blim, model.b_trigger, model.verdict});
    for (const int trigger : {0, 1}) {
      const Curves& own = trigger == 1 ? model.with_trigger : model.constant_f;
      for (const Point& point : own.points)
        points.add_row(
            {model.name, trigger, point.name, point.f.value, point.f.se, point.yield, point.ssb});
      for (std::size_t k = 0; k < own.f.size(); ++k)
        curves.add_row({model.name, trigger, own.f[k], own.yield[k], own.mean_yield[k], own.ssb[k],
                        own.risk[k]});
    }
  }
  return {{"points", points},
          {"curves", curves},
          {"verdicts", verdicts},
          {"notes", notes_frame(notes)}};
}

Frames Advice::frames() const {
  Frame tacs{{texts("mp"), texts("area"), wholes("year"), numbers("tac"), wholes("kept_last_tac")}},
      steps{{texts("mp"), texts("area"), wholes("year"), texts("step"), numbers("value")}},
      checks{{texts("mp"), texts("index"), wholes("year"), numbers("observed"), numbers("low"),
              numbers("median"), numbers("high"), numbers("share_below"), wholes("exceptional")}};
  for (const OfProcedure& own : procedures) {
    for (int u = 0; u < count_of(units) && own.sets_tac; ++u)
      tacs.add_row({own.name, units[u], year, own.tac(u), own.keeps_last_tac(u) ? 1 : 0});
    for (const Step& step : own.steps)
      steps.add_row({own.name, units[step.unit], year, step.name, step.value});
  }
  for (const Circumstance& one : circumstances)
    checks.add_row({one.procedure, one.index, one.year, one.observed, one.low, one.median, one.high,
                    one.share_below, one.exceptional() ? 1 : 0});
  return {
      {"tacs", tacs}, {"steps", steps}, {"circumstances", checks}, {"notes", notes_frame(notes)}};
}

Frames Imported::frames() const {
  Frame gaps{
      {texts("om"), texts("what"), numbers("assessment"), numbers("shoal"), numbers("share")}};
  Names all = notes;
  for (const Model& model : models) {
    for (const Gap& gap : model.gaps)
      gaps.add_row({model.name, gap.what + gap.where, gap.theirs, gap.ours, gap.share});
    for (const std::string& note : model.notes) all.push_back(model.name + ": " + note);
  }
  return {{"gaps", gaps}, {"notes", notes_frame(all)}};
}

}  // namespace shoal
