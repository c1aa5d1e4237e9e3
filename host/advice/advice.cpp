#include "host/advice/advice.hpp"

#include <fmt/core.h>

#include "host/common/size_caps.hpp"

#include "host/advice/real_catches.hpp"
#include "host/operating_model/spec/length_classes.hpp"
#include "host/operating_model/spec/reader.hpp"
#include "host/operating_model/state/age_samples.hpp"
#include "host/projection/summary.hpp"
#include "host/projection/tracing.hpp"

namespace shoal {
namespace {

std::optional<Table> table_at(const std::filesystem::path& path, const Files& in_memory) {
  if (path.empty()) return std::nullopt;
  const TableName named(path);
  const auto held = in_memory.find(named.file);
  return Table(
      held != in_memory.end() ? held->second : read_file(named.file, size_caps::kTableBytes),
      {std::make_shared<const std::string>(path.string())}, "year", named.sheet);
}

int first_decision_year(const OperatingModel& model) {
  return model.spec.time.first_year + model.layout.model.first_decision;
}

int default_year(const OperatingModel& model, const Data& data) {
  int year = first_decision_year(model);
  for (std::size_t i = 0; i < data.indices.size(); ++i) {
    if (model.spec.indices[i].future && !data.indices[i].empty())
      year = std::max(year, data.indices[i].rbegin()->first + model.spec.data_lag);
  }
  return year;
}

std::map<int, double> stated_last_tacs(const ModelSpec& spec, const Names& texts) {
  std::map<int, double> tacs;
  const Names units = names_of(spec.units);
  for (const std::string& text : texts) {
    const std::size_t equals = text.rfind('=');
    const std::optional<double> tonnes = to_number(text.substr(equals + 1));
    if (!tonnes || *tonnes < 0 || (equals == std::string::npos && units.size() > 1)) {
      throw InputError(fmt::format("--last-tac {}: write it as {}.", quote(text),
                                   units.size() > 1 ? "AREA=TONNES" : "a number of tonnes"));
    }
    const std::string area = equals == std::string::npos ? units[0] : text.substr(0, equals);
    if (position(units, area) < 0)
      throw InputError(
          fmt::format("--last-tac: there is no area {}. {}", quote(area), suggest(area, units)));
    tacs[position(units, area)] = *tonnes;
  }
  return tacs;
}

double median_mortality(const Study& study, const ModelSpec& spec, int stock) {
  std::vector<double> values;
  for (int draw = 0; draw < std::min(study.draws(), 250); ++draw) {
    values.push_back(DrawnModel(spec, {study.seed, draw, draw, spec.time})
                         .adult_mortality(stock, spec.time.history_years - 1));
  }
  sort_present(values);
  return quantile_of_sorted<double>(values, 0.5);
}

using Catches = std::vector<std::vector<double>>;

// Rows that hold the real series and nothing else.
class RealSeries {
 public:
  RealSeries(const OperatingModel& model, const Data& data, const Catches& catches,
             std::uint64_t seed)
      : spec_(model.spec),
        values_(static_cast<std::size_t>(model.layout.model.om_rows) * kernel::kRowWidth,
                kMissing) {
    const kernel::Model& sizes = model.layout.model;
    for (int year = spec_.time.first_year; year <= spec_.time.last_year(); ++year) {
      at(model.layout.year, year) = year;
      for (int u = 0; u < sizes.units; ++u)
        at(sizes.unit[u].reported, year) = catches[u][year - spec_.time.first_year];
    }
    for (int i = 0; i < sizes.indices; ++i) {
      for (const auto& [year, seen] : data.indices[i]) {
        if (year <= spec_.time.last_year()) at(sizes.index[i].series, year) = seen.value;
      }
    }
    for (int i = 0; i < sizes.length_samples.count; ++i) {
      for (const auto& [year, length] : real_mean_lengths(spec_, spec_.length_samples[i]))
        at(sizes.length_samples[i].series, year) = length;
    }
    for (const auto& [row, value] :
         real_age_rows(sizes, DrawnModel(spec_, {seed, 0, 0, spec_.time})))
      at(row, spec_.time.first_year) = value;
    const int last = spec_.time.history().last;
    for (int u = 0; u < sizes.units; ++u) {
      at(sizes.unit[u].tac, last) =
          spec_.units[u].last_tac.value_or(at(sizes.unit[u].reported, last));
      for (const auto& [year, tac] : spec_.units[u].committed) at(sizes.unit[u].tac, year) = tac;
    }
  }

  double& at(int series, int year) {
    return values_[static_cast<std::size_t>(series + year - spec_.time.first_year) *
                   kernel::kRowWidth];
  }
  const double* data() const { return values_.data(); }

 private:
  const ModelSpec& spec_;
  std::vector<double> values_;
};

// Rules skip what is missing, so the reader must be told of it.
void note_gaps(const ModelSpec& spec, const Data& data, const Catches& catches, int year,
               Names& notes) {
  const auto note = [&](const std::string& what, const Names& years, const char* flag) {
    if (!years.empty())
      notes.push_back(
          fmt::format("{} of {} is not known, so rules that read it go without. Give it with {}.",
                      what, join(years), flag));
  };
  for (int u = 0; u < count_of(spec.units); ++u) {
    Names years;
    for (int y = spec.time.first_year; y <= year - std::max(spec.data_lag, 1); ++y) {
      if (std::isnan(catches[u][y - spec.time.first_year])) years.push_back(std::to_string(y));
    }
    if (years.size() > 3) years = {fmt::format("{} years up to {}", years.size(), years.back())};
    note("The catch" + (spec.units[u].name.empty() ? "" : " in " + spec.units[u].name), years,
         "--new-catch");
  }
  for (std::size_t i = 0; i < spec.indices.size(); ++i) {
    const IndexSpec& index = spec.indices[i];
    Names years;
    const int first =
        data.indices[i].empty() ? spec.time.first_year : data.indices[i].rbegin()->first + 1;
    for (int y = first; index.future && y <= year - spec.data_lag; ++y) {
      if (index.future->falls_in(y)) years.push_back(std::to_string(y));
    }
    note("The index " + index.name, years, "--new-indices");
  }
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
         hold_alike(a.effort, b.effort) && hold_alike(a.f, b.f) &&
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

void set_last_tacs(OperatingModel& model, const Names& texts, RealSeries& om, Advice& advice) {
  const ModelSpec& spec = model.spec;
  const std::map<int, double> stated = stated_last_tacs(spec, texts);
  for (int u = 0; u < count_of(spec.units); ++u) {
    kernel::UnitModel& unit = model.layout.model.unit[u];
    double& last_tac = om.at(unit.tac, advice.year - 1);
    const std::string which =
        fmt::format("The TAC of {}{}", advice.year - 1,
                    spec.units[u].name.empty() ? "" : " in " + spec.units[u].name);
    const bool in_study = unit.last_tac_given || advice.year > spec.time.first_future();
    if (stated.contains(u)) {
      if (in_study && std::abs(last_tac - stated.at(u)) > 0)
        advice.notes.push_back(
            fmt::format("{} is {} in the study, and --last-tac replaces it with {}.", which,
                        last_tac, stated.at(u)));
      std::tie(last_tac, unit.last_tac_given) = std::pair(stated.at(u), true);
    } else if (std::isnan(last_tac)) {
      advice.notes.push_back(which +
                             " is not known, so rules and limits that build on it give no advice. "
                             "Give it with --last-tac.");
    } else if (!in_study) {
      advice.notes.push_back(
          which + " is not stated, so the catch stands in for it. Give it with --last-tac.");
    }
  }
}

// In a year between decisions.
void keep_last_tacs(const OperatingModel& model, RealSeries& om, int year,
                    Advice::OfProcedure& own) {
  for (int u = 0; u < count_of(own.tacs); ++u) {
    const double last_tac = own.tacs[u].advised = om.at(model.layout.model.unit[u].tac, year - 1);
    own.steps.insert(own.steps.end(), {{u, "last TAC", last_tac},
                                       {u, "next decision", 1.0 * own.next_decision},
                                       {u, "TAC", last_tac}});
  }
}

void take_decision(const kernel::DecisionTrace& traced, Advice::OfProcedure& own) {
  for (const kernel::RuleStep& step : traced.steps)
    own.steps.push_back({step.unit, step.name, step.value});
  for (const kernel::TacDecision& decision : traced.decisions)
    own.tacs[decision.unit] = {decision.proposed, decision.tac};
}

}  // namespace

const OperatingModel& advising_model(const Study& study) {
  const ModelSet reference = ModelSet::reference(study);
  return study.models[reference.models.empty() ? 0 : reference.models[0]];
}

RealData real_data(const Study& study, const AdviceRequest& request) {
  const std::optional<Table> catches = table_at(request.new_catch, request.files),
                             indices = table_at(request.new_indices, request.files);
  RealData real;
  for (const std::optional<Table>* table : {&catches, &indices}) {
    if (*table && !(*table)->note().empty()) real.notes.push_back((*table)->note());
  }
  real.data = with_new_data(advising_model(study).spec, catches ? &*catches : nullptr,
                            indices ? &*indices : nullptr, real.notes);
  return real;
}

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

Advice advise(const Study& study, const RealData& real, const AdviceRequest& request) {
  const Data& data = real.data;
  OperatingModel model = advising_model(study);
  const ModelSpec& spec = model.spec;
  Advice advice{
      request.year.value_or(default_year(model, data)), real.notes, {}, names_of(spec.units)};
  if (advice.year < first_decision_year(model) || advice.year > spec.time.last_year()) {
    throw InputError(fmt::format(
        "advice can be given for {} to {}, not for {}. Set --year, or extend projection.years.",
        first_decision_year(model), spec.time.last_year(), advice.year));
  }
  const Catches catches = real_catches(study, study.find_model(model.name), data, advice.notes);
  RealSeries om(model, data, catches, study.seed);
  for (int s = 0; s < count_of(spec.stocks) && !spec.stocks[s].pooled; ++s)
    om.at(model.layout.model.stock[s].adult_m, spec.time.first_year) =
        median_mortality(study, spec, s);
  set_last_tacs(model, request.last_tacs, om, advice);
  note_gaps(spec, data, catches, advice.year, advice.notes);
  bool reads_m = false;
  for (int p = 0; p < study.procedures.size(); ++p) {
    if (study.procedures.is_reference(p)) continue;
    const TracedProcedure procedure(model, study.procedures.entry(p));
    const UnitProcedures& units = procedure.units();
    if (std::ranges::any_of(units, &UnitProcedure::reads_true_stock)) {
      add_once(advice.notes,
               "Procedures that act on the true stock with errors give no advice: apply them to a "
               "real assessment.");
      continue;
    }
    Advice::OfProcedure& own =
        advice.procedures.emplace_back(Advice::OfProcedure{study.procedures.name(p), {}});
    own.sets_tac = std::ranges::any_of(units, &UnitProcedure::sets_tac);
    own.tacs.resize(units.size());
    if (units[0].sets_effort && advice.year > first_decision_year(model))
      add_once(advice.notes,
               "Effort is relative to the last historical year, and a rule that reads last_effort "
               "is given 1.");
    const int interval = units[0].interval,
              since = (advice.year - first_decision_year(model)) % interval;
    if (since > 0 && !request.off_cycle) {
      own.next_decision = advice.year - since + interval;
      if (own.sets_tac) keep_last_tacs(model, om, advice.year, own);
      continue;
    }
    if (since > 0)
      add_once(advice.notes,
               fmt::format(
                   "This decision is off the cycle: the study tested one every {} years from {}.",
                   interval, first_decision_year(model)));
    take_decision(procedure.decide(om.data(), advice.year - spec.time.first_year), own);
    reads_m = reads_m || std::ranges::any_of(units, &UnitProcedure::reads_true_m);
  }
  note_other_models(study, model, reads_m, advice.notes);
  if (advice.procedures.empty())
    throw InputError(
        "there is no procedure to give advice from. Each one is a reference, or acts on the true "
        "stock, which is not known.");
  return advice;
}

}  // namespace shoal
