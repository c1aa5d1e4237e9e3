// The procedures of a random study: every rule and assessment, each under its own random controls.
#include "tests/laws/random_study.hpp"

namespace shoal::test {

void RandomStudy::add_controls(RandomProcedure& procedure) {
  const auto may_set = [&](const std::string& feature, const std::string& keys) {
    if (!chance(0.3)) return false;
    procedure.features.insert(feature);
    procedure.keys += ", " + keys;
    return true;
  };
  const double least = between(30, 45), most = between(52, 60);
  may_set("effort", fmt::format("effort = {}", between(0.3, 4)));
  may_set("fleet's effort", fmt::format("fleet.f0.effort = {}", between(0, 2)));
  if (may_set("size_limit", fmt::format("size_limit = {}", least))) procedure.least_size = least;
  if (may_set("max_size", fmt::format("max_size = {}", most))) procedure.most_size = most;
  may_set("selectivity_lfs",
          fmt::format("selectivity_l5 = 20, selectivity_lfs = {}", between(25, 50)));
  may_set("discard_rate", fmt::format("discard_rate = {}", between(0, 0.5)));
  may_set("discard_mortality", fmt::format("discard_mortality = {}", between(0, 1)));
  if (areas_[0].empty()) return;
  const std::string& area = areas_[random_() % areas_.size()];
  const double open = chance(0.4) ? 0 : between(0, 1), moving = chance(0.5) ? 1 : between(0, 1);
  may_set("closure", fmt::format("open.{} = {}, reallocation = {}", area, open, moving));
}

void RandomStudy::add_cycle(RandomProcedure& procedure) {
  const auto may_set = [&](const std::string& feature, const std::string& keys) {
    if (!chance(0.35)) return false;
    procedure.features.insert(feature);
    procedure.keys += ", " + keys;
    return true;
  };
  may_set("banking",
          fmt::format("bank = '{} * (y % 2)', borrow = {}", between(0, 0.5), between(0, 0.3)));
  may_set("own lag", fmt::format("data_lag = {}", 1 + random_() % 3));
  const bool remembers =
      may_set("memory", "let.total = { value = 'lag(total) + new_tac', first = 0 }");
  if (remembers || chance(0.3)) {
    procedure.features.insert("condition");
    procedure.keys += fmt::format(", smoothing = 0.6, only_while = '{}'",
                                  remembers ? "lag(total) < 300" : "latest(survey) > 700");
  }
  if (!procedure.has("assessment shortcut")) return;
  may_set("yearly TACs", "yearly_tacs = true");
  may_set("mean recruits",
          chance(0.5) ? "forecast.recruits = 'geomean'" : "forecast.recruits = 'median'");
  may_set("last F", "forecast.between = 'last_f'");
}

void RandomStudy::add_procedure(const std::string& rule, const std::string& assessment,
                                const std::string& keys) {
  RandomProcedure procedure{fmt::format("p{}_{}", procedures_.size(), rule),
                            fmt::format("rule = '{}'{}", rule, keys),
                            {"rule " + rule}};
  if (!assessment.empty()) procedure.features.insert("assessment " + assessment);
  // A plain model stays plain now and then, so that the kernel for one fleet is tried too.
  const bool sets_f = rule == "true_f" || (rule == "ices_advice" && assessment.empty());
  if (sets_f) procedure.features.insert("no TAC");
  if (!sets_f && features_.size() > 4) add_controls(procedure);
  if (!sets_f && features_.size() > 2) add_cycle(procedure);
  procedures_.push_back(procedure);
}

void RandomStudy::write_procedures() {
  const std::string survey = ", index = 'survey'", tonnes = fmt::format("{}", usual_catch_);
  const double greed = has("collapse") ? between(3, 30) : between(0.5, 4);
  add_procedure("constant_catch", "", fmt::format(", scale = {}", greed));
  add_procedure("index_target", "", fmt::format("{}, x = {}", survey, greed));
  for (const char* rule : {"index_ratio", "catch_slope", "index_slope", "index_change",
                           "iterative_target", "mortality_target", "rb"})
    add_procedure(rule, "", survey);
  add_procedure("surplus_production", "", survey + ", r_prior = [0.4, 0.1]");
  add_procedure("exploitation_rate", "", survey + ", knots = [[200, 0], [700, 0.1]]");
  add_procedure("hockey_stick", "",
                ", indices = { young = { log_mean = 1.6, log_sd = 0.3 } }, safety = -3, threshold "
                "= 0, max_catch = " +
                    tonnes);
  add_procedure("index_proportion", "", survey + ", base_year = 2008, base_catch = " + tonnes);
  add_procedure("f01_proxy", "",
                ", small_index = 'young', medium_index = 'survey', large_index = 'survey', "
                "biomass_index = 'survey', weight_at_age = [1, 2, 3, 4, 5, 6, 7], m_at_age = [0.3, "
                "0.3, 0.2, 0.2, 0.2, 0.2, 0.2], q = 1");
  add_procedure("chr", "", survey + ", harvest_years = [2003, 2009]");
  add_procedure("mcc11", "", survey + ", reference = [2003, 2009], base_catch = " + tonnes);
  if (has("length sample"))
    add_procedure("rfb", "", survey + ", lengths = 'f0', linf = 60, k = 0.3");
  add_procedure("true_f", "", fmt::format(", f_msy_share = {}{}", greed, stock_key()));
  add_procedure("ices_advice", "", ", b_trigger = 600" + stock_key());
  add_procedure("formula", "", ", tac = 'last_tac * latest(survey) / latest(survey, 1)'");
  procedures_.push_back(
      {"steering",
       "rule = 'formula', effort = 'last_effort * latest(survey) / latest(survey, 1)'",
       {"rule formula", "effort", "no TAC"}});
  for (const std::string kind : {"shortcut", "production", "delay_difference"}) {
    const std::string own =
        kind == "shortcut"
            ? stock_key()
            : survey + (kind == "production"
                            ? ", r_prior = [0.4, 0.1]"
                            : ", recruit_age = 3, recruit_weight = 0.7, rho = 0.8, alpha = 0.5");
    const std::string assessment = fmt::format(", assessment = {{ model = '{}'{} }}", kind, own);
    add_procedure("ramp", kind, assessment);
    add_procedure("formula", kind, assessment + ", tac = 'catch_at_f(0.9 * estimated_f_msy)'");
    add_procedure("ices_advice", kind,
                  assessment + ", b_trigger = 900, below_blim = " +
                      (kind == "shortcut" ? "'recover'" : "'flat'"));
    if (kind != "shortcut") continue;
    add_procedure("west_coast", kind, assessment);
    add_procedure("tier3", kind, assessment);
  }
}

}  // namespace shoal::test
