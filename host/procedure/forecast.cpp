#include "host/procedure/forecast.hpp"

#include <fmt/core.h>

#include "host/common/size_caps.hpp"

namespace shoal {

namespace {

using Recruits = kernel::ForecastSettings::Recruits;

// In the order of Recruits.
const Names& recruit_choices() {
  static const Names names{"curve", "geomean", "median", "mean"};
  return names;
}

// Calendar years, or a number of the latest.
void read_recruit_years(const RuleReader& r, Section& keys, kernel::ForecastSettings& own) {
  const Node* stated = keys.find("recruit_years");
  if (stated != nullptr && stated->is(Node::Kind::kNumber)) {
    keys.read("recruit_years", own.latest_recruits, 1, size_caps::kYears);
  } else if (const std::optional<YearSpan> years = keys.years("recruit_years")) {
    own.recruit_years = {std::max(years->first - r.spec.time.first_year, 0),
                         years->last - r.spec.time.first_year};
  }
  const int first = std::max(own.recruit_years.first, r.layout.model.perception.known.first),
            last = std::min(own.recruit_years.last,
                            r.layout.model.first_decision - std::max(r.procedure.data_lag, 1));
  if (first > last && (own.recruits != Recruits::kCurve || stated != nullptr))
    keys.fail(stated != nullptr ? "recruit_years" : "recruits",
              "needs a year whose recruits the model has and the first decision has seen. Name "
              "earlier years, or start the model earlier.");
}

bool spawns_after_catch(const RuleReader& r, const StockSpec& stock) {
  const int first_late = stock.spawning_season + (stock.f_before_spawning == 1 ? 1 : 0);
  return std::ranges::none_of(r.spec.fleets, [&](const FleetSpec& fleet) {
    return stock.occurs_in(fleet.area) &&
           sum(std::span(fleet.season_shares).subspan(first_late)) > 0;
  });
}

// With one season, a TAC is taken by a multiple of one pattern of F, unless it is shared by catch.
void find_pattern(const ModelSpec& spec, kernel::ForecastSettings& own) {
  const bool states_pattern = std::ranges::any_of(
      spec.fleets, [](const FleetSpec& fleet) { return !fleet.reference_f.empty(); });
  own.takes_tac_pattern = !spec.shares_tac && spec.units.size() == 1;
  own.pattern_takes_tac = spec.time.seasons == 1 && !spec.needs.closures &&
                          (own.takes_tac_pattern || spec.fleets.size() == spec.units.size() ||
                           (!spec.shares_tac && !states_pattern));
}

void check_lag(const RuleReader& r) {
  const kernel::Perception& perception = r.layout.model.perception;
  if (r.procedure.data_lag - 1 > perception.lookback)
    r.keys.fail("data_lag",
                "is longer than any that the study states. Give this procedure that value first.");
  if (r.layout.model.first_decision - r.procedure.data_lag + 1 < perception.known.first)
    r.note("assessment",
           fmt::format("sees the given numbers of {} at its first decision, sooner than the data "
                       "lag allows, since the model has no earlier ones.",
                       r.spec.start_year));
}

void refuse_forecast(const RuleReader& r) {
  for (const char* key : {"forecast", "yearly_tacs"}) {
    const Node* stated = r.keys.node().find(key);
    if (stated == nullptr || stated->is(Node::Kind::kNumber)) continue;
    r.keys.find(key);
    r.keys.fail(key,
                "needs an assessment that makes a forecast. Use assessment = \"shortcut\", without "
                "catch_by_age = false.");
  }
}

}  // namespace

void read_forecast(const RuleReader& r) {
  kernel::ForecastSettings& own = r.procedure.forecast;
  const AssessmentKind* kind = r.procedure.assessment_kind;
  if (kind != nullptr && kind->knows_ages && !r.spec.stocks[0].pooled) check_lag(r);
  if (!own.is_made) {
    if (kind != nullptr && r.procedure.data_lag > 1)
      r.note("assessment",
             "makes no forecast, so its TAC does not allow for the catches between its last year "
             "of data and the year of the TAC.");
    return refuse_forecast(r);
  }
  find_pattern(r.spec, own);
  own.spawns_after_catch = spawns_after_catch(r, r.spec.stocks[own.stock]);
  const Node *yearly = r.keys.node().find("yearly_tacs"), *table = r.keys.node().find("forecast");
  if (yearly == nullptr || !yearly->is(Node::Kind::kNumber))
    r.procedure.yearly_tacs = r.keys.flag("yearly_tacs", r.procedure.yearly_tacs);
  if (table != nullptr && table->is(Node::Kind::kNumber)) return;  // a formula's parameter
  Section keys = r.keys.child("forecast");
  own.recruits = keys.choice<Recruits>("recruits", recruit_choices());
  read_recruit_years(r, keys, own);
  keys.read("biology_years", own.biology_years, 0, size_caps::kYears);
  keys.read("selectivity_years", own.selectivity_years, 0, size_caps::kYears);
  own.at_last_f = keys.one_of("between", {"tac", "last_f"}, "choice") == 1;
  own.goes_on_fishing = keys.one_of("next_year", {"same_f", "closed"}, "choice") != 1;
}

AssessmentScope assessment_scope(const RuleReader& r) {
  const AssessmentKind* kind = r.procedure.assessment_kind;
  if (kind == nullptr) return {};
  const kernel::ForecastSettings& own = r.procedure.forecast;
  const StockSpec& stock = r.spec.stocks[own.stock];
  const bool is_fished_first =
      stock.f_before_spawning > 0 ||
      std::ranges::any_of(r.spec.fleets, [&](const FleetSpec& fleet) {
        return sum(std::span(fleet.season_shares).first(stock.spawning_season)) > 0;
      });
  AssessmentScope scope{kind->name, kind->knows_ages, own.is_made, ""};
  if (is_fished_first && !own.spawns_after_catch)
    scope.spawning_note = fmt::format(
        "some of a year's catch comes after spawning, so the SSB that it leaves is the next "
        "year's. That rests on the next year's fishing, which the forecast takes to be {} "
        "(forecast.next_year).",
        own.goes_on_fishing ? "at the same F" : "none");
  return scope;
}

void describe_forecast(Description& d) {
  const UnitProcedure& procedure = d.procedure();
  const kernel::ForecastSettings& own = procedure.forecast;
  if (procedure.bias != 1) d.say("bias", {{"share", d.percent(procedure.bias)}});
  if (!own.is_made) return;
  d.say("forecast",
        {{"recruits", d.phrase("recruits_" + recruit_choices()[static_cast<int>(own.recruits)])}});
  if (procedure.data_lag > 1) d.say(own.at_last_f ? "between_last_f" : "between_tac");
  if (procedure.yearly_tacs && procedure.interval > 1) d.say("yearly_tacs");
}

}  // namespace shoal
