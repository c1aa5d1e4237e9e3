// What the names and years in a formula stand for, and what a rule is allowed to see.
#include <fmt/core.h>

#include "host/common/size_caps.hpp"
#include "host/formula/compiler.hpp"

namespace shoal {

std::optional<double> Compiler::constant(const std::string& name) const {
  if (const auto found = scope_.constants.find(name); found != scope_.constants.end())
    return found->second;
  if (name == "first") return spec_.time.first_future();
  if (name == "last") return spec_.time.last_year();
  if (name == "start") return spec_.time.first_year;
  if (name == "missing") return kMissing;
  return std::nullopt;
}

// A calendar year, or an offset from the decision year, from sums and differences of whole numbers.
Compiler::Year Compiler::calendar(const Expression& e) const {
  const bool is_name = e.kind == Expression::Kind::kName;
  if (is_name && e.name == "y" && scope_.unit) return {-years_back_, 1};
  const double plain = e.kind == Expression::Kind::kNumber ? e.number
                       : is_name                           ? constant(e.name).value_or(kMissing)
                                                           : kMissing;
  if (plain == std::floor(plain) && std::abs(plain) <= size_caps::kLatestYear + size_caps::kYears)
    return {static_cast<int>(plain), 0};
  if (e.kind == Expression::Kind::kCall && (e.name == "+" || e.name == "-") &&
      e.arguments.size() == 2) {
    const Year a = calendar(e.arguments[0]), b = calendar(e.arguments[1]);
    const int sign = e.name == "+" ? 1 : -1;
    const Year result{a.value + sign * b.value, a.relative + sign * b.relative};
    if (result.relative == 0 || result.relative == 1) return result;
  }
  fail(e, fmt::format("a whole year should stand here, such as 2030, last - 9{}.",
                      scope_.unit ? " or y - 1" : ""));
}

Compiler::Year Compiler::year(const Expression& e) const {
  const Year given = calendar(e);
  const Year counted{given.relative == 1 ? given.value : given.value - spec_.time.first_year,
                     given.relative};
  if (given.relative == 0 && (counted.value < 0 || counted.value >= spec_.time.years)) {
    fail(e, fmt::format("{} is outside the run, which spans {} to {}.", given.value,
                        spec_.time.first_year, spec_.time.last_year()));
  }
  return counted;
}

int Compiler::whole_number(const Expression& e, int least) const {
  const Year given = calendar(e);
  if (given.relative != 0 || given.value < least || given.value > size_caps::kYears)
    fail(e,
         fmt::format("a whole number from {} to {} should stand here.", least, size_caps::kYears));
  return given.value;
}

Compiler::YearWindow Compiler::span(const Expression& range) const {
  if (range.arguments.size() != 2)
    fail(range, "a range has a first and a last year, as in 2020:2029.");
  const YearWindow years{year(range.arguments[0]), year(range.arguments[1])};
  const int growth = years.last.relative - years.first.relative;
  const int shortest =
      years.last.value - years.first.value + growth * layout_.model.first_decision + 1;
  if (growth < 0 || shortest < 1)
    fail(range, "this range is empty or runs backward. Put the earlier year first.");
  if (shortest + growth * (spec_.time.years - 1 - layout_.model.first_decision) > spec_.time.years)
    fail(range, "this range is longer than the run.");
  return years;
}

const Series* Compiler::find_series(const std::string& name) const {
  // A study's own index keeps its bare name against a series that Shoal has gained since.
  static const Names first_series{"ssb",          "biomass",         "recruits",
                                  "catch",        "discards",        "f",
                                  "tac",          "reported_catch",  "decision",
                                  "year",         "mean_age",        "ssb0",
                                  "ssb_msy",      "f_msy",           "msy",
                                  "dynamic_ssb0", "dynamic_ssb_msy", "ssb_target",
                                  "f_target",     "catch_target",    "generation_time"};
  const std::string index = "index." + name;
  const bool index_first = position(first_series, name) < 0 &&
                           name.find('.') == std::string::npos &&
                           !name.starts_with("catch_at_age_");
  for (const std::string& full :
       {index_first ? index : name, index_first ? name : index, "environment." + name}) {
    if (const Series* found = layout_.find(full)) return found;
  }
  return nullptr;
}

Series Compiler::any_series(const Expression& e) const {
  if (const Series* found = find_series(e.name)) return *found;
  const auto is_named = [&](const auto& definition) { return definition.first == e.name; };
  if (scope_.unit && std::ranges::any_of(scope_.definitions, is_named))
    fail(e, fmt::format(
                "{0} is not worked out until after this. To read its last value, write lag({0}), "
                "and give it a first one: let.{0} = {{ value = \"...\", first = 0 }}.",
                e.name));
  if ((e.name == "spr" || e.name == "ssb_if_closed") &&
      layout_.find(e.name + "." + spec_.stocks[0].name) == nullptr)
    fail(e, fmt::format("{} is worked out only for a stock with ages, and only if one of the "
                        "study's own metrics reads it. Add such a metric, and run the study.",
                        e.name));
  Names valid = names_of(layout_.series);
  for (const auto& entry : scope_.constants) valid.push_back(entry.first);
  for (int i = 0; i < visible_definitions_; ++i) valid.push_back(scope_.definitions[i].first);
  fail(e, fmt::format("nothing is named {} here. {}", quote(e.name), suggest(e.name, valid)));
}

int Compiler::find_definition(const std::string& name, int visible) const {
  const auto among = [&](int first, int end) {
    for (int i = first; i < end; ++i) {
      if (scope_.definitions[i].first == name) return i;
    }
    return -1;
  };
  if (const int own = among(scope_.shared, visible); own >= 0) return own;
  const int shared = among(0, std::min(visible, scope_.shared));
  if (shared < 0 || constant(name) || is_rules_number(name) ||
      position({"catch", "tac", "index"}, name) >= 0)
    return -1;
  const Series* series = find_series(name);
  return series != nullptr && lag_of(*series) >= 0 && !sees_truth_ ? -1 : shared;
}

Series Compiler::rules_series(const Expression& e) const {
  const kernel::UnitModel& unit = layout_.model.unit[*scope_.unit];
  Series series;
  if (e.name == "catch" || e.name == "tac") {
    series = {e.name == "tac" ? "tac" : "reported_catch",
              e.name == "tac" ? unit.tac : unit.reported};
  } else if (e.name == "index") {
    if (scope_.index < 0)
      fail(e,
           "the rule does not say which index this is. Set its `index` key, or use the index's own "
           "name.");
    series = *layout_.find("index." + spec_.indices[scope_.index].name);
  } else {
    series = any_series(e);
  }
  if (lag_of(series) < 0) {
    fail(e,
         fmt::format("{} is the true stock, which a rule cannot see. Use an index, catch or tac.",
                     quote(e.name)));
  }
  return series;
}

int Compiler::lag_of(const Series& series) const {
  using Kind = ObservedSeries::Kind;
  if (const ObservedSeries* seen = layout_.observed_at(series.row)) {
    if (seen->kind == Kind::kIndex)
      return spec_.indices[seen->owner].data_lag.value_or(scope_.data_lag);
    if (seen->kind == Kind::kEnvironment)
      return spec_.environment[seen->owner].data_lag.value_or(scope_.data_lag);
    return seen->kind == Kind::kTac ? 1 : std::max(scope_.data_lag, 1);
  }
  const std::string base = series.name.substr(0, series.name.find('.'));
  if (base == "year" || (sees_truth_ && series.kind == Series::Kind::kReference)) return 0;
  return sees_truth_ || position({"tac", "available_tac", "banked"}, base) >= 0 ||
                 layout_.is_control(series.name)
             ? 1
             : -1;
}

int Compiler::lag_in(const Expression& e, int visible_definitions) const {
  if (++looks_ > 100 * size_caps::kFormulaSteps) return -1;  // value() will refuse it as too long
  if (e.kind == Expression::Kind::kName) {
    if (is_remembered(e)) return -1;
    if (const int i = find_definition(e.name, visible_definitions); i >= 0)
      return lag_in(scope_.definitions[i].second->root, i);
    return constant(e.name) || is_rules_number(e.name) ? -1 : lag_of(rules_series(e));
  }
  int lag = -1;
  for (const Expression& inner : e.arguments) {
    if (!is_one_number(e)) lag = std::max(lag, lag_in(inner, visible_definitions));
  }
  return lag;
}

void Compiler::note_reading(const Series& series, const YearWindow& span) {
  const std::string base = series.name.substr(0, series.name.find('.'));
  if (series.kind == Series::Kind::kReference && layout_.biology_varies() &&
      !spec_.time.reference_years &&
      position({"ssb0", "dynamic_ssb0", "generation_time"}, base) < 0) {
    const YearWindow modelled{
        {std::clamp(spec_.start_year - spec_.time.first_year, span.first.value, span.last.value),
         0},
        span.last};
    needed_.emplace_back(Operand{series.row + modelled.first.value, 1, 0, true}, modelled);
  }
  if (spec_.time.first_year + span.first.value < spec_.start_year &&
      position({"ssb", "biomass", "recruits", "f", "discards", "dynamic_ssb0", "dynamic_ssb_msy"},
               base) >= 0) {
    add_once(notes_, fmt::format("{} has no value before {}, when the given numbers start.",
                                 series.name, spec_.start_year));
  }
}

Series Compiler::observed_series(const Expression& e, const YearWindow& span) const {
  Series series = rules_series(e);
  const int lag = lag_of(series);
  const int first_decision = layout_.model.first_decision;
  if (span.last.value + (span.last.relative - 1) * first_decision > -lag) {
    fail(e, fmt::format("{} is read later than the rule can know it. The decision for year y sees "
                        "it up to y - {}, which is {} at the first decision.",
                        quote(e.name), lag, spec_.time.first_year + first_decision - lag));
  }
  return series;
}

Compiler::Operand Compiler::definition(int position, const Over& over) {
  const auto& [label, formula] = scope_.definitions[position];
  if (const auto known = known_.find({label, years_back_}); known != known_.end())
    return known->second;
  const Formula* caller = std::exchange(formula_, formula);
  const int visible = std::exchange(visible_definitions_, position);
  const Operand result = value(formula->root, over);
  formula_ = caller;
  visible_definitions_ = visible;
  if (result.step == 0) {
    known_[{label, years_back_}] = result;
    if (years_back_ == 0 && !sees_truth_) named_rows_[label] = result.row;
  }
  return result;
}

Compiler::Operand Compiler::name(const Expression& e, const Over& over) {
  if (years_back_ > 0 && is_remembered(e))
    return years_back_ > layout_.model.first_decision ? number(scope_.first_values.at(e.name))
                                                      : of_tac_year(memory_of(e.name));
  if (const int i = find_definition(e.name, visible_definitions_); i >= 0)
    return definition(i, over);
  if (const std::optional<double> fixed = constant(e.name)) return number(*fixed);
  if (is_rules_number(e.name)) return rules_number(e);
  const Series series =
      scope_.unit ? observed_series(e, over.value_or(YearWindow{{0, 0}, {0, 0}})) : any_series(e);
  if (!over) {
    fail(e, fmt::format("{0} has a value for each year. Pick one, as in {0}[{1}], or reduce it, as "
                        "in mean({0}, {2}).",
                        e.name, scope_.unit ? "y - 1" : "last",
                        scope_.unit ? "y - 3:y - 1" : "first:last"));
  }
  if (over->first.value + over->first.relative * layout_.model.first_decision < 0) {
    fail(e, fmt::format("{} is read before {}, the first year of the run. Start later.",
                        quote(e.name), spec_.time.first_year));
  }
  add_once(series_used_, series.name);
  if (!scope_.unit) note_reading(series, *over);
  return {series.row + over->first.value, 1, over->first.relative, series.in_om()};
}

}  // namespace shoal
