// The TAC that each rule sets at each level of its indices.
#include "host/projection/tracing.hpp"
#include "host/report/data.hpp"

namespace shoal::report {
namespace {

// An OM's rows in which the indices have stayed for some years at a multiple of their recent level,
// and the catch and TAC at their last values.
class SteadyFuture {
 public:
  SteadyFuture(const OperatingModel& model, OmRows om)
      : rows_(model.layout.model),
        om_(std::move(om)),
        year_(std::min(rows_.first_decision + 6, rows_.years - 1)) {
    for (int u = 0; u < rows_.units; ++u) {
      const kernel::UnitModel& unit = rows_.unit[u];
      for (int y = rows_.history_years; y < year_; ++y)
        at(unit.reported + y) = at(unit.tac + y) = at(unit.tac + rows_.first_decision - 1);
    }
    for (int i = 0; i < rows_.indices; ++i) {
      const kernel::Window<double> past{{&at(rows_.index[i].series), rows_.years},
                                        rows_.history_years};
      const double recent = kernel::mean_of_latest(past, 0, 3);
      levels_.push_back(std::isnan(recent) ? at(model.layout.fitted[i] + rows_.history_years - 1)
                                           : recent);
    }
  }

  int year() const { return year_; }
  const double* with_indices_at(double multiple) {
    for (int i = 0; i < rows_.indices; ++i) {
      for (int y = rows_.history_years; y <= year_ && rows_.index[i].simulated; ++y) {
        if (!std::isnan(at(rows_.index[i].multiplier.at(y))))
          at(rows_.index[i].series + y) = multiple * levels_[i];
      }
    }
    return om_.doubles.data();
  }

 private:
  double& at(int row) { return om_.doubles[static_cast<std::size_t>(row) * kernel::kRowWidth]; }

  const kernel::Model& rows_;
  OmRows om_;
  int year_;
  std::vector<double> levels_;
};

}  // namespace

Json rule_shapes(const Context& context) {
  const Study& study = context.study();
  std::vector<int> models = context.views[0].set.models;
  for (int any = 0; any < count_of(study.models); ++any) models.push_back(any);
  const auto first_kept = [&](int model) {
    const std::vector<bool> kept = context.scores.kept(model);
    return static_cast<int>(std::find(kept.begin(), kept.end(), true) - kept.begin());
  };
  const int m = *std::find_if(models.begin(), models.end() - 1,
                              [&](int model) { return first_kept(model) < study.replicates; });
  const OperatingModel& model = study.models[m];
  SteadyFuture future(
      model, make_om_rows(study, context.scores.results().fits(), m, {first_kept(m), 1}, true));
  std::vector<double> multiples;
  for (int i = 1; i <= 80; ++i) multiples.push_back(i / 40.0);
  Json all = Json::array();
  for (const int p : context.detailed) {
    Json& own = all.emplace_back(nullptr);
    if (study.procedures.is_reference(p) || future.year() < model.layout.model.first_decision)
      continue;
    const TracedProcedure procedure(model, study.procedures.entry(p));
    if (std::ranges::any_of(procedure.units(), [](const UnitProcedure& unit) {
          return unit.reads_true_stock() || !unit.sets_tac;
        }))
      continue;
    for (const double multiple : multiples) {
      for (const kernel::TacDecision& decision :
           procedure.decide(future.with_indices_at(multiple), future.year()).decisions) {
        own[decision.unit]["raw"].push_back(rounded(decision.proposed));
        own[decision.unit]["limited"].push_back(rounded(decision.tac));
      }
    }
  }
  return {{"multiples", multiples},
          {"year", model.spec.time.first_year + future.year()},
          {"units", names_of(model.spec.units)},
          {"procedures", all}};
}

}  // namespace shoal::report
