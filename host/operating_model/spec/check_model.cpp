#include <fmt/core.h>
#include <set>

#include "host/operating_model/spec/reader.hpp"

namespace shoal {
namespace {

using Method = ModelSpec::Method;

class ModelCheck {
 public:
  ModelCheck(const ModelSpec& spec, const Place& study, Problems& problems)
      : spec_(spec), study_(study), problems_(problems) {}

  void run() const {
    check_management();
    for (const FleetSpec& fleet : spec_.fleets) check_fleet(fleet);
    for (const IndexSpec& index : spec_.indices) check_index(index);
    for (int e = 0; e < count_of(spec_.environment); ++e) check_environment(e);
    for (int s = 0; s < count_of(spec_.stocks); ++s) check_stock(s);
    for (int id = 0; id < count_of(spec_.selectivities); ++id) check_selectivity(id);
  }

 private:
  void require(bool holds, const Place& place, const std::string& message) const {
    if (!holds) problems_.error(place, message);
  }

  void check_environment(int e) const {
    const EnvironmentSpec& series = spec_.environment[e];
    const auto past = std::ranges::count_if(spec_.data->environment[e], [&](const auto& seen) {
      return seen.first < spec_.time.first_future();
    });
    require(past >= 3 || series.sd, series.place,
            fmt::format("environment.{} has under three past values. Give them in "
                        "data.environment, or state its `sd`.",
                        series.name));
    require(position(names_of(spec_.indices), series.name) < 0, series.place,
            fmt::format("environment.{} has the name of an index. Rename one.", series.name));
  }

  void check_management() const {
    double pattern = kMissing;
    for (const FleetSpec& fleet : spec_.fleets)
      pattern = fleet.reference_f.empty() ? pattern : std::fmax(pattern, sum(fleet.reference_f));
    require(pattern != 0, study_, "every fleet's reference_f is 0. Give at least one an F.");
    require(
        spec_.data_lag <= spec_.time.history_years, study_,
        "projection.data_lag is longer than the history, so the first decision would see no data.");
    for (int u = 0; u < count_of(spec_.units); ++u) {
      const UnitSpec& unit = spec_.units[u];
      const std::string where = unit.name.empty() ? "" : " in area " + unit.name;
      int year = spec_.time.first_future();
      for (const auto& entry : unit.committed) {
        require(entry.first == year++, study_,
                fmt::format(
                    "committed_tac{} must run from {}, the first projected year, without a gap.",
                    where, spec_.time.first_future()));
      }
      require(count_of(unit.committed) <= spec_.time.future_years(), study_,
              "committed_tac runs past the end of the projection.");
      require(unit.committed.size() == spec_.units[0].committed.size(), study_,
              "committed_tac must cover the same years in every area.");
      const auto any_fleet = [&](const auto& holds) {
        return std::any_of(spec_.fleets.begin(), spec_.fleets.end(), [&](const FleetSpec& fleet) {
          return spec_.unit_of(fleet) == u && holds(fleet);
        });
      };
      require(any_fleet([](const FleetSpec&) { return true; }), study_,
              fmt::format("no fleet fishes{}. Add one, or give the area `managed_with`.", where));
      require(!spec_.shares_tac ||
                  any_fleet([](const FleetSpec& fleet) { return !fleet.share.is_fixed_at(0); }),
              study_,
              fmt::format(
                  "the fleets' shares of the TAC{} sum to zero. Give at least one fleet a `share`.",
                  where));
    }
  }

  void check_fleet(const FleetSpec& fleet) const {
    const std::string path = "fleet." + fleet.name;
    require(spec_.stock_of(fleet) >= 0, fleet.place,
            path + " fishes in an area that has no stock.");
    require(fleet.selectivity >= 0 || spec_.stocks[0].pooled, fleet.place,
            path + ".selectivity names an index that has none.");
    const bool has_catch = !fleet.equilibrium_catch.is_fixed_at(0);
    require(!has_catch || spec_.method == Method::kSra, fleet.place,
            path + ".equilibrium_catch is for method = \"sra\". Give equilibrium_f.");
    require(!has_catch || fleet.equilibrium_f.is_fixed_at(0), fleet.place,
            path + " has both equilibrium_catch and equilibrium_f. Keep one.");
  }

  void check_index(const IndexSpec& index) const {
    const std::string path = "index." + index.name;
    require(spec_.stock_of(index) >= 0, index.place,
            path + " names an area in which its stock does not occur.");
    const char* lag_key = index.data_lag ? "its data_lag" : "projection.data_lag";
    require(index.data_lag.value_or(spec_.data_lag) > 0 || !index.future ||
                spec_.is_known_at_start(index),
            index.place,
            fmt::format("{} is observed after the start of the year, so {} cannot be 0.", path,
                        lag_key));
    require(index.data_lag.value_or(0) <= spec_.time.history_years, index.place,
            path + ".data_lag is longer than the history, so the first decision would not see it.");
    const bool pooled_measure = index.measures == IndexSpec::Measure::kBiomass ||
                                index.measures == IndexSpec::Measure::kRecruitment;
    require(!spec_.stocks[0].pooled || pooled_measure, index.place,
            path + ".measures must be \"biomass\" or \"recruitment\" for a pooled stock.");
    require(!spec_.stocks[0].pooled || index.time == 0, index.place,
            path + ".time needs a stock with ages.");
    const StockSpec& stock = spec_.stocks[std::max(spec_.stock_of(index), 0)];
    require(
        !index.only_age || (!stock.pooled && *index.only_age >= stock.first_age &&
                            *index.only_age < stock.first_age + stock.ages),
        index.place,
        fmt::format("{} is of an age that {} does not have. Change its `ages`.", path, stock.path));
  }

  const Observations& data_of(const IndexSpec& index) const {
    return spec_.data->indices[&index - spec_.indices.data()];
  }

  // The years in which a fleet or index has samples that carry weight.
  static std::set<int> sampled_years(const Samples& samples, const CompositionWeights& weights) {
    std::set<int> years;
    const auto add = [&](const auto& by_year, double weight) {
      for (auto seen = by_year.begin(); seen != by_year.end() && weight > 0; ++seen)
        years.insert(seen->first);
    };
    add(samples.ages, weights.ages);
    add(samples.lengths, weights.lengths);
    add(samples.stocks, weights.stocks);
    add(samples.mean_length, weights.mean_length);
    add(samples.mean_weight, weights.mean_weight);
    return years;
  }
  static bool has_weight(const Samples& samples, const CompositionWeights& weights) {
    return !sampled_years(samples, weights).empty();
  }

  std::set<int> sampled_years(int selectivity) const {
    std::set<int> years;
    const std::size_t fleets = spec_.fleets.size();
    for (std::size_t i = 0; i < fleets + spec_.indices.size(); ++i) {
      if ((i < fleets ? spec_.fleets[i].selectivity : spec_.indices[i - fleets].selectivity) ==
          selectivity)
        years.merge(sampled_years(spec_.data->samples[i], i < fleets
                                                              ? spec_.fleets[i].weights
                                                              : spec_.indices[i - fleets].weights));
    }
    return years;
  }

  void check_estimated_curve(const Curve& curve, int id) const {
    const std::string path = spec_.selectivities[id].owner + ".selectivity";
    const YearSpan history = spec_.time.history();
    const std::set<int> years = sampled_years(id);
    if (spec_.method != Method::kSra || years.empty())
      return require(false, curve.place,
                     path +
                         " can be estimated only by the SRA, from ages or lengths. Add those data, "
                         "or remove `estimate`.");
    for (int block = 0; block <= count_of(curve.blocks); ++block) {
      const int first = block == 0 ? history.first : curve.blocks[block - 1];
      const int end = block == count_of(curve.blocks)
                          ? history.last + 1
                          : std::min(curve.blocks[block], history.last + 1);
      const auto sampled = years.lower_bound(first);
      require(sampled != years.end() && *sampled < end, curve.place,
              fmt::format("{} has no samples in its block from {}, within the history of {} to {}. "
                          "Add some, or change `blocks`.",
                          path, first, history.first, history.last));
    }
  }

  void check_selectivity(int id) const {
    for (const Curve& both : spec_.selectivities[id].by_stock) {
      require((both.estimated > 0) == (both.of_sex(1).estimated > 0), both.place,
              spec_.selectivities[id].owner +
                  ".selectivity needs `estimate` for both sexes, or for neither.");
      if (both.estimated > 0) check_estimated_curve(both, id);
      if (both.male && both.male->estimated > 0) check_estimated_curve(*both.male, id);
    }
  }

  // Whether anything besides the catches speaks of the stock's size.
  bool is_informed(int s) const {
    bool informed = !spec_.stocks[s].targets.empty();
    for (std::size_t i = 0; i < spec_.fleets.size(); ++i) {
      const FleetSpec& fleet = spec_.fleets[i];
      if (spec_.stocks[s].occurs_in(fleet.area))
        informed = informed || has_weight(spec_.data->samples[i], fleet.weights) ||
                   (fleet.on_effort && !spec_.data->catches[i].empty());
    }
    for (std::size_t i = 0; i < spec_.indices.size(); ++i) {
      const IndexSpec& index = spec_.indices[i];
      if (!spec_.follows(index, s)) continue;
      informed = informed || (index.likelihood_weight > 0 && !data_of(index).empty()) ||
                 has_weight(spec_.data->samples[spec_.fleets.size() + i], index.weights);
    }
    return informed;
  }

  void check_sra(int s, bool has_catches) const {
    const StockSpec& stock = spec_.stocks[s];
    require(!stock.recruitment.alpha, stock.place,
            stock.path + ".alpha and beta fix the scale that the SRA estimates. Give steepness.");
    require(
        !stock.recruitment.recruits ||
            stock.recruitment.recruits->values.begin()->first.second >= spec_.time.first_future(),
        stock.place,
        stock.path +
            ".recruits has historical years, which the SRA estimates. Keep only projected years.");
    require(!stock.steepness_sd || !stock.recruitment.steepness.varies(), stock.place,
            stock.path + ".steepness_sd needs a steepness that is the same in every year.");
    require(is_informed(s), stock.place,
            fmt::format("{0} has only catches, which cannot tell its size. Add an index, or a "
                        "prior such as {0}.prior = {{ depletion = 0.4, log_sd = 0.1 }}.",
                        stock.path));
    require(has_catches || stock.r0 || stock.ssb0, stock.place,
            stock.path + " has no catches to set its scale. Give r0 or ssb0.");
    require(
        !stock.recruitment.deviations ||
            stock.recruitment.deviations->values.begin()->first.second >= spec_.time.first_future(),
        stock.place,
        stock.path +
            ".deviations has historical years, which the SRA estimates. Keep only projected "
            "years.");
  }

  void check_years(const StockSpec& stock) const {
    const YearSpan history = spec_.time.history();
    require(!stock.unfished_years || (history.holds(stock.unfished_years->first) &&
                                      history.holds(stock.unfished_years->last)),
            stock.place,
            fmt::format("{}.unfished_years must lie within the history, {} to {}.", stock.path,
                        history.first, history.last));
    if (!stock.numbers || !stock.numbers->table) return;
    const AgeTable& table = *stock.numbers->table;
    const int last = std::clamp(table.levels[AgeTable::kYear].back(),
                                std::min(spec_.start_year, history.last), history.last);
    for (int year = spec_.start_year; spec_.keeps_numbers && year <= last; ++year) {
      if (table.has_year(year)) continue;
      return require(
          false, stock.numbers->place,
          fmt::format(
              "{}.numbers has no rows for {}. With keep_numbers it needs every year from {} to {}.",
              stock.path, year, spec_.start_year, last));
    }
  }

  void check_stock(int s) const {
    const StockSpec& stock = spec_.stocks[s];
    if (stock.pooled) {
      require(spec_.stocks.size() == 1 && spec_.areas.size() == 1 && spec_.fleets.size() == 1 &&
                  spec_.time.seasons == 1,
              stock.place,
              "a pooled stock must be the only stock, with one area, one fleet and one season.");
      return;
    }
    require(!spec_.stocks[0].pooled, stock.place, "a pooled stock must be the only stock.");
    bool has_catches = false, has_effort = false;
    for (std::size_t i = 0; i < spec_.fleets.size(); ++i) {
      if (!stock.occurs_in(spec_.fleets[i].area)) continue;
      has_catches = has_catches || !spec_.data->catches[i].empty();
      has_effort = has_effort || (spec_.fleets[i].on_effort && !spec_.fleets[i].states_f);
    }
    const bool scaled = stock.r0 || stock.ssb0 || stock.recruitment.alpha;
    check_years(stock);
    int goals = 0;
    for (const StockTarget& target : stock.targets) {
      const bool is_prior = target.log_sd > 0;
      goals += is_prior ? 0 : 1;
      require(spec_.method == (is_prior ? Method::kSra : Method::kDepletion), target.place,
              target.value.name + (is_prior ? " is for method = \"sra\"."
                                            : " is for conditioning.method = \"depletion\". For "
                                              "the SRA, put it under `prior`."));
      require(spec_.time.history().holds(target.years.first) &&
                  spec_.time.history().holds(target.years.last),
              target.place,
              fmt::format("the years of {} must lie within the history, {} to {}.",
                          target.value.name, spec_.time.first_year, spec_.time.history().last));
    }
    const bool from_equilibrium =
        spec_.start_year < spec_.time.first_future() && !spec_.keeps_numbers;
    require(spec_.method == Method::kGiven ? stock.numbers || from_equilibrium : !stock.numbers,
            stock.place,
            stock.path +
                ".numbers and conditioning.method = \"given\" go together. Give both or neither.");
    require(spec_.method == Method::kSra || !(stock.m_log_sd || stock.steepness_sd), stock.place,
            stock.path + ".m_log_sd and steepness_sd are for method = \"sra\".");
    if (spec_.method == Method::kSra) check_sra(s, has_catches);
    if (spec_.method == Method::kGiven)
      require(scaled, stock.place, stock.path + ".r0 or ssb0 is needed for method = \"given\".");
    if (spec_.method != Method::kDepletion) return;
    require(goals == 1, stock.place,
            stock.path +
                " needs one of depletion, mean_ssb and mean_biomass for method = \"depletion\".");
    require(scaled == has_effort, stock.place,
            stock.path + (has_effort
                              ? " is fished by effort, so its catchability is solved for, and r0 "
                                "or ssb0 is needed."
                              : " is fished by catch, so R0 is solved for. Remove r0 and ssb0."));
  }

  const ModelSpec& spec_;
  const Place& study_;
  Problems& problems_;
};

}  // namespace

void check_model(const ModelSpec& spec, const Place& study, Problems& problems) {
  ModelCheck(spec, study, problems).run();
}

}  // namespace shoal
