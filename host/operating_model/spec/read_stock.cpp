#include <fmt/core.h>

#include "host/common/size_caps.hpp"
#include "host/operating_model/spec/reader.hpp"

namespace shoal {
namespace {

// [stock] is one stock if it has any of a stock's usual keys; otherwise it names several.
bool is_one_stock(const Node& stock) {
  const Names usual{"ages", "m", "steepness", "sigma_r", "growth", "weight", "maturity", "pooled"};
  return stock.items.empty() ||
         std::any_of(stock.items.begin(), stock.items.end(), [&](const Node& item) {
           return position(usual, item.key) >= 0 || !item.is(Node::Kind::kTable);
         });
}

void note_lowered_l95(const StockSpec& stock, Problems& problems) {
  if (stock.maturity.form != Curve::Form::kLogisticLength || !stock.growth || stock.growth->table)
    return;
  const Distribution& linf = stock.growth->linf.knots[0].value;
  if (stock.maturity.low.typical() >= 0.99 * linf.median()) {
    problems.error(
        stock.maturity.place,
        fmt::format("{}.maturity.l50 must be below the linf of {:.4g}, or no fish would mature.",
                    stock.path, linf.median()));
  } else if (stock.maturity.high.typical() >
             0.99 * (linf.values ? *std::min_element(linf.values->begin(), linf.values->end())
                                 : linf.quantile(0.001))) {
    problems.note(stock.maturity.place,
                  fmt::format("{}.maturity.l95 is lowered to 0.99 linf wherever it is above that.",
                              stock.path));
  }
}

}  // namespace

void ModelReader::read_life_cycle(Section& section, StockSpec& stock) {
  const int seasons = spec_.time.seasons;
  stock.plus_group = section.flag("plus_group", true);
  stock.ages_yearly = section.one_of("ages_in", {"steps", "years"}, "choice") == 1 && seasons > 1;
  stock.sexes = section.whole("sexes", 1, 2).value_or(1);
  if (stock.sexes == 2)
    stock.female_share =
        parameter(section, "female_share", {0.01, 0.99}, Time::kYearly).value_or(0.5);
  Section spawning = section.child("spawning");
  stock.spawning_season = spawning.whole("season", 1, seasons).value_or(1) - 1;
  const double time = spawning.number("time", kShare).value_or(0);
  stock.f_before_spawning = spawning.number("f_before", kShare).value_or(time);
  stock.m_before_spawning = spawning.number("m_before", kShare).value_or(time);
  Section settlement = section.child("settlement");
  for (int season = 0; season < seasons && !settlement.node().items.empty(); ++season) {
    const std::optional<Parameter> share =
        parameter(settlement, std::to_string(season + 1), kNotNegative, Time::kYearly);
    if (share && !share->is_fixed_at(0)) stock.settlement[season] = *share;
  }
  if (!stock.ages_yearly && seasons > 1 && (spawning.has("season") || !stock.settlement.empty()))
    section.fail("ages_in",
                 "must be \"years\" for a season of spawning or settlement. Ages in steps do both "
                 "at every step.");
  if (stock.ages_yearly && stock.settlement.empty())
    stock.settlement[stock.first_age == 0 ? stock.spawning_season : 0] = 1;
  if (!stock.ages_yearly) stock.settlement.clear();
  if (stock.ages_yearly && stock.first_age == 0 &&
      stock.settlement.begin()->first < stock.spawning_season)
    section.fail(
        "settlement",
        "comes before spawning. Start the ages at 1 for fish that settle in the next year.");

  const int oldest = stock.first_age + stock.ages - 1;
  stock.fbar_ages = section.years("fbar_ages").value_or(YearSpan{stock.first_age, oldest});
  if (stock.fbar_ages.first < stock.first_age || stock.fbar_ages.last > oldest)
    section.fail("fbar_ages",
                 fmt::format("must lie within the ages, {} to {}.", stock.first_age, oldest));
  stock.f_measure = static_cast<kernel::FMeasure>(
      section.one_of("f_as", {"apical", "fbar", "exploitation_rate"}, "choice")
          .value_or(section.has("fbar_ages") ? 1 : 0));
}

// As `movement = { west.east = 0.1 }`.
void ModelReader::read_movement(Section& section, StockSpec& stock) {
  if (!section.has("movement")) return;
  if (!stock.areas_keep_fish && section.has("areas"))
    section.fail("movement",
                 "needs areas that keep their fish. Give `recruit_areas` in place of `areas`.");
  stock.areas_keep_fish = true;
  Section all = section.child("movement");
  for (int from = 0; from < count_of(spec_.areas); ++from) {
    Section goals = all.child(spec_.areas[from]);
    for (int to = 0; to < count_of(spec_.areas); ++to) {
      if (to != from && goals.has(spec_.areas[to]))
        stock.movement[{from, to}] = curve(goals, spec_.areas[to], CurveUse::kAreaShare, stock,
                                           spec_.areas[from] + "_to_" + spec_.areas[to]);
    }
  }
}

void ModelReader::read_spatial_distribution(Section& section, StockSpec& stock) {
  stock.in_area.resize(spec_.areas.size());
  const bool one = section.has("area"),
             several = section.has("areas") || section.has("recruit_areas");
  stock.areas_keep_fish = section.has("recruit_areas");
  const char* key = stock.areas_keep_fish ? "recruit_areas" : "areas";
  if (stock.areas_keep_fish && section.has("areas"))
    section.fail("areas", "and `recruit_areas` are two ways to place the fish. Keep one.");
  if (!several) {
    if (!one && spec_.areas.size() > 1)
      section.fail("area", "is missing. Name the stock's area, or give its shares in `areas`.");
    stock.rest_area = section.one_of("area", spec_.areas, "area").value_or(0);
    return;
  }
  if (one) section.fail("area", "and `areas` say the same thing. Keep one.");
  Section shares = section.child(key);
  for (int area = 0; area < count_of(spec_.areas); ++area) {
    const Node* share = shares.find(spec_.areas[area]);
    if (share == nullptr) continue;
    if (!share->is(Node::Kind::kText)) {
      stock.in_area[area] = curve(shares, spec_.areas[area], CurveUse::kAreaShare, stock);
    } else if (shares.one_of(spec_.areas[area], {"rest"}, "choice")) {
      if (stock.rest_area >= 0)
        shares.fail(spec_.areas[area], "is a second \"rest\". Give it a share.");
      stock.rest_area = area;
    }
  }
  const auto has_fish = [](const std::optional<Curve>& share) {
    return share && (share->table || !share->level.is_fixed_at(0));
  };
  if (stock.rest_area < 0 && std::none_of(stock.in_area.begin(), stock.in_area.end(), has_fish)) {
    section.fail(key, "puts the stock in no area. Give shares, as in { east = 0.9, west = 0.1 }.");
  }
}

void ModelReader::read_targets(Section& section, StockSpec& stock) {
  const Names keys{"depletion", "mean_ssb", "mean_biomass"};
  const auto read = [&](Section& from, bool is_prior) {
    for (int kind = 0; kind < count_of(keys); ++kind) {
      const std::optional<Parameter> value =
          parameter(from, keys[kind], kind == 0 ? Range{1e-3, 3} : kPositive);
      if (!value) continue;
      // With no years stated, they are settled once the history is known.
      const YearSpan years =
          from.years(is_prior ? "years" : "target_years").value_or(YearSpan{-1, -1});
      const double log_sd = is_prior ? from.number("log_sd", {1e-3, 10}).value_or(0.1) : 0;
      stock.targets.push_back(
          {static_cast<StockTarget::Kind>(kind), *value, log_sd, years, from.place(keys[kind])});
    }
  };
  read(section, false);
  Section prior = section.child("prior");
  read(prior, true);
}

void ModelReader::read_pooled(Section& section, StockSpec& stock) {
  stock.pooled = true;
  stock.ages = 2;  // the kernel's two pooled quantities
  stock.pooled_biomass = required(section, "biomass", "75000", {1e-6, 1e15});
  stock.pooled_loss = required(section, "loss", "0.3", kShare, Time::kYearly);
  stock.pooled_recruitment = required(section, "recruitment", "40000", kNotNegative, Time::kYearly);
}

StockSpec ModelReader::stock(Section& section, const std::string& name) {
  StockSpec stock;
  stock.name = name;
  stock.path = section.path("");
  stock.place = section.node().place;
  read_recruitment(section, stock.recruitment);
  if (section.flag("pooled", false)) {
    read_pooled(section, stock);
    read_spatial_distribution(section, stock);
    return stock;
  }
  section.require("ages", "[1, 20]");
  YearSpan ages = section.years("ages").value_or(YearSpan{1, 20});
  if (ages.last == ages.first || ages.last > size_caps::kAges) {
    section.fail("ages", fmt::format("must span at least two ages, and end at {} or less.",
                                     size_caps::kAges));
    ages = {1, 20};
  }
  stock.first_age = ages.first;
  stock.ages = ages.last - ages.first + 1;
  read_life_cycle(section, stock);
  read_spatial_distribution(section, stock);
  read_movement(section, stock);
  if (section.has("growth")) stock.growth = growth(section, stock);
  stock.length_cv = section.number("length_cv", {0.01, 1}).value_or(stock.length_cv);
  if (section.has("sort_by_length")) stock.sorted_by_length = section.flag("sort_by_length", false);
  section.require("m", "0.2");
  section.require("weight", "{ a = 1e-5, b = 3 }");
  if (section.has("fecundity"))
    stock.fecundity = curve(section, "fecundity", CurveUse::kWeight, stock);
  stock.has_maturity = section.has("maturity");
  if (!stock.fecundity) section.require("maturity", "{ a50 = 4, a95 = 6 }");
  stock.m = curve(section, "m", CurveUse::kMortality, stock);
  stock.weight = curve(section, "weight", CurveUse::kWeight, stock);
  stock.maturity = curve(section, "maturity", CurveUse::kMaturity, stock);
  if (problems_.count() == 0) note_lowered_l95(stock, problems_);

  read_stock_recruit(section, stock);
  stock.m_log_sd = section.number("m_log_sd", {1e-3, 3});
  stock.steepness_sd = section.number("steepness_sd", {1e-3, 3});
  if (section.has("numbers")) stock.numbers = curve(section, "numbers", CurveUse::kNumbers, stock);
  read_targets(section, stock);
  if (section.has("age_sample")) {
    Section sample = section.child("age_sample");
    sample.require("effective_size", "50");
    stock.age_draws = sample.whole("effective_size", 1, size_caps::kAgeDraws).value_or(1);
    stock.aged_fish = sample.whole("fish", 1, 1'000'000).value_or(stock.age_draws);
  }
  return stock;
}

void ModelReader::read_stocks(Section& root) {
  Section all = root.child("stock");
  if (is_one_stock(all.node())) {
    spec_.stocks.push_back(stock(all, ""));
    return;
  }
  check_names(all, kernel::kMaxStocks);
  for (const Node& entry : all.entries()) {
    Section one = all.child(entry.key);
    spec_.stocks.push_back(stock(one, entry.key));
  }
}

}  // namespace shoal
