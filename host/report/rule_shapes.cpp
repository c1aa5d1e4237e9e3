// The TAC that each rule sets at each level of its indices.
#include "host/operating_model/state/observed_data.hpp"
#include "host/projection/tracing.hpp"
#include "host/report/data.hpp"

namespace shoal::report {
namespace {

// An OM's rows in which the indices have stayed for some years at a multiple of their recent level,
// and the catch and TAC at their last values.
class SteadyFuture {
 public:
  SteadyFuture(const Layout& layout, OmRows om)
      : layout_(layout),
        om_(std::move(om)),
        observed_(ObservedData::in_rows(layout, om_)),
        year_(std::min(layout.model.first_decision + 6, layout.model.years - 1)) {
    const kernel::Model& model = layout.model;
    for (const kernel::UnitModel& unit : std::span(model.unit, model.units)) {
      const std::span<double> tacs = observed_.of(unit.tac);
      for (int y = model.history_years; y < year_; ++y)
        observed_.of(unit.reported)[y] = tacs[y] = tacs[model.first_decision - 1];
    }
    for (const ObservedSeries& series : layout.observed) {
      std::vector<double> past;
      std::ranges::copy_if(observed_.of(series.row).first(model.history_years),
                           std::back_inserter(past), [](double x) { return !std::isnan(x); });
      const bool is_index = series.kind == ObservedSeries::Kind::kIndex;
      levels_.push_back(past.size() >= 3 ? mean(std::span(past).last(3))
                        : is_index
                            ? om_.at(layout.fitted[series.owner] + model.history_years - 1, 0)
                            : kMissing);
    }
  }

  int year() const { return year_; }

  // Samples and the environment stay at their recent level.
  const double* with_indices_at(double multiple) {
    using Kind = ObservedSeries::Kind;
    for (std::size_t i = 0; i < levels_.size(); ++i) {
      const ObservedSeries& series = layout_.observed[i];
      for (int y = layout_.model.history_years;
           y <= year_ && series.kind != Kind::kCatch && series.kind != Kind::kTac; ++y) {
        if (series.kind != Kind::kIndex || is_surveyed(layout_.model.index[series.owner], y))
          observed_.of(series.row)[y] = levels_[i] * (series.kind == Kind::kIndex ? multiple : 1);
      }
    }
    observed_.write(0, {om_.doubles.data(), om_.rows});
    return om_.doubles.data();
  }

 private:
  bool is_surveyed(const kernel::IndexModel& index, int year) const {
    return index.simulated && !std::isnan(om_.at(index.multiplier.at(year), 0));
  }

  const Layout& layout_;
  OmRows om_;
  ObservedData observed_;
  int year_;
  std::vector<double> levels_;  // by series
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
  SteadyFuture future(model.layout, make_om_rows(study, context.scores.results().fits(), m,
                                                 {first_kept(m), 1}, true));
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
