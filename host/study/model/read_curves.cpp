#include <fmt/core.h>

#include <array>
#include <set>

#include "host/study/limits.hpp"
#include "host/study/model/reader.hpp"

namespace shoal {
namespace {

constexpr Range kMortality{1e-3, 10};
constexpr int kMostDraws = 100'000;

AgeTable to_age_table(const Table& table, const std::string& name, Range range,
                      const StockSpec& stock, const char* time_name) {
  const int age = table.column("age"), value = table.column(name), draw = table.find("draw"),
            time = table.find(time_name);
  std::map<std::array<int, 3>, double> cells;
  std::set<int> times;
  AgeTable result{1, stock.ages, {}, {}};
  for (int row = 0; row < table.rows(); ++row) {
    const std::array<int, 3> key{draw < 0 ? 1 : table.whole(row, draw, 1, kMostDraws),
                                 time < 0 ? 0 : table.whole(row, time, 0, limits::kLatestYear),
                                 table.whole(row, age, 0, 999)};
    if (key[2] < stock.first_age || key[2] >= stock.first_age + stock.ages) {
      table.fail(
          row, fmt::format("age {} is outside {}.ages, which run from {} to {}. Remove the row or "
                           "change the ages.",
                           key[2], stock.path, stock.first_age, stock.first_age + stock.ages - 1));
    }
    const double x = table.required(row, value);
    if (!range.holds(x))
      table.fail(row, fmt::format("{} is {}, but must be {}.", name, x, range.describe()));
    if (!cells.emplace(key, x).second)
      table.fail(row, fmt::format("age {} appears twice. Keep one row.", key[2]));
    result.draws = std::max(result.draws, key[0]);
    times.insert(key[1]);
  }
  result.times.assign(times.begin(), times.end());
  for (int d = 1; d <= result.draws; ++d) {
    for (const int t : times) {
      for (int a = stock.first_age; a < stock.first_age + stock.ages; ++a) {
        const auto cell = cells.find({d, t, a});
        if (cell == cells.end()) {
          table.fail(table.rows() - 1,
                     fmt::format(
                         "there is no row for age {}{}{}. The table needs every age from {} to {}.",
                         a, time < 0 ? "" : fmt::format(" in {} {}", time_name, t),
                         draw < 0 ? "" : fmt::format(" of draw {}", d), stock.first_age,
                         stock.first_age + stock.ages - 1));
        }
        result.values.push_back(cell->second);
      }
    }
  }
  return result;
}

YearTable to_year_table(const Table& table, const std::string& name) {
  const int year = table.column("year"), value = table.column(name), draw = table.find("draw");
  YearTable result;
  for (int row = 0; row < table.rows(); ++row) {
    const std::pair key{draw < 0 ? 0 : table.whole(row, draw, 1, kMostDraws) - 1,
                        table.whole(row, year, 0, limits::kLatestYear)};
    const double x = table.number(row, value);
    if (std::abs(x) > 15)
      table.fail(row, fmt::format("{} is {}, but must be the log of a multiplier, from -15 to 15.",
                                  name, x));
    if (!result.values.emplace(key, x).second)
      table.fail(row, fmt::format("the year {} appears twice. Keep one row.", key.second));
    result.draws = std::max(result.draws, key.first + 1);
  }
  return result;
}

}  // namespace

std::shared_ptr<const AgeTable> ModelReader::age_table(Section& form,
                                                       std::string_view default_column, Range range,
                                                       const StockSpec& stock,
                                                       const char* time_column) {
  const Table* table = library_.table(form, "at_age", "age");
  const std::string column = form.text("column").value_or(std::string(default_column));
  if (table == nullptr) return nullptr;
  const std::string key = fmt::format("ages\n{}\n{}\n{} {} {} {}", *form.text("at_age"), column,
                                      stock.first_age, stock.ages, range.describe(), time_column);
  auto read = library_.remember<AgeTable>(
      key, problems_, [&] { return to_age_table(*table, column, range, stock, time_column); });
  if (read) library_.count_draws(*form.text("at_age"), read->draws);
  return read;
}

std::shared_ptr<const YearTable> ModelReader::year_table(Section& form) {
  form.require("table", "\"deviations.csv\"");
  const Table* table = library_.table(form, "table", "year");
  const std::string column = form.text("column").value_or("log_deviation");
  if (table == nullptr) return nullptr;
  auto read =
      library_.remember<YearTable>(fmt::format("years\n{}\n{}", *form.text("table"), column),
                                   problems_, [&] { return to_year_table(*table, column); });
  if (read) library_.count_draws(*form.text("table"), read->draws);
  return read;
}

Growth ModelReader::growth(Section& section, const StockSpec& stock) {
  Growth growth;
  Section form = section.child("growth");
  if (form.has("at_age")) {
    growth.table = age_table(form, "length", kNotNegative, stock, "year");
    return growth;
  }
  const bool drawn = form.has("draws");
  const auto read = [&](const char* key, const char* example, Range range) {
    if (!drawn || form.has(key)) return required(form, key, example, range, Time::kYearly);
    Parameter parameter;
    parameter.name = form.path(key);
    parameter.knots[0].value = read_table_draws(form, "draws", key, range, library_);
    return spec_.parameters.emplace_back(parameter);
  };
  growth.linf = read("linf", "32.7", {1e-3, 1e5});
  growth.k = read("k", "0.42", {1e-4, 20});
  growth.t0 = read("t0", "0", {-100, 100});
  return growth;
}

void ModelReader::read_ogive(Section& form, Curve& curve, CurveUse use, const StockSpec& stock) {
  struct Ogive {
    Curve::Form form;
    const char *low, *high, *tail;
  };
  constexpr std::array<Ogive, 4> kOgives{{{Curve::Form::kLogisticLength, "l50", "l95", nullptr},
                                          {Curve::Form::kLogisticAge, "a50", "a95", nullptr},
                                          {Curve::Form::kDomeLength, "l5", "lfs", "at_linf"},
                                          {Curve::Form::kDomeAge, "a5", "afs", "at_oldest"}}};
  const auto ogive = std::find_if(kOgives.begin(), kOgives.end(), [&](const Ogive& o) {
    return (use != CurveUse::kMaturity || o.tail == nullptr) &&
           (static_cast<int>(form.has(o.low)) + static_cast<int>(form.has(o.high))) > 0;
  });
  if (ogive == kOgives.end()) {
    form.fail("", use == CurveUse::kMaturity
                      ? "needs l50 and l95, or a50 and a95, or at_age."
                      : "needs l5 and lfs, a5 and afs, l50 and l95, a50 and a95, or at_age.");
    return;
  }
  const std::size_t earlier_problems = problems_.count();
  curve.form = ogive->form;
  curve.low = required(form, ogive->low, "20", {0, 1e5}, Time::kYearly);
  curve.high = required(form, ogive->high, "30", {0, 1e5, true}, Time::kYearly);
  if (ogive->tail != nullptr)
    curve.tail = parameter(form, ogive->tail, {0, 1, true}, Time::kYearly).value_or(1);
  if (problems_.count() == earlier_problems && curve.low.typical() >= curve.high.typical()) {
    form.fail(ogive->high,
              fmt::format("must be above {}, which is {:.4g}.", ogive->low, curve.low.typical()));
  }
  curve.zero_through =
      form.whole("zero_through_age", 0, stock.first_age + stock.ages - 2).value_or(-1);
  if (use != CurveUse::kSelectivity || !form.has("estimate")) return;
  const bool dome =
      form.find("estimate")->is(Node::Kind::kText) && form.one_of("estimate", {"dome"}, "choice");
  curve.estimated = dome ? 3
                    : !form.find("estimate")->is(Node::Kind::kText) && form.flag("estimate", false)
                        ? 2
                        : 0;
  if (dome && ogive->tail == nullptr)
    form.fail("estimate", "can be \"dome\" only with l5 and lfs, or a5 and afs. Use true.");
  if (curve.estimated > 0 && curve.varies())
    form.fail("estimate", "needs values that are the same in every year.");
}

Curve ModelReader::curve(Section& section, std::string_view key, CurveUse use,
                         const StockSpec& stock) {
  Curve curve;
  curve.place = section.place(key);
  const Node* node = section.find(key);
  if (node == nullptr) return curve;
  const bool is_share =
      use == CurveUse::kMaturity || use == CurveUse::kRetention || use == CurveUse::kAreaShare;
  const Range range = use == CurveUse::kMortality ? kMortality : is_share ? kShare : kNotNegative;
  const bool flat =
      node->find("at_age") == nullptr && node->find("lorenzen") == nullptr &&
      (use == CurveUse::kMortality || !node->is(Node::Kind::kTable) || is_distribution(*node) ||
       node->find("by_year") != nullptr || node->find("value") != nullptr);
  if (flat && use != CurveUse::kNumbers) {
    curve.level = *parameter(section, key, range,
                             use == CurveUse::kAreaShare ? Time::kConstant : Time::kYearly);
    return curve;
  }
  Section form = section.child(key);
  if (form.has("at_age") || use == CurveUse::kNumbers) {
    form.require("at_age", "\"at-age.csv\"");
    curve.form = Curve::Form::kTable;
    curve.table =
        age_table(form, key, range, stock, use == CurveUse::kAreaShare ? "season" : "year");
    if (!is_share) curve.level = parameter(form, "scale", kPositive, Time::kYearly).value_or(1);
  } else if (use == CurveUse::kMortality) {
    curve.form = Curve::Form::kLorenzen;
    curve.power = required(form, "lorenzen", "-0.288", {-2, 0});
    curve.level = required(form, "at_oldest", "0.2", kMortality, Time::kYearly);
  } else if (use == CurveUse::kWeight) {
    curve.form = Curve::Form::kAllometric;
    curve.level = required(form, "a", "3.5e-6", kPositive, Time::kYearly);
    curve.power = required(form, "b", "3", {0, 6, true}, Time::kYearly);
  } else if (use != CurveUse::kAreaShare) {
    read_ogive(form, curve, use, stock);
  }
  if (curve.uses_length() && !stock.growth)
    section.fail(
        key, fmt::format("depends on length, so {}.growth is needed. Add it, or give this by age.",
                         stock.path));
  if (use == CurveUse::kMaturity && curve.form == Curve::Form::kLogisticLength && stock.growth &&
      stock.growth->table) {
    section.fail(key, "by length needs von Bertalanffy growth. Give it by age.");
  }
  return curve;
}

}  // namespace shoal
