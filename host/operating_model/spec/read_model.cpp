#include <fmt/core.h>

#include "host/common/size_caps.hpp"
#include "host/operating_model/spec/reader.hpp"

namespace shoal {

const Names& model_keys() {
  static const Names keys{"projection", "data",      "conditioning", "stock",
                          "area",       "fleet",     "index",        "implementation",
                          "reporting",  "reference", "environment",  "assessment"};
  return keys;
}

void check_names(Section& section, int most) {
  if (count_of(section.entries()) > most) {
    throw InputError(
        section.node().place.say(fmt::format("{} has {} entries, and the limit is {}.",
                                             section.path(""), section.entries().size(), most)));
  }
  for (const Node& entry : section.entries()) {
    const auto forbidden = [](unsigned char c) {
      return c < ' ' || c == 127 || c == '/' || c == '\\' || c == '`';
    };
    if (entry.key.empty() || entry.key.size() > 100 || trim(entry.key) != entry.key ||
        std::any_of(entry.key.begin(), entry.key.end(), forbidden)) {
      section.fail(entry.key,
                   "needs another name: up to 100 characters, with no slash or ` and no space at "
                   "either end.");
    }
  }
}

// The history is the years of the catches and effort, or those before `first_year`.
void ModelReader::read_timeline(Section& projection) {
  projection.require("years", "50");
  const int future_years = projection.whole("years", 1, size_caps::kYears).value_or(1);
  const std::optional<int> first_future = projection.year("first_year");
  if (!spec_.data) return;
  YearSpan span{size_caps::kLatestYear + 1, -1};
  for (const auto* kind : {&spec_.data->catches, &spec_.data->effort, &spec_.data->f}) {
    for (const Observations& series : *kind) {
      if (!series.empty())
        span = {std::min(span.first, series.begin()->first),
                std::max(span.last, series.rbegin()->first)};
    }
  }
  if (first_future && (*first_future <= span.first || *first_future > span.last + 1)) {
    projection.fail("first_year",
                    fmt::format("must be from {} to {}, to follow on from the catches.",
                                span.first + 1, span.last + 1));
  } else if (first_future) {
    span.last = *first_future - 1;
  }
  Timeline& time = spec_.time;
  time.first_year = span.first;
  time.history_years = span.last - span.first + 1;
  time.years = time.history_years + future_years;
  if (time.years > size_caps::kYears) {
    projection.fail("years",
                    fmt::format("and the history ({} to {}) come to {} years, and the limit is {}.",
                                span.first, span.last, time.years, size_caps::kYears));
    spec_.data = nullptr;
  }
}

void ModelReader::read_conditioning(Section& conditioning) {
  const YearSpan history = spec_.time.history();
  spec_.method = conditioning.choice<ModelSpec::Method>("method", {"sra", "depletion", "given"});
  if (spec_.stocks[0].pooled) {
    if (conditioning.has("method") && spec_.method != ModelSpec::Method::kGiven)
      conditioning.fail("method", "must be \"given\" for a pooled stock.");
    spec_.method = ModelSpec::Method::kGiven;
  }
  const bool as_flag =
      conditioning.has("deviations") && conditioning.find("deviations")->is(Node::Kind::kFlag);
  const bool none = as_flag && !conditioning.flag("deviations", true);
  spec_.deviation_years = none      ? YearSpan{history.last + 1, history.last}
                          : as_flag ? history
                                    : conditioning.years("deviations").value_or(history);
  spec_.draws_from_hessian =
      conditioning.one_of("uncertainty", {"priors", "hessian"}, "choice") == 1;
  const bool given = spec_.method == ModelSpec::Method::kGiven;
  spec_.keeps_numbers = conditioning.flag("keep_numbers", false);
  if (!given && spec_.keeps_numbers)
    conditioning.fail("keep_numbers", "is for method = \"given\". Remove it.");
  spec_.start_year =
      conditioning.year("start_year")
          .value_or(given && !spec_.keeps_numbers ? history.last + 1 : history.first);
  if (!given && conditioning.has("start_year"))
    conditioning.fail("start_year",
                      "is the year of the numbers for method = \"given\". Remove it.");
  if (!spec_.data) return;
  if (spec_.deviation_years.first < history.first || spec_.deviation_years.last > history.last) {
    conditioning.fail("deviations", fmt::format("must lie within the history, {} to {}.",
                                                history.first, history.last));
  }
  if (spec_.start_year < history.first || spec_.start_year > history.last + 1) {
    conditioning.fail("start_year",
                      fmt::format("must be from {} to {}.", history.first, history.last + 1));
  }
}

void ModelReader::read_resampling(Section& projection) {
  Section resample = projection.child("resample");
  for (const auto& [key, span] : {std::pair("biology", &spec_.resampled_biology),
                                  std::pair("selectivity", &spec_.resampled_selectivity)}) {
    *span = resample.years(key);
    const YearSpan history = spec_.time.history();
    if (*span && spec_.data && !(history.holds((*span)->first) && history.holds((*span)->last)))
      resample.fail(
          key, fmt::format("must lie within the history, {} to {}.", history.first, history.last));
  }
}

void ModelReader::read_reference(Section& reference) {
  Timeline& time = spec_.time;
  const std::optional<int> year = spec_.data
                                      ? reference.whole("year", time.first_year, time.last_year())
                                      : reference.year("year");
  time.reference_years = reference.years("years");
  if (year && time.reference_years)
    reference.fail("year", "and `years` say the same thing. Keep one.");
  if (year) time.reference_years = YearSpan{*year, *year};
  if (spec_.data && time.reference_years && time.reference_years->last > time.last_year())
    reference.fail("years",
                   fmt::format("must end by {}, the last projected year.", time.last_year()));
  if (!time.reference_years)
    time.reference_years =
        spec_.resampled_biology ? spec_.resampled_biology : spec_.resampled_selectivity;
  spec_.holds_steepness = reference.one_of("hold", {"curve", "steepness"}, "choice") == 1;
  spec_.yield_counts = reference.choice<kernel::CatchKind>("yield", {"landed", "dead"});
  spec_.target_depletion = reference.number("depletion", {0.01, 0.99});
  spec_.target_follows_biology =
      reference.one_of("depletion_of", {"ssb0", "unfished_ssb"}, "choice") == 1;
  spec_.target_spr = reference.number("spr", {0.01, 0.99});
  spec_.msy_spr = reference.number("msy_spr", {0.01, 0.99});
  if (spec_.target_depletion) spec_.points.push_back(FPoint::kTarget);
  if (spec_.target_spr) spec_.points.push_back(FPoint::kSpr);
  const Names others{"f_01", "f_max", "f_crash"}, wanted = reference.texts("points");
  for (const std::string& name : wanted) {
    if (position(others, name) < 0)
      reference.fail("points",
                     fmt::format("has no point {}. {}", quote(name), suggest(name, others)));
  }
  for (int i = 0; i < count_of(others); ++i) {
    if (position(wanted, others[i]) >= 0)
      spec_.points.push_back(static_cast<FPoint>(static_cast<int>(FPoint::kF01) + i));
  }
}

// A fleet that states none keeps to the seasons of its last year of catches, or else of fishing.
void ModelReader::take_season_shares_from_data(const Node& fleets) {
  for (int i = 0; i < count_of(spec_.fleets); ++i) {
    if (fleets.items[i].find("season_shares") != nullptr) continue;
    for (const Observations* series : {&spec_.fishing_of(i), &spec_.data->catches[i]}) {
      for (const auto& [year, seen] : *series) {
        for (int season = 0; season < count_of(seen.by_season) && seen.value > 0 &&
                             spec_.time.history().holds(year);
             ++season)
          spec_.fleets[i].season_shares[season] = seen.by_season[season] / seen.value;
      }
    }
  }
}

ModelSpec ModelReader::read(const NeedsOf& needs_of, const Node& root_node) {
  const std::size_t earlier_problems = problems_.count();
  {
    Section root(&root_node, "", problems_);
    Section projection = root.child("projection");
    spec_.time.seasons = projection.whole("seasons", 1, size_caps::kSeasons).value_or(1);
    spec_.interval = projection.whole("interval", 1, size_caps::kYears).value_or(1);
    spec_.data_lag = projection.whole("data_lag", 0, size_caps::kYears).value_or(1);
    spec_.max_f = projection.number("max_f", {0, 20, true}).value_or(spec_.max_f);
    read_areas(root, projection);
    read_stocks(root);
    read_fleets(root);
    read_indices(root);
    spec_.shares_tac = projection.one_of("allocation", {"f_ratio", "shares"}, "choice")
                           .value_or(spec_.shares_tac ? 1 : 0) == 1;
    read_errors(root);
    read_environment(root);
    read_assessment(root);
    spec_.effort_power = projection.number("effort_power", {0, 10}).value_or(0);
    Section data = root.child("data");
    spec_.data = read_data(data, spec_, library_);
    read_timeline(projection);
    Section conditioning = root.child("conditioning");
    read_conditioning(conditioning);
    Section reference = root.child("reference");
    read_resampling(projection);
    read_reference(reference);
    spec_.tac_counts = projection.choice<kernel::CatchKind>("tac_of", {"landed", "dead"});
  }
  if (!spec_.data) return spec_;
  spec_.needs = needs_of(spec_);
  take_season_shares_from_data(*root_node.find("fleet"));
  for (IndexSpec& index : spec_.indices) {
    if (index.future && index.future->from < 0) index.future->from = spec_.time.first_future();
  }
  for (StockSpec& stock : spec_.stocks) {
    for (StockTarget& target : stock.targets) {
      if (target.years.first >= 0) continue;
      target.years = spec_.time.history();
      if (target.kind == StockTarget::Kind::kDepletion) target.years.first = target.years.last;
    }
  }
  check_data(spec_, root_node.place, problems_);
  if (problems_.count() == earlier_problems) check_model(spec_, root_node.place, problems_);
  if (problems_.count() == earlier_problems) note_unused(root_node, spec_, problems_);
  return spec_;
}

ModelSpec read_model(const Node& root, const NeedsOf& needs_of, Library& library,
                     Problems& problems) {
  ModelSpec spec = ModelReader(library, problems).read(needs_of, root);
  spec.numbered_draws = library.take_numbered_draws();
  return spec;
}

}  // namespace shoal
