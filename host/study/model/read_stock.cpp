#include <fmt/core.h>

#include "host/study/limits.hpp"
#include "host/study/model/reader.hpp"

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

void ModelReader::read_recruitment(Section& section, RecruitmentSpec& recruitment) {
  recruitment.sigma_r = required(section, "sigma_r", "0.6", {0, 3});
  recruitment.autocorrelation = parameter(section, "autocorrelation", {-0.99, 0.99});
  recruitment.multipliers = by_year(section, "recruitment_multipliers", {0, 1000});
  if (section.has("recruitment_cycle")) {
    Section cycle = section.child("recruitment_cycle");
    recruitment.cycle_period = required(cycle, "period", "10", {2, 1000});
    recruitment.cycle_amplitude = required(cycle, "amplitude", "0.5", kShare);
    recruitment.cycle_phase = parameter(cycle, "peak_year", {0, limits::kLatestYear});
  }
  if (section.has("strong_year_classes")) {
    Section strong = section.child("strong_year_classes");
    recruitment.strong_probability = required(strong, "probability", "0.03", kShare);
    recruitment.strong_multiplier = required(strong, "multiplier", "10", {0, 1000});
  }
  if (section.has("deviations")) {
    Section table = section.child("deviations");
    recruitment.deviations = year_table(table);
  }
}

void ModelReader::read_whereabouts(Section& section, StockSpec& stock) {
  stock.in_area.resize(spec_.areas.size());
  const bool one = section.has("area"), several = section.has("areas");
  if (!several) {
    if (!one && spec_.areas.size() > 1)
      section.fail("area", "is missing. Name the stock's area, or give its shares in `areas`.");
    stock.rest_area = section.one_of("area", spec_.areas, "area").value_or(0);
    return;
  }
  if (one) section.fail("area", "and `areas` say the same thing. Keep one.");
  Section shares = section.child("areas");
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
    section.fail("areas",
                 "puts the stock in no area. Give shares, as in { east = 0.9, west = 0.1 }.");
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
    read_whereabouts(section, stock);
    return stock;
  }
  section.require("ages", "[1, 20]");
  YearSpan ages = section.years("ages").value_or(YearSpan{1, 20});
  if (ages.last == ages.first || ages.last > limits::kAges) {
    section.fail("ages",
                 fmt::format("must span at least two ages, and end at {} or less.", limits::kAges));
    ages = {1, 20};
  }
  stock.first_age = ages.first;
  stock.ages = ages.last - ages.first + 1;
  read_whereabouts(section, stock);

  if (section.has("growth")) stock.growth = growth(section, stock);
  stock.length_cv = section.number("length_cv", {0.01, 1}).value_or(stock.length_cv);
  section.require("m", "0.2");
  section.require("weight", "{ a = 1e-5, b = 3 }");
  section.require("maturity", "{ a50 = 4, a95 = 6 }");
  stock.m = curve(section, "m", CurveUse::kMortality, stock);
  stock.weight = curve(section, "weight", CurveUse::kWeight, stock);
  stock.maturity = curve(section, "maturity", CurveUse::kMaturity, stock);
  if (problems_.count() == 0) note_lowered_l95(stock, problems_);

  RecruitmentSpec& recruitment = stock.recruitment;
  recruitment.curve =
      section.choice<kernel::RecruitmentCurve>("stock_recruit", {"beverton_holt", "ricker"});
  const bool ricker = recruitment.curve == kernel::RecruitmentCurve::kRicker;
  recruitment.steepness =
      required(section, "steepness", "0.75", {0.2, ricker ? 10.0 : 1.0, true}, Time::kYearly);
  recruitment.r0_scale = parameter(section, "r0_scale", {1e-3, 1e3}, Time::kYearly).value_or(1);
  stock.r0 = parameter(section, "r0", {1e-6, 1e15});
  stock.ssb0 = parameter(section, "ssb0", {1e-6, 1e15});
  if (stock.r0 && stock.ssb0) section.fail("ssb0", "and r0 both set the stock's scale. Keep one.");
  if (section.has("numbers")) stock.numbers = curve(section, "numbers", CurveUse::kNumbers, stock);
  read_targets(section, stock);
  if (section.has("age_sample")) {
    Section sample = section.child("age_sample");
    sample.require("effective_size", "50");
    stock.age_draws = sample.whole("effective_size", 1, limits::kAgeDraws).value_or(1);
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
