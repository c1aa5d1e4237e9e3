// Reads a stock's stock-recruit curve, and what moves its recruits off that curve.
#include <fmt/format.h>

#include "host/common/size_caps.hpp"
#include "host/operating_model/spec/reader.hpp"

namespace shoal {
namespace {

// In the order of CurveKind.
const Names& curve_names() {
  static const Names names{"beverton_holt", "ricker",    "flat_top",
                           "ricker_power",  "segmented", "constant"};
  return names;
}

std::vector<double> curves_in(const Table& table, const std::string& name) {
  const int column = table.column(name), draw = table.find("draw");
  std::vector<double> kinds(table.rows());
  for (int row = 0; row < table.rows(); ++row) {
    const std::string& text = table.text(row, column);
    const int kind = position(curve_names(), text);
    if (kind < 0)
      table.fail(
          row, fmt::format("there is no curve {}. {}", quote(text), suggest(text, curve_names())));
    kinds[draw < 0 ? row : table.whole(row, draw, 1, table.rows()) - 1] = kind;
  }
  return kinds;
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
    recruitment.cycle_phase = parameter(cycle, "peak_year", {0, size_caps::kLatestYear});
  }
  if (section.has("strong_year_classes")) {
    Section strong = section.child("strong_year_classes");
    recruitment.strong_probability = required(strong, "probability", "0.03", kShare);
    recruitment.strong_multiplier = required(strong, "multiplier", "10", {0, 1000});
  }
  if (section.has("deviations")) {
    Section table = section.child("deviations");
    recruitment.deviations = year_table(table, "table", "log_deviation", {-15, 15});
  }
}

// A name, one of a list of them, or a column of a table of draws.
Parameter ModelReader::curve_kind(Section& section) {
  const Node* node = section.find("stock_recruit");
  if (node == nullptr || !node->is(Node::Kind::kTable))
    return section.one_of("stock_recruit", curve_names(), "choice").value_or(0);
  Section form = section.child("stock_recruit");
  Parameter kind;
  kind.name = form.path("");
  Distribution& drawn = kind.knots[0].value;
  if (const Table* table =
          form.has("draws")
              ? library_.table(form, "draws", form.text("column").value_or("stock_recruit"))
              : nullptr) {
    problems_.attempt([&] {
      drawn =
          rows_of_table(*table, *form.text("draws"),
                        curves_in(*table, form.text("column").value_or("stock_recruit")), library_);
    });
  } else if (form.has("draws") ||
             form.require("sample", "[\"ricker\", \"segmented\"]") != nullptr) {
    std::vector<double> kinds;
    for (const std::string& name : form.texts("sample")) {
      kinds.push_back(std::max(position(curve_names(), name), 0));
      if (position(curve_names(), name) < 0)
        form.fail("sample",
                  fmt::format("has no curve {}. {}", quote(name), suggest(name, curve_names())));
    }
    if (kinds.empty()) return kind;
    drawn.kind = Distribution::Kind::kSample;
    drawn.values = std::make_shared<const std::vector<double>>(kinds);
    drawn.stream = hash_of(kind.name);
  }
  return spec_.parameters.emplace_back(kind);
}

void ModelReader::read_stock_recruit(Section& section, StockSpec& stock) {
  RecruitmentSpec& recruitment = stock.recruitment;
  recruitment.curve = curve_kind(section);
  const std::vector<CurveKind> kinds = recruitment.kinds();
  const auto has = [&](CurveKind kind) { return std::count(kinds.begin(), kinds.end(), kind) > 0; };
  recruitment.alpha = parameter(section, "alpha", kPositive);
  if (recruitment.alpha) {
    recruitment.beta = kinds == std::vector{CurveKind::kConstant}
                           ? Parameter(0)
                           : required(section, "beta", "1e-6", kNotNegative);
    if (has(CurveKind::kFlatTop) || has(CurveKind::kRickerPower))
      section.fail("alpha",
                   "cannot state a flat_top or ricker_power curve. Give steepness and r0.");
  } else if (kinds != std::vector{CurveKind::kConstant} || section.has("steepness")) {
    const bool below_one = has(CurveKind::kBevertonHolt) || has(CurveKind::kFlatTop);
    recruitment.steepness =
        required(section, "steepness", "0.75", {0.2, below_one ? 1.0 : 10.0, true}, Time::kYearly);
  }
  if (has(CurveKind::kRickerPower))
    recruitment.power = required(section, "ricker_power", "1", {0.01, 20});
  recruitment.depensation = parameter(section, "depensation", {0, 0.5}).value_or(0);
  recruitment.r0_scale = parameter(section, "r0_scale", {1e-3, 1e3}, Time::kYearly).value_or(1);
  stock.r0 = parameter(section, "r0", {1e-6, 1e15});
  stock.ssb0 = parameter(section, "ssb0", {1e-6, 1e15});
  if (stock.r0 && stock.ssb0) section.fail("ssb0", "and r0 both set the stock's scale. Keep one.");
  if (recruitment.alpha && (stock.r0 || stock.ssb0))
    section.fail("alpha", "and beta set the stock's scale. Remove r0 and ssb0.");
  stock.unfished_years = section.years("unfished_years");
  if (section.has("recruits")) {
    Section table = section.child("recruits");
    recruitment.recruits = year_table(table, "table", "recruits", kNotNegative);
  }
}

}  // namespace shoal
