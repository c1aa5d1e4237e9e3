// What the report's opening says in tonnes: each procedure's average catch, and its next TAC.
#include "host/advice/advice.hpp"
#include "host/common/parallel.hpp"
#include "host/report/data.hpp"

namespace shoal::report {
namespace {

constexpr int kRecentYears = 5;
constexpr double kMostTrajectories = 2e5;

// On the real data alone. It has no procedures if none can give that, as when all need the stock.
Advice real_advice(Study study, std::vector<int> procedures) {
  std::erase_if(procedures, [&](int p) {
    return std::ranges::any_of(study.models[0].read_procedure(study.procedures.entry(p)),
                               &UnitProcedure::reads_true_stock);
  });
  study.procedures = study.procedures.only(procedures);
  const OperatingModel& model = advising_model(study);
  try {
    return advise(study, RealObservations(study, {}), {});
  } catch (const InputError&) {
    return {std::min(first_decision_year(model), model.spec.time.last_year()),
            {},
            {},
            names_of(model.spec.units)};
  }
}

// Null unless the rule itself gave every unit a TAC, or the last one stands between its decisions.
Json advised_tacs(const Advice& advice, const std::string& name) {
  const auto own = std::ranges::find(advice.procedures, name, &Advice::OfProcedure::name);
  if (own == advice.procedures.end() || !own->sets_tac) return nullptr;
  std::vector<double> tacs;
  for (int u = 0; u < count_of(advice.units); ++u) {
    if (!std::isfinite(own->tac(u)) || (own->keeps_last_tac(u) && own->next_decision == 0))
      return nullptr;
    tacs.push_back(own->tac(u));
  }
  return rounded_all(tacs, 7);
}

// One model's kept replicates.
struct Simulated {
  double recent_catch = 0;
  std::vector<double> mean_catch;                // by procedure
  std::vector<std::vector<float>> first_values;  // [procedure][series]: by replicate, in one year
};

// The first series is the catch.
Simulated simulate(Projector& projector, const Procedures& procedures, const Names& series,
                   Piece piece, int year) {
  const Timeline& time = projector.study().time();
  const int replicates = piece.replicates.count, years = time.future_years();
  const Outcome outcome = projector.project(piece, procedures, series, replicates);
  const std::shared_ptr<const OmRows> om = projector.om(piece.model, piece.replicates);
  const int catch_row = projector.study().models[piece.model].layout.find("catch")->row;
  const double kept = static_cast<double>(std::ranges::count(om->status, FitStatus::kKept)),
               recent_years = std::min(kRecentYears, time.history_years);
  Simulated own{0 / kept, std::vector(procedures.size(), 0 / kept),
                std::vector<std::vector<float>>(procedures.size() * series.size())};
  for (int r = 0; r < replicates; ++r) {
    if (om->status[r] != FitStatus::kKept) continue;
    for (int back = 1; back <= recent_years; ++back)
      own.recent_catch += om->at(catch_row + time.history_years - back, r) / (kept * recent_years);
    for (std::size_t p = 0; p < own.mean_catch.size(); ++p) {
      const std::size_t start = (p * replicates + r) * years;
      own.mean_catch[p] +=
          std::accumulate(&outcome.series[0][start], &outcome.series[0][start] + years, 0.0) /
          (kept * years);
      for (std::size_t s = 0; s < series.size(); ++s)
        own.first_values[p * series.size() + s].push_back(
            outcome.series[s][start + year - time.first_future()]);
    }
  }
  return own;
}

double median_over(const std::vector<Simulated>& models, const ModelSet& set, std::size_t cell) {
  std::vector<std::pair<float, double>> weighted;
  for (std::size_t m = 0; m < models.size(); ++m) {
    const std::vector<float>& values = models[m].first_values[cell];
    if (values.empty() || std::ranges::any_of(values, [](float x) { return std::isnan(x); }))
      return kMissing;
    for (const float value : values)
      weighted.emplace_back(value, set.weights[m] / count_of(values));
  }
  return WeightedSample(std::move(weighted)).quantile(0.5);
}

bool sets_tac(const Study& study, int procedure) {
  return std::ranges::all_of(
      study.models[0].read_procedure(study.procedures.entry(procedure)),
      [](const UnitProcedure& unit) { return unit.sets_tac && !unit.sets_f; });
}

}  // namespace

Json outlook(const Context& context, const std::vector<int>& chosen) {
  const Study& study = context.study();
  const ModelSet& set = context.views[0].set;
  const Procedures procedures = study.procedures.only(chosen);
  const Advice advice = real_advice(study, chosen);
  Names series{"catch"};
  for (const std::string& unit : advice.units)
    series.push_back(advice.units.size() > 1 ? "tac." + unit : "tac");
  const int replicates = std::min(
      study.replicates,
      std::max(kernel::kRowWidth,
               static_cast<int>(kMostTrajectories / procedures.size() / count_of(set.models))));
  Projector projector(study, context.scores.results().fits(), context.engine);
  std::vector<Simulated> models(set.models.size());
  parallel_for(context.engine.threads(), models.size(), [&](std::size_t m) {
    models[m] = simulate(projector, procedures, series,
                         {set.models[m], {0, replicates}, {0, procedures.size()}}, advice.year);
  });
  const auto weighted = [&](const auto& value) {
    double total = 0;
    for (std::size_t m = 0; m < models.size(); ++m) total += set.weights[m] * value(models[m]);
    return rounded(total, 7);
  };
  Json all = Json::object();
  for (int p = 0; p < procedures.size(); ++p) {
    const bool has_tac = sets_tac(study, chosen[p]);
    Json tacs = advised_tacs(advice, procedures.name(p));
    const char* basis = !tacs.is_null() ? "tac" : has_tac ? "simulated_tac" : "simulated_catch";
    for (std::size_t s = has_tac ? 1 : 0, end = !tacs.is_null() ? 0
                                                : has_tac       ? series.size()
                                                                : 1;
         s < end; ++s)
      tacs.push_back(rounded(median_over(models, set, p * series.size() + s), 7));
    all[std::to_string(chosen[p])] = {
        {"catch", weighted([&](const Simulated& own) { return own.mean_catch[p]; })},
        {"tacs", tacs},
        {"basis", basis},
        {"description", context.naming.procedure_description(chosen[p])}};
  }
  return {{"year", advice.year},
          {"units", advice.units},
          {"notes", advice.notes},
          {"replicates", replicates},
          {"recentCatch", weighted([](const Simulated& own) { return own.recent_catch; })},
          {"recentYears", std::min(kRecentYears, study.time().history_years)},
          {"procedures", all}};
}

}  // namespace shoal::report
