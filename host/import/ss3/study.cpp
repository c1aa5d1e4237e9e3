#include "host/import/ss3/study.hpp"

#include <fmt/ranges.h>

#include <set>

namespace shoal {
namespace {

// The last year of the forecast in which there is fishing, or else the last of the history.
int year_of_future_pattern(const Ss3Run& run) {
  int last = run.years.last;
  for (const Ss3Fleet& fleet : run.fleets) {
    for (const auto& [when, step] : fleet.catches)
      last = step.f > 0 ? std::max(last, when.first) : last;
  }
  return last;
}

// How far the fleets' shares of something move in the forecast.
double drift_of(const Ss3Run& run, double Ss3Catch::*amount) {
  const auto shares_in = [&](int year) {
    std::vector<double> shares;
    for (const Ss3Fleet& fleet : run.fleets) {
      for (int season = 1; season <= run.seasons && fleet.fishes; ++season)
        shares.push_back(fleet.catches.at({year, season}).*amount);
    }
    const double total = sum(shares) + 1e-300;
    for (double& share : shares) share /= total;
    return shares;
  };
  const int last = year_of_future_pattern(run);
  const std::vector<double> early =
                                shares_in(std::max(last - 2, std::min(last, run.years.last + 1))),
                            late = shares_in(last);
  return std::inner_product(early.begin(), early.end(), late.begin(), 0.0, std::plus(),
                            [](double a, double b) { return std::abs(a - b); });
}

// The years at which a draw's Fs are set against the best fit's.
std::set<int> knots_of(const Ss3Run& run) {
  constexpr int kSpans = 7;
  std::set<int> years;
  for (int i = 0; i <= kSpans; ++i)
    years.insert(run.years.last -
                 (run.years.last - run.years.first) * i * (i + 1) / kSpans / (kSpans + 1));
  return years;
}

class Ss3Writer {
 public:
  Ss3Writer(const Ss3Run& run, const Ss3Draws& draws, ReplayOn replay, StudyText& study,
            YearSpan history)
      : run_(run),
        draws_(draws),
        replay_(replay),
        study_(study),
        history_(history),
        future_year_(year_of_future_pattern(run)),
        shares_catch_(drift_of(run, &Ss3Catch::dead_tonnes) + 1e-4 < drift_of(run, &Ss3Catch::f)) {}

  void write() {
    write_settings();
    write_stock();
    write_recruitment();
    for (const Ss3Fleet& fleet : run_.fleets) {
      if (fleet.fishes) write_fleet(fleet);
    }
    for (const Ss3Index& index : run_.indices) write_index(index);
  }

 private:
  void at_age(const std::string& key, const std::string& name, const AgeRows& rows) {
    study_.at_age(key, name, rows.from_age(run_.first_age));
  }

  std::string fishing_table() const {
    std::string text = "year,season,fleet,f,catch\n";
    for (const Ss3Fleet& fleet : run_.fleets) {
      for (int year = history_.first; year <= history_.last && fleet.fishes; ++year) {
        for (int season = 1; season <= run_.seasons; ++season) {
          const Ss3Catch step = year < run_.years.first
                                    ? Ss3Catch()
                                    : fleet.catches.at({std::min(year, run_.years.last), season});
          text +=
              fmt::format("{},{},{},{},{}\n", year, season, fleet.name, step.f,
                          replay_ == ReplayOn::kDeadCatch ? step.dead_tonnes : step.kept_tonnes);
        }
      }
    }
    return text;
  }

  std::string index_table() const {
    std::string text = "year,index,value,log_sd\n";
    for (const Ss3Index& index : run_.indices) {
      for (const auto& [year, seen] : index.seen)
        text += fmt::format("{},{},{},{:.6g}\n", year, index.name, seen.value, seen.log_sd);
    }
    return text;
  }

  void write_settings() {
    double most_f = 3;
    for (const Ss3Fleet& fleet : run_.fleets) {
      for (const auto& [when, step] : fleet.catches) most_f = std::max(most_f, std::ceil(step.f));
    }
    study_.section("projection");
    study_.say("years = 30\nseasons = {}\nmax_f = {}\ntac_of = \"dead\"", run_.seasons,
               std::min(most_f, 20.0));
    study_.section("data");
    const std::string fishing = study_.table("fishing", fishing_table());
    if (replay_ == ReplayOn::kF) study_.say("f = \"{}\"", fishing);
    study_.say("catch = \"{}\"", fishing);
    if (!run_.indices.empty())
      study_.say("indices = \"{}\"", study_.table("indices", index_table()));
    study_.section("conditioning");
    study_.say(
        "method = \"given\"   # the history is replayed from the first year's numbers\nstart_year "
        "= {}",
        run_.years.first);
    write_reference();
    for (int area = 1; area <= run_.areas && run_.areas > 1; ++area) {
      study_.section("area." + area_name(area));
      if (area > 1) study_.say("managed_with = \"area_1\"");
    }
  }

  // Newer versions may hold the virgin curve at the benchmarks, and then say so.
  void write_reference() {
    const double anchor = run_.estimate({"SSB_for_SRR_bench"});
    const bool holds_curve = std::abs(anchor / run_.estimate({"SSB_unfished"}) - 1) > 1e-4;
    study_.section("reference");
    if (run_.has_benchmarks)
      study_.say("# The tables keep the benchmarks' mean biology under this year.");
    study_.say("years = [{0}, {0}]", run_.has_benchmarks ? run_.benchmark_year() : run_.years.last);
    study_.say("hold = \"{}\"\nyield = \"dead\"", holds_curve ? "curve" : "steepness");
    if (run_.msy_spr) study_.say("msy_spr = {}", *run_.msy_spr);
  }

  // The value of a key that each draw changes, or else the best fit's.
  std::string drawn(const std::string& column, double best) {
    if (draws_.empty()) return fmt::format("{:.7g}", best);
    if (draws_file_.empty()) draws_file_ = study_.table("draws", draws_table());
    return fmt::format("{{ draws = \"{}\", column = \"{}\" }}", draws_file_, column);
  }

  std::string draws_table() const {
    const double most_steepness =
        run_.curve == "beverton_holt" || run_.curve == "flat_top" ? 1 : 10;
    std::string text = "draw,r0,steepness,m_scale,numbers_scale";
    for (const int year : knots_of(run_)) text += fmt::format(",f_scale_{}", year);
    for (int draw = 0; draw < count_draws(draws_); ++draw) {
      const double r0 = run_.r0 * std::exp(run_.estimate({"SR_LN(R0)"}) *
                                           (ratio_of(draws_, "SR_LN(R0)", draw) - 1));
      const double steepness = run_.steepness * ratio_of(draws_, "_steep", draw);
      text +=
          fmt::format("\n{},{:.7g},{:.6g},{:.6g},{:.6g}", draw + 1, r0,
                      std::clamp(steepness, 0.201, most_steepness), ratio_of(draws_, "NatM_", draw),
                      ratio_of(draws_, fmt::format("SSB_{}", run_.years.first), draw));
      for (const int year : knots_of(run_))
        text += fmt::format(",{:.4g}", 1 / ratio_of(draws_, fmt::format("SSB_{}", year), draw));
    }
    return text + '\n';
  }

  void write_scaled(const std::string& key, std::string table) {
    study_.say("{} = {{ at_age = \"{}\"{} }}", key, study_.table(key, std::move(table)),
               draws_.empty() ? "" : ", scale = " + drawn(key + "_scale", 1));
  }

  void write_stock() {
    study_.section("stock");
    study_.say("ages = [{}, {}]\nages_in = \"years\"\nsexes = {}", run_.first_age, run_.oldest,
               run_.sexes);
    if (run_.sexes == 2) study_.say("female_share = {:.6g}", run_.female_share);
    study_.say("spawning = {{ season = {}, time = {:.6g} }}", run_.spawning_season,
               run_.spawning_time);
    write_scaled("m", run_.mortality.from_age(run_.first_age).csv("m"));
    at_age("weight", "weight", run_.weight);
    at_age("fecundity", "fecundity", run_.fecundity);
    AgeRows first;
    for (const auto& [key, numbers] : run_.numbers.rows()) {
      if (key[0] == run_.years.first && key[1] == 1) first[key] = numbers;
    }
    write_scaled("numbers", first.from_age(run_.first_age).full_csv("numbers"));
    for (const auto& [route, rates] : run_.movement) {
      const std::string from = area_name(route.first), to = area_name(route.second),
                        name = fmt::format("{}_to_{}", from, to);
      study_.say("movement.{}.{} = {{ at_age = \"{}\" }}", from, to,
                 study_.table(name, rates.from_age(run_.first_age).csv(name)));
    }
  }

  void write_recruitment() {
    study_.say("stock_recruit = \"{}\"\nr0 = {}", run_.curve, drawn("r0", run_.r0));
    if (run_.curve != "constant") study_.say("steepness = {}", drawn("steepness", run_.steepness));
    if (run_.curve == "ricker_power") study_.say("ricker_power = {}", run_.power);
    study_.say("unfished_years = [{0}, {0}]\nsigma_r = {1}\nautocorrelation = {2:.3g}",
               run_.years.first, run_.sigma_r, run_.autocorrelation);
    study_.say(
        "recruits = {{ table = \"{}\" }}",
        study_.table("recruits", recruits_table(run_, run_.years.last + run_.first_age, draws_)));
    std::map<std::string, AnnualValues> shares;
    for (const auto& [year, parts] : run_.recruits) {
      for (const auto& [where, recruits] : parts) {
        const double share = recruits / std::max(recruits_in(run_, year), 1e-300);
        if (run_.seasons > 1) shares[fmt::format("settlement.{}", where.first)][year] += share;
        if (run_.areas > 1) shares["recruit_areas." + area_name(where.second)][year] += share;
      }
    }
    for (const auto& [key, by_year] : shares) write_by_year(key, key, by_year);
  }

  void write_by_year(const std::string& key, std::string name, const AnnualValues& values) {
    std::ranges::replace(name, '.', '-');
    std::string table = "year,value\n";
    for (const auto& [year, value] : values) table += fmt::format("{},{:.6g}\n", year, value);
    study_.say("{} = {{ by_year = \"{}\", column = \"value\" }}", key, study_.table(name, table));
  }

  void write_fleet(const Ss3Fleet& fleet) {
    study_.section("fleet." + fleet.name);
    if (replay_ == ReplayOn::kF) study_.say("conditioned_on = \"f\"");
    for (const int year : draws_.empty() ? std::set<int>() : knots_of(run_))
      study_.say("catchability.by_year.{} = {}", year, drawn(fmt::format("f_scale_{}", year), 1));
    if (replay_ == ReplayOn::kDeadCatch) study_.say("catch_of = \"dead\"");
    if (run_.areas > 1) study_.say("area = \"{}\"", area_name(fleet.area));
    study_.say("rescale_selectivity = false");
    at_age("selectivity", "selectivity-" + fleet.name, fleet.selectivity);
    at_age("landed_weight", "weight-" + fleet.name, fleet.weight);
    if (fleet.discards()) {
      at_age("retention", "retention-" + fleet.name, fleet.retention);
      at_age("discard_weight", "discard-weight-" + fleet.name, fleet.discard_weight);
    }
    std::vector<double> f, tonnes;
    for (int season = 1; season <= run_.seasons; ++season) {
      f.push_back(fleet.catches.at({future_year_, season}).f);
      tonnes.push_back(fleet.catches.at({future_year_, season}).dead_tonnes);
    }
    if (shares_catch_)
      study_.say("share = {:.6g}   # of the catch, as in the forecast", sum(tonnes));
    study_.say("relative_f = [{}]   # as in the forecast", fmt::join(f, ", "));
    if (run_.seasons > 1 && sum(tonnes) > 0)
      study_.say("season_shares = [{}]", fmt::join(tonnes, ", "));
    if (sum(fleet.benchmark_f) > 0)
      study_.say("reference_f = [{:.6g}]", fmt::join(fleet.benchmark_f, ", "));
  }

  void write_index(const Ss3Index& index) {
    const Ss3Fleet& fleet = run_.fleets[index.fleet];
    study_.section("index." + index.name);
    study_.say("measures = \"{}\"", index.measures);
    if (run_.areas > 1 && index.measures != "recruitment")
      study_.say("area = \"{}\"", area_name(fleet.area));
    if (run_.seasons > 1) study_.say("season = {}", index.season);
    if (index.measures == "biomass" || index.measures == "numbers") write_vulnerable(index, fleet);
    AnnualValues drift;
    for (const auto& [year, seen] : index.seen)
      drift[year] = seen.q / index.seen.rbegin()->second.q;
    if (std::ranges::any_of(drift, [](const auto& q) { return std::abs(q.second - 1) > 1e-4; }))
      write_by_year("catchability", "catchability-" + index.name, drift);
    if (!goes_on(run_, index)) return;
    const int every = usual_gap(index), last = index.seen.rbegin()->first;
    study_.say("future = {{ from = {}, every = {}, log_sd = {:.3g}{} }}",
               last + every * divide_up(run_.years.last + 1 - last, every), every,
               residual_sd(index),
               index.seen.size() < 10 ? "" : ", autocorrelation = \"residuals\"");
  }

  void write_vulnerable(const Ss3Index& index, const Ss3Fleet& fleet) {
    study_.say("time = {:.3g}", index.time);
    if (fleet.fishes) {
      study_.say("selectivity = \"{}\"", fleet.name);
    } else {
      study_.say("rescale_selectivity = false");
      at_age("selectivity", "selectivity-" + fleet.name, fleet.selectivity);
    }
    if (index.measures == "biomass")
      study_.say(
          "weight = {{ at_age = \"{}\", column = \"{}\" }}",
          study_.table(
              "weight-" + fleet.name,
              fleet.weight.from_age(run_.first_age).csv(fleet.fishes ? "landed_weight" : "weight")),
          fleet.fishes ? "landed_weight" : "weight");
  }

  const Ss3Run& run_;
  const Ss3Draws& draws_;
  ReplayOn replay_;
  StudyText& study_;
  YearSpan history_;
  int future_year_;
  bool shares_catch_;  // its forecast holds the fleets' catches steadier than their Fs
  std::string draws_file_;
};

}  // namespace

void write_ss3_model(const Ss3Run& run, const Ss3Draws& draws, ReplayOn replay, StudyText& study,
                     YearSpan history) {
  Ss3Writer(run, draws, replay, study, history).write();
}

double ratio_of(const Ss3Draws& draws, std::string_view letters, int draw) {
  const auto found = std::ranges::find_if(
      draws, [&](const auto& entry) { return entry.first.find(letters) != std::string::npos; });
  return found == draws.end() ? 1 : found->second.at(draw);
}

int count_draws(const Ss3Draws& draws) {
  return draws.empty() ? 0 : count_of(draws.begin()->second);
}

double recruits_in(const Ss3Run& run, int year) {
  double total = 0;
  for (const auto& part : run.recruits.at(year)) total += part.second;
  return total;
}

std::string recruits_table(const Ss3Run& run, int last_year, const Ss3Draws& draws) {
  std::string text = draws.empty() ? "year,recruits\n" : "draw,year,recruits\n";
  for (int draw = 0; draw < std::max(count_draws(draws), 1); ++draw) {
    for (int year = run.years.first; year <= std::min(last_year, run.forecast_end); ++year)
      text += fmt::format("{}{},{:.7g}\n", draws.empty() ? "" : fmt::format("{},", draw + 1), year,
                          recruits_in(run, year) *
                              ratio_of(draws, fmt::format("Recr_{}", year - run.first_age), draw));
  }
  return text;
}

double residual_sd(const Ss3Index& index) {
  double squares = 0;
  for (const auto& [year, seen] : index.seen)
    squares += std::pow(index.seen.size() < 5 ? seen.log_sd : seen.residual, 2);
  return std::clamp(std::sqrt(squares / count_of(index.seen)), 0.01, 3.0);
}

bool goes_on(const Ss3Run& run, const Ss3Index& index) {
  return index.seen.size() >= 3 && index.seen.rbegin()->first >= run.years.last - kLongestPause;
}

int usual_gap(const Ss3Index& index) {
  std::vector<double> gaps;
  for (auto later = index.seen.rbegin(); std::next(later) != index.seen.rend() && gaps.size() < 5;
       ++later)
    gaps.push_back(later->first - std::next(later)->first);
  sort_present(gaps);
  return static_cast<int>(gaps.at(gaps.size() / 2));
}

}  // namespace shoal
