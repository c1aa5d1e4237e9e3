// Writes an ICES assessment's estimates as an operating model, whose future is EqSim's.
#include "host/common/size_caps.hpp"
#include "host/conditioning/recruit_fits.hpp"
#include "host/import/ices/catch_gaps.hpp"
#include "host/import/ices/stock.hpp"

namespace shoal {
namespace {

constexpr int kResampledYears = 10;

// Years at the end that lack numbers or F, such as an assessment's own, are left out.
void find_extent(IcesStock& stock, Names& notes) {
  for (const char* slot : {"stock.n", "harvest"}) {
    if (!stock.has(slot))
      throw InputError(stock.place.say(fmt::format(
          "the slot {} is missing or empty. Save the stock with its assessment's estimates.",
          slot)));
  }
  const IcesStock::Slot& numbers = stock.slots.at("stock.n");
  stock.years = {numbers.begin()->first.first, numbers.rbegin()->first.first};
  stock.ages = {numbers.begin()->first.second, numbers.rbegin()->first.second};
  if (stock.ages.last <= stock.ages.first ||
      stock.years.last - stock.years.first > size_caps::kYears)
    throw InputError(
        stock.place.say("stock.n must have the same ages, at least two, in every year."));
  while (stock.years.last > stock.years.first &&
         std::isnan(stock.find("harvest", stock.years.last, stock.ages.last) +
                    stock.find("stock.n", stock.years.last, stock.ages.first)))
    add_once(notes, fmt::format("{} lacks numbers or F, and is left out.", stock.years.last--));
}

std::vector<RecruitPair> pairs_of(const IcesStock& stock) {
  std::vector<RecruitPair> pairs;
  for (int year = stock.years.first; year + stock.ages.first <= stock.years.last; ++year) {
    const RecruitPair pair{stock.ssb(year),
                           stock.at("stock.n", year + stock.ages.first, stock.ages.first)};
    if (pair.ssb > 0 && pair.recruits > 0) pairs.push_back(pair);
  }
  if (pairs.size() < 3)
    throw InputError(stock.place.say(
        "a stock-recruit curve needs at least three years of SSB and of the recruits from it."));
  return pairs;
}

double landings_in(const IcesStock& stock, int year) {
  double tonnes = 0;
  for (int age = stock.ages.first; age <= stock.ages.last; ++age)
    tonnes += stock.find("landings.n", year, age) * stock.find("landings.wt", year, age);
  return tonnes;
}

struct EstimatedStock {
  std::vector<IcesStock> iters;
  YearSpan fbar_ages;
  std::map<int, double> mean_fbar;  // over the iters, by year
  std::string spawning, recruitment;

  double fbar(int year) const { return mean_fbar.at(year); }

  void find_mean_fbar() {
    for (int year = iters[0].years.first; year <= iters[0].years.last; ++year) {
      for (const IcesStock& stock : iters) mean_fbar[year] += stock.fbar(year, fbar_ages);
      mean_fbar[year] /= count_of(iters);
    }
  }

  // Alpha is raised from the median to the mean, since Shoal's noise has a mean of 1.
  void fit_curves(int count) {
    recruitment = "draw,stock_recruit,alpha,beta,sigma_r,autocorrelation\n";
    for (int draw = 0; draw < count; ++draw) {
      const std::vector<RecruitPair> pairs = pairs_of(iters[draw % iters.size()]);
      const RecruitFit fit = fit_resampled(pairs, draw);
      recruitment += fmt::format("{},{},{:.5g},{:.5g},{:.3f},{:.3f}\n", draw + 1,
                                 fit.form == RecruitFit::Form::kRicker ? "ricker" : "segmented",
                                 fit.alpha * std::exp(0.5 * fit.log_sd * fit.log_sd), fit.beta,
                                 std::min(fit.log_sd, 3.0), fit.autocorrelation(pairs));
    }
  }

  // With a column for the draw, if the iters differ.
  template <class Value>
  void write_table(StudyText& study, const std::string& key, const Value& value) const {
    std::vector<AgeRows> all;
    all.reserve(iters.size());
    for (const IcesStock& stock : iters)
      all.push_back(stock.rows([&](int year, int age) { return value(stock, year, age); }));
    const bool alike =
        std::ranges::all_of(all, [&](const AgeRows& rows) { return rows.rows() == all[0].rows(); });
    std::string text = !alike ? "" : key == "numbers" ? all[0].full_csv(key) : all[0].csv(key);
    for (int draw = 0; draw < count_of(all) && !alike; ++draw) {
      const std::string own = all[draw].full_csv(key);
      const std::vector<std::string_view> lines = lines_of(own);
      if (draw == 0) text = fmt::format("draw,{}\n", lines[0]);
      for (const std::string_view line : std::span(lines).subspan(1))
        text += fmt::format("{},{}\n", draw + 1, line);
    }
    study.say("{} = {{ at_age = \"{}\" }}", key, study.table(key, text));
  }

  void write_settings(StudyText& study, YearSpan history) const {
    const YearSpan years = iters[0].years;
    std::string f = "year,f\n", catches = "year,catch\n";
    double most_f = 3;
    for (int year = history.first; year <= history.last; ++year) {
      const double own = year < years.first ? 0 : fbar(std::min(year, years.last));
      f += fmt::format("{},{:.7g}\n", year, own);
      most_f = std::max(most_f, std::ceil(own));
      if (years.holds(year) && landings_in(iters[0], year) > 0)
        catches += fmt::format("{},{:.7g}\n", year, landings_in(iters[0], year));
    }
    study.section("projection");
    study.say(
        "years = 30\nmax_f = {}\n# Each year takes the biology and the selectivity of a random "
        "recent one.",
        most_f);
    study.say("resample = {{ biology = [{0}, {1}], selectivity = [{0}, {1}] }}",
              std::max(years.last - kResampledYears + 1, years.first), years.last);
    study.section("data");
    study.say("f = \"{}\"", study.table("fbar", f));
    if (lines_of(catches).size() > 1) study.say("catch = \"{}\"", study.table("landings", catches));
    study.section("conditioning");
    study.say(
        "method = \"given\"\nkeep_numbers = true   # the history is the assessment's "
        "own\nstart_year = {}",
        years.first);
  }

  void write_stock(StudyText& study) const {
    study.section("stock");
    study.say("ages = [{}, {}]\nfbar_ages = [{}, {}]\n{}", iters[0].ages.first, iters[0].ages.last,
              fbar_ages.first, fbar_ages.last, spawning);
    for (const auto& names :
         {std::pair("m", "m"), {"weight", "stock.wt"}, {"maturity", "mat"}, {"numbers", "stock.n"}})
      write_table(study, names.first, [&](const IcesStock& stock, int year, int age) {
        return stock.at(names.second, year, age);
      });
    study.say(
        "# Each replicate has the better of two curves, fitted to its own sample of the past.");
    const std::string file = study.table("recruitment", recruitment);
    for (const char* key : {"stock_recruit", "alpha", "beta", "sigma_r", "autocorrelation"})
      study.say("{} = {{ draws = \"{}\" }}", key, file);
  }

  void write_fleet(StudyText& study) const {
    study.section("fleet.all");
    study.say("conditioned_on = \"f\"\nrescale_selectivity = false   # it is F at age over Fbar");
    write_table(study, "selectivity", [&](const IcesStock& stock, int year, int age) {
      while (year > stock.years.first && fbar(year) == 0) --year;
      return fbar(year) > 0 ? stock.at("harvest", year, age) / fbar(year) : 1;
    });
    write_table(study, "landed_weight", [](const IcesStock& stock, int year, int age) {
      return stock.at("landings.wt", year, age);
    });
    if (std::ranges::none_of(iters, [](const IcesStock& stock) { return stock.has("discards.n"); }))
      return;
    write_table(study, "retention", landed_share);
    write_table(study, "discard_weight", [](const IcesStock& stock, int year, int age) {
      return stock.at("discards.wt", year, age);
    });
  }
};

}  // namespace

Assessment estimated_stock(std::vector<IcesStock> iters, const ImportOptions& options) {
  Assessment assessment;
  assessment.replicates = options.replicates.value_or(1000);
  if (count_of(iters) > assessment.replicates) {
    assessment.notes.push_back(
        fmt::format("Only the first {} of its {} iters are used. Raise --replicates to use more.",
                    assessment.replicates, iters.size()));
    iters.resize(assessment.replicates);
  }
  for (IcesStock& stock : iters) {
    find_extent(stock, assessment.notes);
    if (stock.years.first != iters[0].years.first || stock.years.last != iters[0].years.last ||
        stock.ages.first != iters[0].ages.first || stock.ages.last != iters[0].ages.last)
      throw InputError(stock.place.say(
          "its iters have estimates for different years or ages. Give them all the same."));
    fill_catch_gaps(stock, assessment.notes);
  }
  const auto all = std::make_shared<EstimatedStock>();
  all->iters = std::move(iters);
  const IcesStock& first = all->iters[0];
  all->fbar_ages = first.fbar_ages(options, assessment.notes);
  all->find_mean_fbar();
  all->spawning = first.spawning_key(assessment.notes);
  all->fit_curves(assessment.replicates);
  assessment.years = first.years;
  assessment.description =
      fmt::format("an ICES assessment of {} to {}{}", first.years.first, first.years.last,
                  all->iters.size() > 1 ? fmt::format(", with {} iters", all->iters.size()) : "");
  assessment.write = [all](StudyText& study, YearSpan history) {
    all->write_settings(study, history);
    all->write_stock(study);
    all->write_fleet(study);
  };
  std::vector<double> recent;
  for (int year = first.years.first; year <= first.years.last; ++year) {
    assessment.answers.history["ssb"][year] = first.ssb(year);
    assessment.answers.history["f"][year] = first.fbar(year, all->fbar_ages);
    if (landings_in(first, year) > 0)
      assessment.answers.history["catch"][year] = landings_in(first, year);
    if (year > first.years.last - 3) recent.push_back(all->fbar(year));
  }
  const std::vector<RecruitPair> pairs = pairs_of(first);
  assessment.ices = {fit_segmented(pairs, lowest_ssb(pairs)).beta, std::max(mean(recent), 0.01)};
  assessment.notes.insert(
      assessment.notes.end(),
      {"The oldest age is taken to be a plus group, and `harvest` to be F. Discards all die.",
       "The history keeps the assessment's numbers and Fs. Its landings are those that they imply, "
       "which need not be the data's.",
       "Ricker and segmented curves are fitted to resampled pairs of SSB and recruits, as in "
       "EqSim, but their noise is not cut at 3 SD.",
       "The files hold no reference points and no survey. Blim is taken to be the segmented "
       "curve's break, and the rules' index is invented."});
  return assessment;
}

}  // namespace shoal
