#include "tests/laws/random_study.hpp"

#include "host/procedure/kinds.hpp"

namespace shoal::test {
namespace {

const Names& model_features() {
  static const Names names{"stocks",
                           "sexes",
                           "areas",
                           "units",
                           "movement",
                           "seasons",
                           "ages in steps",
                           "age 0",
                           "retention",
                           "discards",
                           "dead TAC",
                           "shares",
                           "fixed catch",
                           "many fleets",
                           "high max_f",
                           "collapse",
                           "lag",
                           "interval",
                           "implementation error",
                           "reporting error",
                           "late index",
                           "length sample",
                           "age sample",
                           "catch in numbers",
                           "committed TAC",
                           "changing growth",
                           "Fbar",
                           "catch numbers",
                           "survey ages",
                           "environment",
                           "index lag",
                           "assessment errors",
                           "SPR"};
  return names;
}

const Names& controls() {
  static const Names names{"effort",          "fleet's effort", "size_limit",        "max_size",
                           "selectivity_lfs", "discard_rate",   "discard_mortality", "closure"};
  return names;
}

// Those that need a TAC, and then those that need a forecast.
const Names& tac_features() {
  static const Names names{"banking", "condition", "memory", "own lag"};
  return names;
}
const Names& forecast_features() {
  static const Names names{"yearly TACs", "mean recruits", "last F"};
  return names;
}

bool is_rule(const std::string& feature) { return feature.starts_with("rule "); }
bool is_assessment(const std::string& feature) { return feature.starts_with("assessment "); }
bool sets_f(const std::string& feature) { return feature == "rule true_f"; }
bool needs_forecast(const std::string& feature) {
  return feature == "rule west_coast" || feature == "rule tier3" ||
         position(forecast_features(), feature) >= 0;
}
bool takes_assessment(const std::string& rule) {
  return rule == "rule ramp" || rule == "rule formula" || rule == "rule ices_advice" ||
         needs_forecast(rule);
}

}  // namespace

// The lists of kinds are the program's own, so a new kind fails the test of pairs until it is here.
Names all_features() {
  Names all = model_features();
  for (const Names* more : {&controls(), &tac_features(), &forecast_features()})
    all.insert(all.end(), more->begin(), more->end());
  for (const RuleKind& kind : rule_kinds()) all.push_back(fmt::format("rule {}", kind.name));
  for (const AssessmentKind& kind : assessment_kinds())
    all.push_back(fmt::format("assessment {}", kind.name));
  return all;
}

bool can_meet(const std::string& a, const std::string& b) {
  const auto excludes = [](const std::string& x, const std::string& y) {
    return (is_rule(x) && is_rule(y)) || (is_assessment(x) && is_assessment(y)) ||
           (sets_f(x) && (position(controls(), y) >= 0 || position(tac_features(), y) >= 0)) ||
           ((is_assessment(x) || (needs_forecast(x) && !is_rule(x))) && is_rule(y) &&
            !takes_assessment(y)) ||
           (is_assessment(x) && x != "assessment shortcut" && needs_forecast(y));
  };
  return !excludes(a, b) && !excludes(b, a);
}

RandomStudy::RandomStudy(int seed) : random_(seed) {
  for (const std::string& feature : model_features()) {
    if (chance(0.4)) features_.insert(feature);
  }
  // Every eighth study is nearly plain.
  if (seed % 8 == 0)
    std::erase_if(features_, [&](const std::string& /*feature*/) { return chance(0.8); });
  if (has("movement")) features_.insert("areas");
  if (has("fixed catch")) features_.insert("shares");
  if (has("ages in steps")) features_.insert("seasons");
  m_ = between(0.15, 0.5);
  usual_catch_ = m_ * between(100, 400);
  write_projection();
  stocks_ = has("stocks") ? Names{"stock.cod", "stock.ling"} : Names{"stock"};
  for (const std::string& stock : stocks_) write_stock(stock);
  write_fleets();
  write_indices();
  write_procedures();
}

// Three digits, so that the study's text holds just what was drawn.
double RandomStudy::between(double least, double most) {
  return std::stod(
      fmt::format("{:.3g}", least + (most - least) * static_cast<double>(random_() % 1000) / 1000));
}

void RandomStudy::write_projection() {
  say(fmt::format("replicates = {}\nprojection.years = {}", kReplicates,
                  kLastYear - kFirstFuture + 1));
  say("data.catch = 'catch.csv'\ndata.indices = 'indices.csv'");
  say(fmt::format("conditioning = {{ method = 'given', start_year = {}, deviations = false }}",
                  kFirstYear));
  if (has("seasons")) say(fmt::format("projection.seasons = {}", chance(0.5) ? 2 : 3));
  say("reference.spr = 0.4\ndefine.blim = 500");
  if (has("SPR"))
    say(fmt::format("metric.left = 'mean(spr{}) + mean(ssb_if_closed)'",
                    has("stocks") ? ".cod" : ""));
  if (has("environment"))
    say("environment.heat = { sd = 1, autocorrelation = 0.4, observation_sd = 0.3, recruitment = "
        "0.3, m = -0.1, delay = 1 }");
  if (has("assessment errors"))
    say("assessment = { bias = 1.2, m_scale = 0.8, ages.log_sd = 0.2, f_points.log_sd = 0.1, "
        "regime_delay = 2 }");
  if (has("high max_f")) say("projection.max_f = 20");
  if (has("dead TAC")) say("projection.tac_of = 'dead'");
  if (has("lag"))
    say(fmt::format("projection.data_lag = {}", has("late index") || chance(0.5) ? 2 : 0));
  if (has("interval")) say("projection.interval = 3");
  if (has("implementation error"))
    say(fmt::format("implementation.share = {}\nimplementation.log_sd = 0.2", between(0.7, 1.6)));
  if (has("reporting error")) say("reporting.bias = 0.8\nreporting.log_sd = 0.1");
  if (has("areas") || has("units")) areas_ = units_ = {"north"};
  if (has("areas")) areas_.emplace_back("south");
  if (has("units")) areas_.emplace_back("bay"), units_.emplace_back("bay");
  for (const std::string& area : areas_) {
    if (!area.empty())
      say(fmt::format("area.{} = {{ {} }}", area, area == "south" ? "managed_with = 'north'" : ""));
  }
  if (has("areas") && chance(0.5)) say("projection.effort_power = 1");
  for (const std::string& unit : has("committed TAC") ? units_ : Names{}) {
    const std::string tac =
        fmt::format("committed_tac = {{ {} = {} }}", kFirstFuture, usual_catch_ / 2);
    if (unit.empty()) {
      say("projection." + tac);
    } else {
      const std::string plain = fmt::format("area.{} = {{  }}", unit);
      model_.replace(model_.find(plain), plain.size(),
                     fmt::format("area.{} = {{ {} }}", unit, tac));
    }
  }
}

void RandomStudy::write_stock(const std::string& path) {
  const auto key = [&](const std::string& line) { say(path + "." + line); };
  const double linf = between(55, 70);
  const auto growth = [&](double size) {
    return fmt::format("{{ linf = {}, k = 0.35, t0 = -0.8 }}",
                       has("changing growth")
                           ? fmt::format("{{ value = {}, trend = -0.004 }}", size)
                           : fmt::format("{}", size));
  };
  key(fmt::format("ages = [{}, {}]", has("age 0") ? 0 : 1, has("ages in steps") ? 14 : 8));
  if (has("seasons") && !has("ages in steps")) key("ages_in = 'years'");
  if (has("age 0")) key("spawning = { f_before = 0.4, m_before = 0.4 }");
  key(fmt::format("m = {}", m_));
  key(fmt::format("steepness = {}", between(0.5, 0.9)));
  key(fmt::format("stock_recruit = '{}'", chance(0.7) ? "beverton_holt" : "ricker"));
  key("sigma_r = 0.5");
  key(fmt::format("ssb0 = {}", has("sexes") ? 1500 : 3000));
  key("growth = " + (has("sexes") ? fmt::format("{{ by_sex = {{ female = {}, male = {} }} }}",
                                                growth(linf), growth(linf - 12))
                                  : growth(linf)));
  if (has("sexes")) key("sexes = 2");
  key("weight = { a = 1e-5, b = 3 }");
  key("maturity = { a50 = 3, a95 = 5 }");
  if (has("Fbar")) key("fbar_ages = [3, 6]");
  if (has("age sample")) key("age_sample = { effective_size = 20 }");
  if (has("collapse"))
    key(fmt::format("r0_scale = {{ by_year = {{ 2013 = 1, 2014 = {} }}, between = 'step' }}",
                    between(0.001, 0.1)));
  if (areas_.size() == 1) return;
  Names shares{"north = 'rest'"};
  for (std::size_t i = 1; i < areas_.size(); ++i)
    shares.push_back(fmt::format("{} = {}", areas_[i], between(0.2, 0.35)));
  key(fmt::format("{} = {{ {} }}", has("movement") ? "recruit_areas" : "areas", join(shares)));
  if (has("movement"))
    key(fmt::format("movement = {{ north.south = {}, south.north = {} }}", between(0, 0.2),
                    between(0, 0.3)));
}

// Some fleets share the first one's selectivity, so that they may be solved as one gear.
void RandomStudy::add_fleet(const std::string& area, const std::string& unit, int count) {
  RandomFleet fleet{fmt::format("f{}", fleets_.size()), area, unit, 0, 0, {}};
  const auto key = [&](const std::string& line) {
    say(fmt::format("fleet.{}.{}", fleet.name, line));
  };
  const double full = between(28, 44), l5 = full - 12, tail = chance(0.3) ? between(0.2, 0.9) : 1;
  const bool borrows = !fleets_.empty() && chance(0.4);
  key("selectivity = " +
      (borrows ? "'f0'" : fmt::format("{{ l5 = {}, lfs = {}, at_linf = {} }}", l5, full, tail)));
  fleet.own_gear =
      borrows ? fleets_[0].own_gear.substr(0, fleets_[0].own_gear.find(", discard_m"))
              : fmt::format("selectivity_l5 = {}, selectivity_lfs = {}, selectivity_at_linf = {}",
                            l5, full, tail);
  const bool is_first = fleets_.empty();
  const double dying = between(0, 1),
               rate = has("discards") && (is_first || chance(0.5)) ? between(0.05, 0.4) : 0;
  key(fmt::format("discard_mortality = {}", dying));
  if (rate > 0) key(fmt::format("discard_rate = {}", rate));
  fleet.own_gear += fmt::format(", discard_mortality = {}, discard_rate = {}", dying, rate);
  if (has("retention") && (is_first || chance(0.5))) {
    const double limit = between(26, 36), soft = limit - between(0.5, 6);
    key(fmt::format("retention = {{ l5 = {}, lfs = {} }}", soft, limit));
    fleet.own_gear += fmt::format(", retention_l5 = {}, size_limit = {}", soft, limit);
  }
  if (!area.empty()) key(fmt::format("area = '{}'", area));
  const bool leads_unit = std::ranges::count(fleets_, unit, &RandomFleet::unit) == 0;
  if (has("fixed catch") && (fleets_.size() == 1 || chance(0.3)))
    key(fmt::format("fixed_catch = {}", fleet.fixed = between(0.2, 1.2) * usual_catch_ / count));
  if (has("shares") && (leads_unit || fleet.fixed == 0 || chance(0.3)))
    key(fmt::format("share = {}", fleet.share = between(0.2, 1)));
  if (has("catch in numbers") && is_first) key("catch_in = 'numbers'");
  if (has("catch numbers") && is_first)
    key(fmt::format("catch_numbers = {{ {}{} }}",
                    chance(0.5) ? "effective_size = 15" : "log_sd = 0.2, of = 'dead'",
                    stock_key()));
  if (has("length sample") && is_first)
    key(fmt::format("length_sample = {{ effective_size = 10, class_width = {} }}", kClassWidth));
  for (int year = kFirstYear; year < kFirstFuture; ++year)
    files_["catch.csv"] +=
        fmt::format("{},{},{}\n", year, fleet.name,
                    between(0.7, 1.3) * usual_catch_ / count / (area == areas_[0] ? 1 : 3));
  fleets_.push_back(fleet);
}

void RandomStudy::write_fleets() {
  files_["catch.csv"] = "year,fleet,catch\n";
  const int each = has("many fleets")             ? 18 / count_of(areas_)
                   : has("shares") || chance(0.5) ? 2
                                                  : 1;
  for (const std::string& area : areas_) {
    for (int i = 0; i < each; ++i)
      add_fleet(area, area == "south" ? "north" : area, each * count_of(areas_));
  }
}

void RandomStudy::write_indices() {
  const Names times{"time = 0.6", "season = 'end'", "season = 'all'"};
  say("index.survey.selectivity = { a50 = 2, a95 = 4 }\nindex.survey.future.log_sd = 0.2");
  if (has("late index")) say("index.survey." + times[random_() % 3]);
  say("index.young = { measures = 'numbers', future.log_sd = 0.3 }");
  if (has("index lag")) say("index.survey.data_lag = 3");
  if (has("survey ages"))
    say(fmt::format("index.aged = {{ ages = [2, 4], q = 1, data_lag = 1, future = {{ {} }}{} }}",
                    chance(0.5) ? "log_sd = 0.1, effective_size = 15"
                                : "log_sd = [0.3, 0.2, 0.1], age_correlation = 0.6",
                    stock_key()));
  std::string& table = files_["indices.csv"] = "year,survey,young\n";
  for (int year = kFirstYear; year < kFirstFuture; ++year)
    table += fmt::format("{},{},{}\n", year, between(0.9, 1.1) * (1000 - 25 * (year - kFirstYear)),
                         between(4, 6));
}

std::string RandomStudy::of_unit(const std::string& series, const std::string& unit) const {
  return units_.size() == 1 ? series : series + "." + unit;
}

std::string RandomStudy::for_stocks(const std::string& line) const {
  std::string lines;
  for (const std::string& stock : stocks_) lines += fmt::format("{}.{}\n", stock, line);
  return lines;
}

std::string RandomStudy::for_fleets(const std::string& line) const {
  std::string lines;
  for (const RandomFleet& fleet : fleets_) lines += fmt::format("fleet.{}.{}\n", fleet.name, line);
  return lines;
}

std::string RandomStudy::without_environment() const {
  return has("environment") ? "environment.heat.m = 0\nenvironment.heat.recruitment = 0\n" : "";
}

std::string RandomStudy::uncommitted() const {
  std::string lines;
  for (const std::string& unit : has("committed TAC") ? units_ : Names{})
    lines += (unit.empty() ? "projection" : "area." + unit) + ".committed_tac = {}\n";
  return lines;
}

std::string RandomStudy::f_table(int last_year) const {
  std::string table = "year,fleet,f\n";
  for (int i = 0; i < count_of(fleets_); ++i) {
    for (int year = kFirstYear; year <= last_year; ++year)
      table += fmt::format("{},{},{}\n", year, fleets_[i].name,
                           m_ * (1 + i % 3) * count_of(areas_) / (2 * count_of(fleets_)));
  }
  return table;
}

std::string RandomStudy::text() const {
  std::string text = model_;
  for (const RandomProcedure& one : procedures_)
    text += fmt::format("mp.{} = {{ {} }}\n", one.name, one.keys);
  return text;
}

Study RandomStudy::load(const std::string& changes, const std::string& procedures,
                        const Files& more) const {
  Files files = more;
  files.insert(files_.begin(), files_.end());
  files["study.toml"] = procedures.empty() ? text() : model_ + procedures;
  StudyOptions options;
  options.settings = {changes};
  return load_study({"study.toml", files}, options);
}

Projected RandomStudy::run(const std::string& changes, const std::string& procedures,
                           const Files& more) const {
  return Projected(load(changes, procedures, more), 0, {"cpu", 1, true});
}

std::vector<int> quick_seeds() { return counting(1, 48); }

std::vector<int> law_seeds() {
  const char* stated = std::getenv("SHOAL_LAW_SEEDS");
  if (stated == nullptr) return quick_seeds();
  const Names ends = split(stated, ':');
  return counting(std::stoi(ends.at(0)), std::stoi(ends.at(1)) - std::stoi(ends.at(0)) + 1);
}

void Law::TearDown() {
  if (HasFailure()) fmt::print("The study of seed {}:\n{}", GetParam(), study_.text());
}

INSTANTIATE_TEST_SUITE_P(Seeds, Law, testing::ValuesIn(law_seeds()),
                         testing::PrintToStringParamName());

}  // namespace shoal::test
