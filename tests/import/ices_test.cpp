#include "host/conditioning/recruit_fits.hpp"
#include "tests/import/support.hpp"

namespace shoal::test {
namespace {

Imported ices_stock(const std::string& name) {
  const Expected expected("data/ices/" + name);
  ImportOptions options;
  options.fbar_ages = fmt::format("{}:{}", expected["fbar_first_age"], expected["fbar_last_age"]);
  return import_assessments({shared_path("data/ices/" + name)}, options);
}

TEST(Import, IcesStocksGiveTheirSsbAndFbar) {
  SKIP_WITHOUT_SHARED();
  for (const std::string name : {"plaice", "saithe", "herring"}) {
    const Imported imported = ices_stock(name);
    const Projected run = replayed(imported);
    Expected("data/ices/" + name).hold(run, "ssb", "ssb", 1e-3);
    Expected("data/ices/" + name).hold(run, "f", "fbar", 1e-3);
    expect_to_run_and_report(imported);
  }
}

TEST(Import, PlaiceReplaysOnFAndHasFlbrpsReferencePoints) {
  SKIP_WITHOUT_SHARED();
  const Expected expected("data/ices/plaice");
  const Projected run =
      replayed(ices_stock("plaice"),
               {fmt::format("[stock]\nstock_recruit = \"ricker\"\nalpha = {}\nbeta = {}",
                            expected["flbrp_ricker_a"], expected["flbrp_ricker_b"]),
                "[reference]\nyears = [2015, 2017]\nspr = 0.3\npoints = [\"f_01\", \"f_max\", "
                "\"f_crash\"]"});
  const std::map<std::string, std::string> points{
      {"unfished_ssb", "virgin_ssb"}, {"f_msy", "msy_fbar"},    {"msy", "msy_landings"},
      {"ssb_msy", "msy_ssb"},         {"f_01", "f0.1_fbar"},    {"ssb_01", "f0.1_ssb"},
      {"catch_01", "f0.1_landings"},  {"f_max", "fmax_fbar"},   {"ssb_max", "fmax_ssb"},
      {"f_spr", "spr30_fbar"},        {"ssb_spr", "spr30_ssb"}, {"catch_spr", "spr30_landings"},
      {"f_crash", "crash_fbar"}};
  for (const auto& [series, quantity] : points)
    EXPECT_THAT(run(series, 2018), within(1e-3, expected["flbrp_" + quantity])) << series;
  EXPECT_LT(gap_of(ices_stock("plaice"), "Landings").share, 1e-4);
}

TEST(Import, SaitheHasEqSimsRiskPoints) {
  SKIP_WITHOUT_SHARED();
  const Expected expected("data/ices/saithe");
  constexpr int kReplicates = 1000, kSteps = 11;
  const Projected run = replayed(ices_stock("saithe"),
                                 {"projection.years = 200",
                                  "mp.grid = { rule = 'ices_advice', f_cv = 0.24, f_phi = 0.42, "
                                  "f_msy = { from = 0.3, to = 0.6, steps = 11 } }"},
                                 kReplicates, {"grid"});
  std::vector<double> risks(kSteps);
  for (int p = 0; p < kSteps; ++p) {
    for (int year = 2164; year <= 2213; year += 2) {
      for (const double ssb : run.across_replicates("ssb", year, p))
        risks[p] += (ssb < expected["eqsim_input_blim"] ? 1.0 : 0) / 25 / kReplicates;
    }
  }
  for (const auto& [risk, quantity] : {std::pair(0.05, "eqsim_f05"), {0.5, "eqsim_f50"}}) {
    const auto above = std::lower_bound(risks.begin() + 1, risks.end() - 1, risk);
    const double f = 0.3 + 0.03 * (static_cast<double>(above - risks.begin()) -
                                   (*above - risk) / (*above - above[-1]));
    EXPECT_NEAR(f, expected[quantity], 0.02);
    std::cout << quantity << " is " << f << '\n';
  }
}

TEST(Import, CurvesAreRecoveredFromExactPairs) {
  std::vector<RecruitPair> ricker, segmented;
  for (int ssb = 100; ssb <= 1600; ssb += 100) {
    ricker.push_back({1.0 * ssb, 3 * ssb * std::exp(-0.002 * ssb)});
    segmented.push_back({1.0 * ssb, 3.0 * std::min(ssb, 400)});
  }
  EXPECT_EQ(fit_resampled(ricker, 1).form, RecruitFit::Form::kRicker);
  EXPECT_THAT(fit_resampled(ricker, 1).beta, within(1e-6, 0.002));
  EXPECT_THAT(fit_segmented(segmented, 100).beta, within(1e-6, 400));
  EXPECT_THAT(fit_segmented(segmented, 100).alpha, within(1e-6, 3));
}

std::string invented_flstock(int iters) {
  std::string csv = "slot,age,year,unit,iter,data\n";
  const std::map<std::string, double> slots{
      {"m", 0.2},         {"mat", 1},        {"stock.wt", 2},   {"landings.wt", 3},
      {"discards.wt", 1}, {"landings.n", 3}, {"discards.n", 1}, {"harvest.spwn", 0.5},
      {"m.spwn", 0.25}};
  for (int cell = 0; cell < 18; ++cell) {
    const std::string where = fmt::format("{},{},unique", 1 + cell % 3, 2001 + cell / 3);
    for (const auto& [slot, value] : slots) csv += fmt::format("{},{},1,{}\n", slot, where, value);
    for (int iter = 1; iter <= iters; ++iter)
      csv += fmt::format("stock.n,{0},{1},{2}\nharvest,{0},{1},{3}\n", where, iter,
                         100 * iter * (1 + cell / 3), 0.3 * iter);
  }
  return csv;
}

TEST(Import, AnFlStockKeepsNumbersThatBreakTheCatchEquation) {
  const Folder folder;
  const Imported imported = import_assessments({folder.write("cod.csv", invented_flstock(2))}, {});
  EXPECT_THAT(imported.text, AllOf(HasSubstr("FBAR ARE A GUESS"), HasSubstr("warning: Landings")));
  const Projected run = replayed(imported, {}, 2);
  const double deaths = 900 * 0.3 / 0.5 * (1 - std::exp(-0.5));
  EXPECT_THAT(run("ssb", 2003), within(1e-5, 900 * 2 * std::exp(-0.15 - 0.05)));
  EXPECT_THAT(run("ssb", 2003, 0, 1), within(1e-5, 1800 * 2 * std::exp(-0.3 - 0.05)));
  EXPECT_THAT(run("catch", 2003), within(1e-5, deaths * 0.75 * 3));
  EXPECT_THAT(run("discards", 2003), within(1e-5, deaths * 0.25));
  EXPECT_THAT(refusal([] {
                read_flstock({"a.csv", invented_flstock(1) + "m,1,2001,male,1,0.2\n"}, {});
              }),
              HasSubstr("more than one unit"));
}

TEST(Import, ALowestoftSetIsReadByTypeAndLayout) {
  const Folder folder;
  const auto file = [&](const char* name, int type, const std::string& body) {
    folder.write(name, fmt::format("Title\n1 {}\n2001 2003\n1 3\n{}", type, body));
  };
  file("a.dat", 2, "1\n10 20 5 #2001\n10 20 NA\n12 18 4");
  file("b.dat", 3, "2\n1, 2, 4\n");
  file("c.dat", 4, "2\n1 2 4\n");
  file("d.dat", 5, "3\n0.2\n");
  file("e.dat", 6, "2\n0 1 1\n");
  folder.write("f.dat", "Title\n101\nAutumn survey\n2002 2003\n1 1 0.7 0.9\n1 2\n2 8 -1\n4 8 6\n");
  const std::string index = folder.write("index.txt", "Title\n1\nA.DAT\nb.dat\nc.dat\nd.dat\n");
  const Imported imported = import_assessments({index}, {});
  EXPECT_EQ(imported.files.at("catch.csv"), "year,catch\n2001,70\n2002,50\n2003,64\n");
  EXPECT_EQ(imported.files.at("indices.csv"),
            "year,index,age,value\n2002,Autumn,1,4\n2003,Autumn,1,2\n2003,Autumn,2,1.5\n");
  EXPECT_THAT(imported.text, AllOf(HasSubstr("e.dat is used"), HasSubstr("plus group is 2")));
  file("a.dat", 2, "1\n10 20 5\n10 20");
  EXPECT_THAT(refusal([&] { import_assessments({index}, {}); }),
              HasSubstr("a.dat:7: the file is cut off"));
}

TEST(Import, HerringsLowestoftSetIsFitted) {
  SKIP_WITHOUT_SHARED();
  expect_to_run_and_report(import_assessments({shared_path("data/ices/herring/lowestoft")}, {}));
}

TEST(IcesAdvice, FollowsTheRuleWithEqSimsError) {
  const Projected exact(
      small_study("mp.a = { rule = 'ices_advice', f_msy = 0.2, b_trigger = 1e6, f_cv = 0 }"));
  EXPECT_THAT(exact("f", 2025), within(1e-5, 0.2 * exact("ssb", 2024) / 1e6));
  const Projected noisy(small_study(
      "replicates = 2000\nmp.a = { rule = 'ices_advice', f_msy = 0.1, f_cv = 0.3, f_phi = 0.6 }"));
  std::vector<double> errors, innovations;
  for (int r = 0; r < 2000; ++r) {
    errors.push_back(std::log(noisy("f", 2021, 0, r) / 0.1));
    innovations.push_back(std::log(noisy("f", 2022, 0, r) / 0.1) - 0.6 * errors.back());
  }
  EXPECT_NEAR(mean(errors), 0, 0.025);
  EXPECT_THAT(sd_of(errors), within(0.05, 0.3 / 0.8));
  EXPECT_THAT(sd_of(innovations), within(0.05, 0.3));
}

}  // namespace
}  // namespace shoal::test
