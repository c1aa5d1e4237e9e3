// Real assessments, replayed on their own Fs and set beside their own answers.
#include <fmt/format.h>

#include "host/import/import.hpp"
#include "tests/support/support.hpp"

namespace shoal::test {
namespace {

Place named(const std::string& name) { return {std::make_shared<const std::string>(name)}; }

std::string ss3_report(const std::string& run) {
  return Child({"/usr/bin/env", "xz", "-dc", shared_path("data/ss3/" + run + "/Report.sso.xz")})
      .wait()
      .out;
}

Projected replayed(const Inputs::Files& files, const Names& changes = {}) {
  StudyOptions options;
  options.settings = {"replicates = 1\nmp.none = { rule = \"constant_catch\", tonnes = 0 }"};
  options.settings.insert(options.settings.end(), changes.begin(), changes.end());
  return Projected(load_study({"study.toml", files}, options));
}

class Answers {
 public:
  explicit Answers(const std::string& folder)
      : table_(table_in(shared_path(folder + "/expected.csv"), "quantity")) {}

  double operator[](const std::string& quantity) const {
    return cell(table_, rows_where(table_, {{"quantity", quantity}}).at(0), "value");
  }

  void expect(const Projected& run, const std::string& series, const std::string& quantity,
              double share) const {
    const std::vector<int> rows = rows_where(table_, {{"quantity", quantity}});
    EXPECT_GT(rows.size(), 10) << quantity;
    double worst = 0;
    for (const int row : rows)
      worst = std::max(worst, std::abs(run(series, static_cast<int>(cell(table_, row, "year"))) -
                                       cell(table_, row, "value")) /
                                  std::max(cell(table_, row, "value"), 1e-9));
    EXPECT_LT(worst, share) << series;
    std::cout << series << " is at most " << 100 * worst << "% out\n";
  }

 private:
  Table table_;
};

class StockSynthesis : public testing::TestWithParam<const char*> {};

TEST_P(StockSynthesis, ReplaysOnFAndGivesItsBenchmarks) {
  SKIP_WITHOUT_SHARED();
  const Answers answers(fmt::format("data/ss3/{}", GetParam()));
  const Projected run =
      replayed(import_stock_synthesis(ss3_report(GetParam()), named("Report.sso")));
  answers.expect(run, "ssb", "ssb", 1e-3);
  answers.expect(run, "catch", "retained_catch", 1e-3);
  const int year = run.study().time().first_future();
  EXPECT_THAT(run("ssb0", year), within(1e-3, answers["ssb_virgin"]));
  for (const auto& [series, quantity] :
       {std::pair("ssb_msy", "ssb_msy"), {"msy", "msy_dead"}, {"unfished_ssb", "ssb_unfished"}}) {
    EXPECT_THAT(run(series, year), within(1e-3, answers[quantity])) << series;
    std::cout << series << " is " << 100 * (run(series, year) / answers[quantity] - 1) << "% out\n";
  }
}

INSTANTIATE_TEST_SUITE_P(Runs, StockSynthesis, testing::Values("simple", "swordfish", "skipjack"),
                         [](const auto& run) { return run.param; });

TEST(Import, SaysWhatAReportLacks) {
  const auto refused = [](const std::string& text) {
    return refusal([&] { import_stock_synthesis(text, named("Report.sso")); });
  };
  EXPECT_THAT(refused("#V3.24z\n"), HasSubstr("before 3.30"));
  EXPECT_THAT(refused("#V3.30.21\nDEFINITIONS\n"), HasSubstr("TIME_SERIES is missing"));
  EXPECT_THAT(refused("#V3.30.21\nTIME_SERIES\nArea Yr Era Seas\n1 1990"),
              AllOf(HasSubstr("Report.sso:4"), HasSubstr("cut short")));
}

Inputs::Files plaice() {
  return import_flstock(contents(shared_path("data/ices/plaice/flstock.csv")), named("flstock.csv"),
                        {2, 6});
}

TEST(Import, PlaiceReplaysOnFAndOnItsOwnNumbers) {
  SKIP_WITHOUT_SHARED();
  const Answers answers("data/ices/plaice");
  for (const char* history : {"conditioning.keep_numbers = true",
                              "[conditioning]\nkeep_numbers = false\nstart_year = 1957"}) {
    const Projected run = replayed(plaice(), {history});
    answers.expect(run, "ssb", "ssb", 1e-3);
    answers.expect(run, "f", "fbar", 1e-3);
  }
}

TEST(Import, PlaiceHasFlbrpsReferencePoints) {
  SKIP_WITHOUT_SHARED();
  const Answers answers("data/ices/plaice");
  const Projected run =
      replayed(plaice(), {fmt::format("[stock]\nstock_recruit = \"ricker\"\nalpha = {}\nbeta = {}",
                                      answers["flbrp_ricker_a"], answers["flbrp_ricker_b"]),
                          "[reference]\nspr = 0.3\npoints = [\"f_01\", \"f_max\", \"f_crash\"]"});
  const std::map<std::string, std::string> points{
      {"unfished_ssb", "virgin_ssb"}, {"f_msy", "msy_fbar"},    {"msy", "msy_landings"},
      {"ssb_msy", "msy_ssb"},         {"f_01", "f0.1_fbar"},    {"ssb_01", "f0.1_ssb"},
      {"catch_01", "f0.1_landings"},  {"f_max", "fmax_fbar"},   {"ssb_max", "fmax_ssb"},
      {"f_spr", "spr30_fbar"},        {"ssb_spr", "spr30_ssb"}, {"catch_spr", "spr30_landings"},
      {"f_crash", "crash_fbar"}};
  for (const auto& [series, quantity] : points) {
    EXPECT_THAT(run(series, 2018), within(1e-3, answers["flbrp_" + quantity])) << series;
    std::cout << series << " is " << 100 * (run(series, 2018) / answers["flbrp_" + quantity] - 1)
              << "% out\n";
  }
}

TEST(Import, AnFlStockKeepsNumbersThatBreakTheCatchEquation) {
  std::string csv = "slot,age,year,data\n";
  const std::map<std::string, double> slots{
      {"harvest", 0.3},      {"m", 0.2},         {"mat", 1},        {"stock.wt", 2},
      {"landings.wt", 3},    {"discards.wt", 1}, {"landings.n", 3}, {"discards.n", 1},
      {"harvest.spwn", 0.5}, {"m.spwn", 0.25}};
  for (int year = 2001; year <= 2004; ++year) {
    for (int age = 1; age <= 3; ++age) {
      for (const auto& [slot, value] : slots)
        csv += fmt::format("{},{},{},{}\n", slot, age, year, value);
      csv += fmt::format("stock.n,{},{},{}\n", age, year, 100 * (year - 2000));
    }
  }
  const Projected run = replayed(import_flstock(csv, named("flstock.csv"), {1, 3}));
  const double deaths = 900 * 0.3 / 0.5 * (1 - std::exp(-0.5));
  EXPECT_THAT(run("ssb", 2003), within(1e-5, 900 * 2 * std::exp(-0.15 - 0.05)));
  EXPECT_THAT(run("catch", 2003), within(1e-5, deaths * 0.75 * 3));
  EXPECT_THAT(run("discards", 2003), within(1e-5, deaths * 0.25));
}

}  // namespace
}  // namespace shoal::test
