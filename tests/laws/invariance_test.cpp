// What must change no result, and what must change some.
#include "tests/laws/random_study.hpp"

namespace shoal::test {
namespace {

struct Trajectories {
  const Projected& run;
  int procedure;
};

// The largest gap in these series, as a share of the largest value that either reaches.
double gap(Trajectories a, Trajectories b, const Names& series) {
  double widest = 0;
  for (const std::string& name : series) {
    double apart = 0, largest = 1e-30;
    for (int r = 0; r < RandomStudy::kReplicates; ++r) {
      for (int year = RandomStudy::kFirstFuture; year <= RandomStudy::kLastYear; ++year) {
        const double x = a.run(name, year, a.procedure, r), y = b.run(name, year, b.procedure, r);
        apart = std::isnan(x) != std::isnan(y) ? kInfinity : std::fmax(apart, std::abs(x - y));
        largest = std::fmax(largest, std::fmax(x, y));
      }
    }
    widest = std::max(widest, apart / largest);
  }
  return widest;
}

Names outcomes(const RandomStudy& study) {
  Names series{"ssb", "catch", "reported_catch", "index.survey"};
  series[2] = study.of_unit(series[2], study.units()[0]);
  for (const RandomFleet& fleet : study.fleets()) series.push_back("fleet_catch." + fleet.name);
  return series;
}

TEST_P(Law, RestatingAFleetsOwnGearChangesNothing) {
  std::string own;
  for (const RandomFleet& fleet : study_.fleets())
    own += fmt::format(", fleet.{} = {{ {} }}", fleet.name, fleet.own_gear);
  const std::string open = study_.units()[0].empty() ? "" : ", open.north = 1, reallocation = 1";
  const Projected run = study_.run(
      "", fmt::format("mp.quota = {{ rule = 'constant_catch', scale = 1.5 }}\nmp.quota_restated = "
                      "{{ like = 'quota'{0} }}\n"
                      "mp.quota_unlimited = {{ like = 'quota', effort = 1e6, max_size = 500{1} }}\n"
                      "mp.effort = {{ rule = 'formula', effort = 1 }}\nmp.effort_restated = {{ "
                      "rule = 'formula'{0}{1} }}",
                      own, open));
  for (const auto& [plain, restated] : {std::pair(0, 1), {0, 2}, {3, 4}})
    EXPECT_LT(gap({run, plain}, {run, restated}, outcomes(study_)), 1e-4)
        << run.study().procedures.name(restated);
}

// Nor do the other procedures of a study matter, or the order in which they run.
TEST_P(Law, RestatingDefaultsOrLeavingProceduresOutChangesNothing) {
  std::string defaults =
      "implementation.effort.share = 1\nimplementation.size.share = "
      "1\nimplementation.closure.share = 1\nreference.hold = 'curve'\n" +
      study_.for_stocks("plus_group = true") + study_.for_stocks("length_cv = 0.1") +
      study_.for_fleets("catchability = 1") + "fleet.f0.rescale_selectivity = true\n";
  if (!study_.has("implementation error")) defaults += "implementation.share = 1\n";
  if (!study_.has("reporting error")) defaults += "reporting.bias = 1\n";
  Study restated = study_.load(defaults);
  std::vector<int> some;
  for (int p = restated.procedures.size() - 1; p >= 0; p -= 3) some.push_back(p);
  restated.procedures = restated.procedures.only(some);
  const Projected all = study_.run(), few(restated, 0, {"cpu", 1, true});
  for (int i = 0; i < count_of(some); ++i)
    EXPECT_EQ(gap({all, some[i]}, {few, i}, outcomes(study_)), 0)
        << study_.procedures()[some[i]].name;
}

TEST_P(Law, EveryBackEndGivesTheSameBits) {
  Study study = study_.load();
  std::vector<int> some;
  for (int p = GetParam() % 6; p < study.procedures.size(); p += 6) some.push_back(p);
  study.procedures = study.procedures.only(some);
  expect_identical_backends(study);
}

// A change to the model, and the procedures that it must reach.
struct Change {
  std::string lines;
  Names reaches;
};

std::vector<Change> changes_to(const RandomStudy& study) {
  const Names all{"quota", "index", "effort", "sizes", "ices", "shortcut", "reference"};
  std::vector<Change> changes{
      {study.for_stocks("m = 0.12"), all},
      {study.for_stocks("steepness = 0.95"), all},
      {study.for_stocks("sigma_r = 0.2"), all},
      {"fleet.f0.selectivity = { a50 = 2, a95 = 3 }\n", all},
      {"fleet.f0.discard_rate = 0.45\nfleet.f0.discard_mortality = 1\n", all},
      {"implementation.share = 0.5\n", all},
      {"implementation.log_sd = 0.4\n", all},
      {"reporting.bias = 1.5\n", all},
      {"implementation.effort.share = 1.5\n", {"effort", "sizes"}},
      {"implementation.size.share = 0.8\n", {"sizes"}},
      {"implementation.discards.share = 2\n", {"sizes"}},
      {"fleet.f0.catchability = { value = 1, trend = 0.05, from = 2012 }\n", {"effort", "sizes"}},
      {"index.survey.future.q_trend = 0.05\n", all},
      {"projection.data_lag = 3\n", {"index"}},
      {"projection.interval = 4\n", {"index", "ices", "shortcut"}}};
  if (study.has("shares")) changes.push_back({"fleet.f0.share = 9\n", {"ices"}});
  if (study.has("areas")) changes.push_back({"implementation.closure.share = 0.5\n", {"sizes"}});
  return changes;
}

bool is_noted(const Study& study, const std::string& procedure) {
  return std::ranges::any_of(study.notes, [&](const std::string& note) {
    return note.find("mp." + procedure + ".") != std::string::npos &&
           note.find("not reach") != std::string::npos;
  });
}

bool has_history(const RandomStudy& study, const std::string& changes,
                 const std::string& procedures) {
  try {
    study.run(changes, procedures);
  } catch (const InputError& error) {
    if (std::string_view(error.what()).find("every draw of") == std::string_view::npos) throw;
    return false;
  }
  return true;
}

std::string prefixed(const std::string& prefix, const std::string& lines) {
  std::string text;
  for (const std::string& line : split(lines, '\n'))
    text += line.empty() ? "" : prefix + line + "\n";
  return text;
}

// By --set, in an operating model or in a robustness test, and by --set over a model's own value.
TEST_P(Law, AKeyReachesEveryProcedureThatItClaimsToHoweverItIsGiven) {
  const std::string procedures = fmt::format(
      "mp.quota = {{ rule = 'constant_catch', scale = 0.3 }}\nmp.index = {{ rule = 'index_ratio', "
      "index = 'survey', ceiling = 1e6 }}\n"
      "mp.effort = {{ rule = 'formula', effort = 0.7 }}\nmp.sizes = {{ rule = 'formula', "
      "size_limit = 40, discard_rate = 0.2{1} }}\n"
      "mp.ices = {{ rule = 'ices_advice', f_msy = 0.1{0} }}\nmp.reference = {{ rule = 'true_f', "
      "f_msy_share = 0.5{0} }}\n"
      "mp.shortcut = {{ rule = 'ramp', ramp = [0, 0], f_msy_share = 0.3, assessment = {{ model = "
      "'shortcut'{0} }} }}\n",
      study_.stock_key(), study_.has("areas") ? ", open.south = 0.3" : "");
  const std::vector<Change> changes = changes_to(study_);
  const Change& change = changes[GetParam() % changes.size()];
  SCOPED_TRACE(change.lines);
  const std::string room =
      "projection.max_f = 20\n";  // so that the history can bear nearly any change
  if (!has_history(study_, room + change.lines, procedures))
    GTEST_SKIP() << "the changed stock cannot yield its catches";
  const Projected before = study_.run(room, procedures),
                  set = study_.run(room + change.lines, procedures);
  for (const std::string& name : change.reaches) {
    const int p = set.study().procedures.find(name);
    EXPECT_TRUE(gap({before, p}, {set, p}, outcomes(study_)) > 1e-6 || is_noted(set.study(), name))
        << name;
  }
  std::string others;
  for (const std::string& line : split(change.lines, '\n'))
    others += line.empty() ? "" : line.substr(0, line.find('=')) + "= 0.3\n";
  const EngineOptions engine{"cpu", 1, true};
  for (const Projected& other :
       {study_.run(room, procedures + prefixed("om.own.", change.lines)),
        Projected(study_.load(room, procedures + prefixed("robustness.test.", change.lines)), 1,
                  engine),
        study_.run(room + change.lines, procedures + prefixed("factor.f.own.", others))}) {
    for (int p = 0; p < set.study().procedures.size(); ++p)
      EXPECT_EQ(gap({other, p}, {set, p}, outcomes(study_)), 0);
  }
}

}  // namespace
}  // namespace shoal::test
