#include <fmt/core.h>

#include <array>
#include <set>

#include "host/common/size_caps.hpp"
#include "host/operating_model/spec/reader.hpp"

namespace shoal {
namespace {

constexpr Range kMortality{1e-3, 10};
}  // namespace

// `read(section, key)` reads one sex's. The males' hangs from the females'.
template <class Value, class Read>
Value ModelReader::by_sex(Section& section, std::string_view key, const StockSpec& stock,
                          const Read& read) {
  const Node* node = section.find(key);
  if (node == nullptr || node->find("by_sex") == nullptr) return read(section, key);
  Section outer = section.child(key);
  Section sexes = outer.child("by_sex");
  if (stock.sexes < 2) outer.fail("by_sex", fmt::format("needs {}.sexes = 2.", stock.path));
  sexes.require("female", "...");
  sexes.require("male", "...");
  Value value = read(sexes, "female");
  value.male = std::make_shared<const Value>(read(sexes, "male"));
  return value;
}

Growth ModelReader::growth(Section& section, const StockSpec& stock) {
  return by_sex<Growth>(section, "growth", stock, [&](Section& own, std::string_view key) {
    return growth_of_sex(own, key, stock);
  });
}

Curve ModelReader::curve(Section& section, std::string_view key, CurveUse use,
                         const StockSpec& stock, std::string_view column) {
  return by_sex<Curve>(section, key, stock, [&](Section& own, std::string_view own_key) {
    Curve read = curve_of_sex(own, own_key, use, stock,
                              own_key == key && !column.empty() ? column : own_key);
    read.is_of_one_sex = &own != &section;
    return read;
  });
}

std::vector<Curve> ModelReader::curve_by_stock(Section& section, std::string_view key,
                                               CurveUse use) {
  std::vector<Curve> curves;
  const Node* node = section.find(key);
  if (node == nullptr || spec_.stocks[0].pooled) return curves;
  if (node->find("by_stock") == nullptr) {
    for (const StockSpec& stock : spec_.stocks) curves.push_back(curve(section, key, use, stock));
    return curves;
  }
  Section outer = section.child(key);
  Section by_stock = outer.child("by_stock");
  for (const StockSpec& stock : spec_.stocks) {
    by_stock.require(stock.name,
                     use == CurveUse::kWeight ? "{ a = 1e-5, b = 3 }" : "{ a50 = 4, a95 = 6 }");
    curves.push_back(curve(by_stock, stock.name, use, stock));
  }
  return curves;
}

Growth ModelReader::growth_of_sex(Section& section, std::string_view own_key,
                                  const StockSpec& stock) {
  Growth growth;
  Section form = section.child(own_key);
  if (form.has("at_age")) {
    growth.table = age_table(form, "length", kNotNegative, stock, AgeTable::kYear);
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
    form.fail("estimate",
              "needs values that are the same in every year. For a change, give `blocks`.");
  for (const double year : form.numbers("blocks", {0, size_caps::kLatestYear})) {
    if (curve.estimated == 0 || year != std::floor(year) ||
        (!curve.blocks.empty() && year <= curve.blocks.back()))
      return form.fail("blocks",
                       "needs `estimate`, and the first years of the later blocks in order, as in "
                       "[1990, 2005].");
    curve.blocks.push_back(static_cast<int>(year));
  }
}

Curve ModelReader::curve_of_sex(Section& section, std::string_view key, CurveUse use,
                                const StockSpec& stock, std::string_view column) {
  Curve curve;
  curve.place = section.place(key);
  const Node* node = section.find(key);
  if (node == nullptr) return curve;
  const bool in_area = use == CurveUse::kAreaShare;
  const bool is_share = use == CurveUse::kMaturity || use == CurveUse::kRetention || in_area;
  const Range range = use == CurveUse::kMortality ? kMortality : is_share ? kShare : kNotNegative;
  const bool flat =
      node->find("at_age") == nullptr && node->find("lorenzen") == nullptr &&
      (use == CurveUse::kMortality || !node->is(Node::Kind::kTable) || is_distribution(*node) ||
       node->find("by_year") != nullptr || node->find("value") != nullptr);
  if (flat && use != CurveUse::kNumbers) {
    curve.level = *parameter(section, key, range, Time::kYearly);
    return curve;
  }
  Section form = section.child(key);
  if (form.has("at_age") || use == CurveUse::kNumbers) {
    form.require("at_age", "\"at-age.csv\"");
    curve.form = Curve::Form::kTable;
    curve.table =
        age_table(form, column, range, stock, in_area ? AgeTable::kSeason : AgeTable::kYear);
    if (!is_share) curve.level = parameter(form, "scale", kPositive, Time::kYearly).value_or(1);
  } else if (use == CurveUse::kMortality) {
    curve.form = Curve::Form::kLorenzen;
    curve.power = required(form, "lorenzen", "-0.288", {-2, 0});
    curve.level = required(form, "at_oldest", "0.2", kMortality, Time::kYearly);
  } else if (use == CurveUse::kWeight) {
    curve.form = Curve::Form::kAllometric;
    curve.level = required(form, "a", "3.5e-6", kPositive, Time::kYearly);
    curve.power = required(form, "b", "3", {0, 6, true}, Time::kYearly);
  } else if (!in_area) {
    read_ogive(form, curve, use, stock);
  }
  if (curve.uses_length() && !stock.growth)
    section.fail(
        key, fmt::format("depends on length, so {}.growth is needed. Add it, or give this by age.",
                         stock.path));
  if (use == CurveUse::kMaturity && curve.form == Curve::Form::kLogisticLength && stock.growth &&
      (stock.growth->table || stock.growth->of_sex(1).table)) {
    section.fail(key, "by length needs von Bertalanffy growth. Give it by age.");
  }
  return curve;
}

}  // namespace shoal
