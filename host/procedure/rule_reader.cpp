#include "host/procedure/rule_reader.hpp"

#include <fmt/core.h>

#include "host/common/size_caps.hpp"

namespace shoal {
int RuleReader::find_index(std::string_view key) const {
  if (keys.has(key)) {
    const int named = keys.one_of(key, names_of(spec.indices), "index").value_or(-1);
    if (named >= 0 && !spec.indices[named].future)
      keys.fail(
          key,
          fmt::format(
              "names {}, which has no `future`, so the rule would get no new data. Give it one.",
              quote(spec.indices[named].name)));
    return named;
  }
  std::vector<int> candidates;
  for (int i = 0; i < count_of(spec.indices); ++i) {
    const IndexSpec& index = spec.indices[i];
    if (index.future && !index.hidden && (index.area < 0 || spec.unit_of_area[index.area] == unit))
      candidates.push_back(i);
  }
  return key == "index" && candidates.size() == 1 ? candidates[0] : -1;
}

int RuleReader::index(std::string_view key) const {
  const int found = find_index(key);
  if (found < 0 && !keys.has(key))
    keys.fail(key,
              "is missing. Name an index that has a `future`; it may be left out only if there is "
              "just one.");
  const std::vector<int> own = stocks();
  if (found >= 0 && !keys.has(key) && std::none_of(own.begin(), own.end(), [&](int s) {
        return spec.follows(spec.indices[found], s);
      })) {
    note(key, fmt::format("is taken to be {}, which follows no stock of area {}.",
                          quote(spec.indices[found].name), spec.units[unit].name));
  }
  return found < 0 ? 0 : layout.model.index[found].series;
}

kernel::IndexTerms RuleReader::indices(void (*read_term)(const RuleReader&, Section&,
                                                         kernel::IndexTerm&)) const {
  kernel::IndexTerms terms;
  if (!keys.has("indices")) {
    terms.count = 1;
    terms.term[0].series = index();
    terms.term[0].reference = {0, spec.time.history_years - 1};
    return terms;
  }
  Section all = keys.child("indices");
  float total = 0;
  for (int i = 0; i < count_of(spec.indices) && terms.count < kernel::kMaxRuleIndices; ++i) {
    if (!spec.indices[i].future || spec.indices[i].hidden || !all.has(spec.indices[i].name))
      continue;
    Section own = all.child(spec.indices[i].name);
    kernel::IndexTerm& term = terms.term[terms.count++];
    term.series = layout.model.index[i].series;
    term.reference = {0, spec.time.history_years - 1};
    own.read("weight", term.weight, kNotNegative);
    if (const std::optional<double> cv = own.number("cv", {1e-3, 100}))
      term.weight *= static_cast<float>(1 / std::log1p(*cv * *cv));
    if (read_term != nullptr) read_term(*this, own, term);
    total += term.weight;
  }
  if (count_of(all.node().items) > kernel::kMaxRuleIndices)
    keys.fail("indices", fmt::format("has more than the limit of {}.", kernel::kMaxRuleIndices));
  if (total == 0)
    keys.fail("indices",
              "have weights that sum to zero. Name indices that have a `future`, as in { survey = "
              "{ weight = 1 } }.");
  return terms;
}

kernel::Years RuleReader::years(Section& section, std::string_view key) const {
  const YearSpan span = section.years(key).value_or(spec.time.history());
  const int known = spec.time.first_year + layout.model.first_decision - procedure.data_lag;
  if (key == "reference" && section.has(key) &&
      (span.first < spec.time.first_year || span.last > known)) {
    section.problems().note(
        section.place(key),
        fmt::format("{} is cut to the years that have been seen: {} to {} at the first decision.",
                    section.path(key), spec.time.first_year, known));
  }
  return {span.first - spec.time.first_year, span.last - spec.time.first_year};
}

void RuleReader::window(std::string_view key, int& years, int least) const {
  keys.read(key, years, least, size_caps::kYears);
  if (years > layout.model.first_decision)
    note(key, fmt::format("is longer than the {} before the first decision, so it is cut to those.",
                          counted(layout.model.first_decision, "year")));
}

std::vector<int> RuleReader::stocks() const {
  std::vector<int> fished;
  for (int s = 0; s < count_of(spec.stocks); ++s) {
    if (std::any_of(spec.fleets.begin(), spec.fleets.end(), [&](const FleetSpec& fleet) {
          return spec.unit_of(fleet) == unit && spec.stocks[s].occurs_in(fleet.area);
        }))
      fished.push_back(s);
  }
  return fished;
}

void RuleReader::note(std::string_view key, const std::string& message) const {
  keys.problems().note(keys.place(key), keys.path(key) + " " + message);
}

void RuleReader::unused(std::string_view key, const char* reason) const {
  if (keys.has(key)) note(key, fmt::format("is not used, since {}.", reason));
}

int RuleReader::followed_stock(bool fishes) const {
  if (spec.stocks[0].pooled)
    keys.fail(keys.node().find("rule") != nullptr ? "rule" : "model",
              "cannot be this one for a pooled stock, which has no FMSY. For no fishing, use "
              "constant_catch with tonnes = 0.");
  const std::vector<int> present = stocks();
  if (present.size() > 1 && fishes) keys.require("stock", '"' + spec.stocks[present[0]].name + '"');
  const int stock = keys.one_of("stock", names_of(spec.stocks), "stock")
                        .value_or(present.empty() ? 0 : present.back());
  if (keys.has("stock") && std::count(present.begin(), present.end(), stock) == 0)
    note("stock",
         fmt::format("does not occur in area {}, whose fleets follow its FMSY all the same.",
                     spec.units[unit].name));
  return stock;
}

kernel::TrueStock RuleReader::true_stock() const {
  const int stock = followed_stock(true);
  if (spec.stocks[0].pooled) return {};
  const ReferenceRows& rows = layout.reference[stock];
  const PointRows& msy = rows.points.at(FPoint::kMsy);
  return {stock, rows.ssb0, msy.ssb, msy.f, msy.caught, msy.multiple};
}

void RuleReader::required(std::string_view key, const char* example, float& value,
                          Range range) const {
  keys.require(key, example);
  keys.read(key, value, range);
}

void RuleReader::default_interval(int years) const {
  if (!keys.has("interval")) procedure.interval = years;
}

}  // namespace shoal
