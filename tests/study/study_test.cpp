
#include "host/run/assemble.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

TEST(Study, AnOverrideReplacesBracesWholeAndMergesDottedKeys) {
  const Study study = small_study(
      "[om.a]\n"
      "[om.b]\n"
      "stock.growth.k = 0.4\n"
      "index.survey.future = { log_sd = 0.3, every = 3 }\n"
      "[om.c]\n"
      "fleet.trawl.selectivity = { l5 = 10, lfs = 30 }");
  EXPECT_EQ(study.models[1].spec.stocks[0].growth->k.typical(), 0.4);
  EXPECT_EQ(study.models[1].spec.stocks[0].growth->linf.typical(), 50);
  EXPECT_EQ(study.models[1].spec.indices[0].future->every, 3);
  EXPECT_EQ(study.models[2].spec.selectivities[0].by_stock[0].form, Curve::Form::kDomeLength);
}

TEST(Study, AProcedureThatClosesOnlySomeAreasIsStillACandidate) {
  const auto is_reference = [](const std::string& entry) {
    return Procedures({{parse_document(entry, {}), {}}}).is_reference(0);
  };
  const std::string closed = "rule = 'constant_catch'\ntonnes = 0\n";
  EXPECT_TRUE(is_reference(closed));
  EXPECT_TRUE(is_reference("east.rule = 'true_f'"));
  EXPECT_FALSE(is_reference(closed + "east.tonnes = 500"));
  EXPECT_FALSE(is_reference(closed + "floor = 10"));
  EXPECT_FALSE(is_reference("rule = 'index_target'\n[west]\n" + closed));
}

TEST(Study, GridsOfProceduresCrossTheirAxes) {
  const Study study = small_study(
      R"(mp.fine = { rule = "index_target", x = { from = 0.6, to = 1.4, steps = 81 }, w = { each = [0.3, 0.5, 0.8] } }
                                     mp.more = { like = "fine", x = 2 })");
  ASSERT_EQ(study.procedures.size(), 246);
  EXPECT_EQ(study.procedures.name(4), "fine[x=0.61,w=0.5]");
  EXPECT_THAT(study.procedures.coordinates(4), testing::ElementsAre(0.61, 0.5));
  EXPECT_EQ(to_toml(study.procedures.entry(245)), R"({ rule = "index_target", x = 2, w = 0.8 })");
  EXPECT_EQ(study.procedures.named({"more", "fine[x=0.6,w=0.5]"}), (std::vector{1, 243, 244, 245}));
}

constexpr const char* kFactors = R"(
  grid.exclude = [{ m = "high", survey = "poor" }]
  [factor.m]
  low = { stock.m = 0.15, weight = 3 }
  high = { stock.m = 0.25 }
  [factor.survey]
  good = { weight = 2 }
  poor = { index.survey.future = { log_sd = 0.5 } }
  [robustness]
  overcatch = { implementation.share = 1.2 })";

TEST(Study, FactorsCrossWithWeightsExclusionsAndRobustnessTests) {
  const Study study = small_study(kFactors);
  EXPECT_THAT(names_of(study.models),
              testing::ElementsAre("m=low/survey=good", "m=low/survey=poor", "m=high/survey=good",
                                   "m=low/survey=good+overcatch", "m=low/survey=poor+overcatch",
                                   "m=high/survey=good+overcatch"));
  EXPECT_THAT(ModelSet::reference(study).weights,
              testing::Pointwise(testing::DoubleEq(), {6.0 / 11, 3.0 / 11, 2.0 / 11}));
  EXPECT_TRUE(study.models[5].robustness);
  EXPECT_EQ(study.conditionings.size(), 2U);
}

TEST(Study, ModelsShareAConditioningExactlyWhenTheirHistoriesAgree) {
  const auto shares = [](const std::string& change) {
    return small_study("[om.a]\n[om.b]\n" + change).conditionings.size() == 1;
  };
  for (const char* future :
       {"stock.m = { by_year = { 2020 = 0.2, 2040 = 0.4 } }",
        "stock.m = { value = 0.2, trend = 0.01, from = 2021 }",
        "stock.recruitment_multipliers = { 2025 = 0.1 }",
        "stock.steepness = { by_year = { 2001 = 0.75, 2021 = 0.5 }, between = \"step\" }",
        "projection.interval = 3", "reporting.bias = 0.8"}) {
    EXPECT_TRUE(shares(future)) << future;
    const Study study = small_study(std::string("[om.a]\n[om.b]\n") + future);
    Study alone = study;
    alone.conditionings[0].model = 1;
    EXPECT_EQ(to_bytes(condition_draws(study, {0, 0})), to_bytes(condition_draws(alone, {0, 0})))
        << future;
  }
  for (const char* past : {"stock.m = { by_year = { 2019 = 0.2, 2040 = 0.4 } }",
                           "stock.m = { value = 0.2, log_sd = 0.1, from = 2020 }",
                           "stock.recruitment_multipliers = { 2020 = 0.1 }", "stock.sigma_r = 0.5",
                           "projection.max_f = 2", "stock.autocorrelation = 0.5"}) {
    EXPECT_FALSE(shares(past)) << past;
  }
}

TEST(Study, MistakesAreNamedWithHowToMendThem) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"stock.stepness = 0.8", "unknown key 'stepness' in stock. Did you mean 'steepness'?"},
      {"stock.année = 4", "is not valid TOML"},
      {"replicate = 4", "Did you mean 'replicates'?"},
      {"om.a.stock.growth.lnif = 3", "Did you mean 'linf'?"},
      {"stock.steepness = 1.2", "stock.steepness is '1.2', but must be above 0.2 and at most 1"},
      {"stock.m = \"high\"", "must be a number"},
      {"stock.m = nan", "stock.m is 'nan'"},
      {"stock.m = { uniform = [0.3, 0.2] }", "must be [lowest, highest]"},
      {"stock.m = { unifrom = [0.2, 0.3] }", "Did you mean 'uniform'?"},
      {"stock.steepness = { normal = [1.1, 0.1] }", "84% of its distribution is not"},
      {"stock.sigma_r = { by_year = { 2020 = 0.3 } }", "cannot change from year to year"},
      {"stock.maturity = { a50 = 6, a95 = 4 }", "stock.maturity.a95 must be above a50"},
      {"stock.maturity = { l50 = 60, l95 = 70 }", "no fish would mature"},
      {"index.survey.selectivity = \"trawler\"", "Did you mean 'trawl'?"},
      {"projection.years = 2.5", "must be a whole number"},
      {"projection.committed_tac = { 2022 = 5 }", "must run from 2021"},
      {"mp.a = { rule = \"index_target\", delta = 0.1 }", "must be above lambda"},
      {"mp.a = { rule = \"index_target\", w = { from = 0.5, to = 1.5, steps = 3 } }",
       "mp.a.w is '1.5'"},
      {"index.other = { future = { log_sd = 0.1 } }\nmp.a = { rule = \"index_target\" }",
       "mp.a.index is missing"},
      {"metric.a = \"mean(ssb, 2030:2041)\"", "2041 is outside the run, which spans 2001 to 2040"},
      {"om.a.weight = 0\nom.b.weight = 0", "weights of the reference operating models sum to zero"},
      {"om.a.stock.m = 0.3\nom.b.projection.years = 5", "spans other years"},
      {"fleet.trawl.fixed_catch = 5", "shares of the TAC sum to zero"},
      {"conditioning.method = \"sra\"\nindex.survey.likelihood_weight = 0", "has only catches"},
      {"conditioning.method = \"given\"\nindex.survey.q = 1", "numbers and conditioning.method"},
      {"metric_sets = [\"icat\"]", "Did you mean 'iccat'?"},
  };
  for (const auto& [changes, message] : cases)
    EXPECT_THAT(refusal_of(changes), HasSubstr(message)) << changes;
}

TEST(Study, AllItsErrorsAreListedAtOnceWithTheirLines) {
  Files files = small_files();
  files["study.toml"] +=
      "sd_multiplyer = 2\n[mp]\na = { rule = \"index_targt\" }\n[metric]\nb = \"mean(sbb)\"\n";
  files["catch.csv"] += "2022,trawl,4\n";
  EXPECT_THAT(
      refusal_of("stock.m = -1", files),
      AllOf(HasSubstr("study.toml:20: unknown key 'sd_multiplyer'"),
            HasSubstr("study.toml:22: mp.a.rule"), HasSubstr("study.toml:24: metric.b, column 6"),
            HasSubstr("catch.csv:22: there is a gap"), HasSubstr("stock.m is '-1'")));
}

TEST(Study, SizesPastTheLimitsAreRefused) {
  std::string fleets, factors, axes;
  for (int i = 0; i < 40; ++i) {
    fleets += fmt::format("fleet.f{} = {{}}\n", i);
    factors += fmt::format("factor.f{} = {{ a = {{}}, b = {{}}, c = {{}}, d = {{}} }}\n", i);
    axes += fmt::format(", k{} = {{ from = 1, to = 2, steps = 65536 }}", i);
  }
  EXPECT_THAT(refusal_of(fleets), HasSubstr("the limit is 24"));
  EXPECT_THAT(refusal_of(factors), HasSubstr("the limit is 5000"));
  EXPECT_THAT(refusal_of("mp.a = { rule = \"index_target\"" + axes + " }"),
              HasSubstr("more than 2,000,000 procedures"));
  EXPECT_THAT(refusal_of("stock.ages = [1, 5000]"), HasSubstr("end at 500 or less"));
  EXPECT_THAT(refusal_of("projection.years = 1990"), HasSubstr("the limit is 2000"));
  EXPECT_THAT(refusal_of("replicates = 1e12"), HasSubstr("from 1 to 10000000"));
  EXPECT_THAT(refusal_of("stock.ages = [1, 500]\n"
                         "projection.years = 1900\n"
                         "stock.growth.k = { value = 0.3, log_sd = 0.1 }"),
              HasSubstr("values for each replicate"));
  EXPECT_THAT(refusal_of(join(Names(9000, "a"), ".") + " = 1"), HasSubstr("too long"));
}

TEST(Study, TheIcesSetHasTermsUnlessItIsAReleasedFiles) {
  const Study study = small_study("metric_sets = ['ices']\nmetric.mine = 'mean(f)'");
  const std::vector<Metric>& metrics = study.metrics.metrics;
  EXPECT_EQ(metrics[study.metrics.aim()].name, "catch_long");
  const Metric& medium = *std::ranges::find(metrics, "risk3_medium", &Metric::name);
  EXPECT_EQ(std::pair(medium.years.first, medium.years.last), std::pair(2026, 2030));
  EXPECT_EQ(names_of(load_stored_study(study.inputs, study.options, 1).metrics.metrics),
            (Names{"risk1", "risk2", "risk3", "median_catch", "AAV", "mine"}));
  EXPECT_THAT(join(small_study("metric_sets = ['ices']\nprojection.years = 7").notes),
              HasSubstr("is cut to 2026 to 2027"));
}

}  // namespace
}  // namespace shoal::test
