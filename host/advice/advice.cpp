#include "host/advice/advice.hpp"

#include <fmt/core.h>

#include "host/projection/summary.hpp"
#include "host/projection/tracing.hpp"
#include "host/run/in_memory_run.hpp"

namespace shoal {
namespace {

double median_mortality(const Study& study, const ModelSpec& spec, int stock) {
  std::vector<double> values;
  for (int draw = 0; draw < std::min(study.draws(), 250); ++draw) {
    values.push_back(DrawnModel(spec, {study.seed, draw, draw, spec.time})
                         .adult_mortality(stock, spec.time.history_years - 1));
  }
  sort_present(values);
  return quantile_of_sorted<double>(values, 0.5);
}

bool hold_alike(const std::vector<Observations>& a, const std::vector<Observations>& b) {
  const auto same = [](const auto& x, const auto& y) {
    return x.first == y.first && x.second.value == y.second.value;
  };
  return std::ranges::equal(a, b, [&](const Observations& x, const Observations& y) {
    return std::ranges::equal(x, y, same);
  });
}

bool hold_alike(const Samples& a, const Samples& b) {
  const auto same = [](const auto& x, const auto& y) {
    return x.first == y.first && x.second.shares == y.second.shares;
  };
  return std::ranges::equal(a.ages, b.ages, same) &&
         std::ranges::equal(a.lengths, b.lengths, same) &&
         hold_alike(std::vector{a.mean_length}, std::vector{b.mean_length});
}

bool hold_alike(const Data& a, const Data& b) {
  return hold_alike(a.catches, b.catches) && hold_alike(a.indices, b.indices) &&
         hold_alike(a.environment, b.environment) && hold_alike(a.effort, b.effort) &&
         hold_alike(a.f, b.f) &&
         std::ranges::equal(a.samples, b.samples,
                            [](const Samples& x, const Samples& y) { return hold_alike(x, y); });
}

// Whether a rule would be shown the same things, at the same times, in two models.
bool advise_alike(const ModelSpec& a, const ModelSpec& b) {
  return (a.data == b.data || hold_alike(*a.data, *b.data)) && a.data_lag == b.data_lag &&
         a.interval == b.interval &&
         std::equal(a.units.begin(), a.units.end(), b.units.begin(), b.units.end(),
                    [](const UnitSpec& x, const UnitSpec& y) {
                      return x.last_tac == y.last_tac && x.committed == y.committed;
                    });
}

void note_other_models(const Study& study, const OperatingModel& own, bool reads_m, Names& notes) {
  const auto other =
      std::find_if(study.models.begin(), study.models.end(), [&](const OperatingModel& model) {
        return !model.robustness && !advise_alike(model.spec, own.spec);
      });
  if (other != study.models.end()) {
    notes.push_back(
        fmt::format("This advice takes its data, timetable and past TACs from the operating model "
                    "{}. Those of {} differ. Choose one with --om.",
                    own.name, other->name));
  }
  if (reads_m)
    notes.push_back(fmt::format(
        "M is the median of the draws of the operating model {}. State `m` in the rule to fix it.",
        own.name));
}

// In a year between decisions.
void keep_last_tacs(const RealObservations& real, Advice::OfProcedure& own) {
  for (int u = 0; u < count_of(own.tacs); ++u) {
    const double last_tac = own.tacs[u].advised = real.tac(u, real.year() - 1);
    own.steps.insert(own.steps.end(), {{u, "last TAC", last_tac},
                                       {u, "next decision", 1.0 * own.next_decision},
                                       {u, "TAC", last_tac}});
  }
}

// The kernel's rows for a decision. All hold the real observations.
class AdvisingRows {
 public:
  AdvisingRows(const Study& study, const RealObservations& real, const RunOptions& options)
      : study_(study),
        real_(real),
        options_(options),
        rows_(real.model().layout.model.om_rows),
        bare_(static_cast<std::size_t>(rows_) * kernel::kRowWidth, kMissing) {
    const OperatingModel& model = real.model();
    const Lane lane(bare_.data(), rows_);
    real.observed().write(0, lane);
    for (int y = 0; y < model.spec.time.years; ++y)
      lane[model.layout.year + y] = model.spec.time.first_year + y;
    for (int s = 0; s < count_of(model.spec.stocks) && !model.spec.stocks[s].pooled; ++s)
      lane[model.layout.model.stock[s].adult_m] = median_mortality(study, model.spec, s);
  }

  // With nothing else.
  const double* bare() const { return bare_.data(); }

  // With the conditioned stock too, for each of the first replicates that are kept.
  const std::vector<const double*>& with_stock() {
    if (!lanes_.empty()) return lanes_;
    Study few = study_;
    few.replicates = std::min(study_.replicates, kMostReplicates);
    RunOptions options = options_;
    options.engine = {"cpu", options_.engine.threads, true};
    InMemoryRun run(few, options);
    const int model = few.find_model(real_.model().name);
    run.condition({model});
    const std::shared_ptr<const OmRows> om = run.projector().om(model, {0, few.replicates});
    conditioned_ = om->doubles;
    for (int r = 0; r < few.replicates; ++r) {
      if (om->status[r] != FitStatus::kKept) continue;
      double* first = &conditioned_[om->place(0, r)];
      real_.observed().write(0, {first, rows_});
      lanes_.push_back(first);
    }
    return lanes_;
  }

 private:
  static constexpr int kMostReplicates = 101;

  const Study& study_;
  const RealObservations& real_;
  const RunOptions& options_;
  int rows_;
  std::vector<double> bare_;
  kernel::AlignedVector<double> conditioned_;
  std::vector<const double*> lanes_;
};

// For advice, no assessment has an error, and the shortcut's stock is the one that the history ends
// with. Its youngest fish are known only if the study gives them.
OperatingModel without_errors(OperatingModel model) {
  const int year = model.spec.time.first_future();
  kernel::Perception& perception = model.layout.model.perception;
  perception.is_exact = true;
  perception.known.last = model.spec.time.history_years;
  perception.hides_recruits = !std::ranges::all_of(model.spec.stocks, [&](const StockSpec& stock) {
    return (stock.numbers &&
            (model.spec.start_year == year ||
             (model.spec.keeps_numbers && stock.numbers->table->has_year(year)))) ||
           (stock.recruitment.recruits && !std::isnan(stock.recruitment.recruits->at(0, year)));
  });
  return model;
}

class Adviser {
 public:
  Adviser(const Study& study, const RealObservations& real, const AdviceRequest& request,
          const RunOptions& options, Advice& advice)
      : real_(real),
        request_(request),
        advice_(advice),
        model_(without_errors(real.model())),
        rows_(study, real, options) {}

  void advise(const std::string& name, const Node& entry) {
    const TracedProcedure procedure(model_, entry);
    const UnitProcedures& units = procedure.units();
    if (std::ranges::any_of(units, &UnitProcedure::sets_f))
      return note(
          "A procedure that fishes at an F with no assessment sets no TAC, and gives no advice. "
          "Give it an `assessment`.");
    Advice::OfProcedure& own = advice_.procedures.emplace_back(Advice::OfProcedure{name, {}});
    own.sets_tac = std::ranges::any_of(units, &UnitProcedure::sets_tac);
    own.tacs.resize(units.size());
    const int first = first_decision_year(model_), interval = units[0].interval,
              since = (advice_.year - first) % interval;
    const bool is_between = since > 0 && !request_.off_cycle;
    if (is_between && !std::ranges::all_of(units, &UnitProcedure::yearly_tacs)) {
      own.next_decision = advice_.year - since + interval;
      if (own.sets_tac) keep_last_tacs(real_, own);
      return;
    }
    if (since > 0 && !is_between)
      note(fmt::format(
          "This decision is off the cycle: the study tested one every {} years from {}.", interval,
          first));
    const int year = is_between ? advice_.year - since : advice_.year;
    if (is_between)
      note(fmt::format("{} set the TAC of {} in its decision for {}, which is the y of its steps.",
                       name, advice_.year, year));
    note_what_it_rests_on(units, year);
    const bool needs_stock = std::ranges::any_of(units, &UnitProcedure::reads_true_stock);
    take_decision(
        needs_stock ? median_decision(procedure, year) : decide(procedure, rows_.bare(), year),
        own);
    reads_m = reads_m || std::ranges::any_of(units, &UnitProcedure::reads_true_m);
  }

  bool reads_m = false;

 private:
  void note(const std::string& text) const { add_once(advice_.notes, text); }

  void note_what_it_rests_on(const UnitProcedures& units, int year) const {
    const bool is_later = year > first_decision_year(model_);
    if (units[0].data_lag != model_.spec.data_lag)
      note(fmt::format("A procedure with a data_lag of {} sees data up to {}.", units[0].data_lag,
                       year - units[0].data_lag));
    if (units[0].sets_effort && is_later)
      note(
          "Effort is relative to the last historical year, and a rule that reads last_effort is "
          "given 1.");
    for (int u = 0; u < count_of(units); ++u) {
      if (is_later && units[u].afterwards.count > 0)
        note(
            "What a procedure remembers, banks or borrows comes from making its earlier decisions "
            "again, with the real TACs. Give those with --past-tac.");
      const std::span<const double> catches =
          real_.observed().of(model_.layout.model.unit[u].reported);
      for (int y = model_.spec.time.first_future(); y < year && units[u].forecast.is_made; ++y) {
        if (std::isnan(real_.tac(u, y)) && std::isnan(catches[y - model_.spec.time.first_year]))
          note(
              fmt::format("A forecast needs the TAC or the catch of {}. Give it with --past-tac or "
                          "--new-catch.",
                          y));
      }
    }
  }

  kernel::DecisionTrace decide(const TracedProcedure& procedure, const double* rows,
                               int year) const {
    return procedure.decide(rows, year - model_.spec.time.first_year);
  }

  // That of the replicate with the median TAC.
  kernel::DecisionTrace median_decision(const TracedProcedure& procedure, int year) {
    std::vector<std::pair<double, const double*>> tacs;
    for (const double* rows : rows_.with_stock()) {
      double total = 0;
      for (const kernel::TacDecision& decision : decide(procedure, rows, year).decisions)
        total += is_for_advice(decision) && !std::isnan(decision.tac) ? decision.tac : 0;
      tacs.emplace_back(total, rows);
    }
    std::ranges::sort(tacs);
    note(
        fmt::format("The shortcut fits nothing, so its advice forecasts from the stock of the "
                    "operating model {} at the start of {}, with no error, and takes no later "
                    "index into account. It is that of the median of {}.",
                    model_.name,
                    std::min(year - std::max(procedure.units()[0].data_lag, 1) + 1,
                             model_.spec.time.first_future()),
                    counted(count_of(tacs), "replicate")));
    return decide(procedure, tacs[tacs.size() / 2].second, year);
  }

  bool is_for_advice(const kernel::TacDecision& decision) const {
    return model_.spec.time.first_year + decision.year == advice_.year;
  }

  void take_decision(const kernel::DecisionTrace& traced, Advice::OfProcedure& own) const {
    for (const kernel::RuleStep& step : traced.steps)
      own.steps.push_back({step.unit, step.name, step.value});
    for (const kernel::TacDecision& decision : traced.decisions) {
      if (is_for_advice(decision)) own.tacs[decision.unit] = {decision.proposed, decision.tac};
    }
  }

  const RealObservations& real_;
  const AdviceRequest& request_;
  Advice& advice_;
  OperatingModel model_;
  AdvisingRows rows_;
};

}  // namespace

double Advice::OfProcedure::step(int unit, const std::string& step_name) const {
  const auto found = std::find_if(steps.rbegin(), steps.rend(), [&](const Step& one) {
    return one.unit == unit && one.name == step_name;
  });
  return found == steps.rend() ? kMissing : found->value;
}

bool Advice::OfProcedure::keeps_last_tac(int unit) const {
  return unit >= count_of(tacs) || !std::isfinite(tacs[unit].proposed);
}

double Advice::OfProcedure::tac(int unit) const {
  return unit < count_of(tacs) ? tacs[unit].advised : kMissing;
}

Advice advise(const Study& study, const RealObservations& real, const AdviceRequest& request,
              const RunOptions& options) {
  Advice advice{real.year(), real.notes(), {}, names_of(real.model().spec.units)};
  Adviser adviser(study, real, request, options, advice);
  for (int p = 0; p < study.procedures.size(); ++p) {
    if (!study.procedures.is_reference(p))
      adviser.advise(study.procedures.name(p), study.procedures.entry(p));
  }
  note_other_models(study, advising_model(study), adviser.reads_m, advice.notes);
  if (advice.procedures.empty())
    throw InputError(
        "there is no procedure to give advice from. Each one is a reference, or fishes at an F "
        "with no assessment.");
  return advice;
}

}  // namespace shoal
