#include "host/tuning/eqsim.hpp"

#include <fmt/core.h>

#include "host/common/parallel.hpp"
#include "host/common/size_caps.hpp"
#include "host/run/in_memory_run.hpp"
#include "host/tuning/eqsim_curves.hpp"
#include "host/tuning/eqsim_recruits.hpp"

namespace shoal {

namespace {

constexpr int kAtOnce = 64;  // replicates

void check_request(const Study& study, const ReferencePointRequest& request) {
  const auto require = [](bool holds, const std::string& message) {
    if (!holds) throw InputError(message);
  };
  const int most_years = size_caps::kYears - study.time().history_years;
  require(!study.models[0].spec.stocks[0].pooled,
          "a pooled stock has no F, so it has no reference points.");
  require(request.years >= 2 && request.years <= most_years,
          fmt::format("--years must be from 2 to {}.", most_years));
  require(request.scored_years >= 1 && request.scored_years < request.years,
          "--scored-years must be at least 1, and fewer than --years.");
  require(request.steps >= 5 && request.steps <= 1000, "--steps must be from 5 to 1000.");
  require(Range{0, 20, true}.holds(request.f_max.value_or(1)),
          "--f-max must be above 0, and at most 20.");
  require(
      kPositive.holds(request.blim.value_or(1)) && kPositive.holds(request.b_trigger.value_or(1)),
      "--blim and --b-trigger must be above 0.");
  require(Range{0, 3}.holds(request.f_cv) && Range{0, 3}.holds(request.ssb_cv),
          "--f-cv and --ssb-cv must be from 0 to 3.");
  require(Range{-0.99, 0.99}.holds(request.f_phi), "--f-phi must be from -0.99 to 0.99.");
  require(
      16.0 * request.steps * study.replicates * request.scored_years < 4e9,
      "the scored years would take over 4 GB. Use fewer replicates, --steps or --scored-years.");
}

// The study over the long term, with no implementation error, and Blim as its one metric.
Study lengthened(Study study, const ReferencePointRequest& request, Names& notes) {
  for (OperatingModel& model : study.models) {
    ModelSpec& spec = model.spec;
    if (!spec.implementation.is_none() && !model.robustness)
      add_once(notes,
               "The study's [implementation] error is left out, since --f-cv stands for every "
               "error in the advice.");
    spec.time.years = spec.time.history_years + request.years;
    spec.implementation = {};
    spec.needs = {.noises = kernel::kFNoise + 1,
                  .closures = spec.needs.closures,
                  .controls = spec.needs.controls};
    for (UnitSpec& unit : spec.units) unit.committed.clear();
    model.layout = lay_out(spec, {});
  }
  MetricSet set{{}, study.metrics.definitions};
  const auto defined = std::ranges::find(set.definitions, "blim", &Definitions::value_type::first);
  if (!request.blim && defined == set.definitions.end())
    throw InputError("the points need Blim. Give it with --blim, or as define.blim in the study.");
  if (!request.blim && defined->second.place.file->starts_with("metric_sets/"))
    notes.emplace_back(
        "Blim is the shipped stand-in, 20% of unfished SSB. Give the stock's own with --blim.");
  set.metrics.emplace_back().formula = parse_formula(
      request.blim ? fmt::format("{}", *request.blim) : "mean(blim, first:first)", "--blim", {});
  study.use_metrics(set);
  return study;
}

int find_stock(const ModelSpec& spec, const std::string& name) {
  const Names stocks = names_of(spec.stocks);
  if (name.empty() && stocks.size() > 1)
    throw InputError(
        fmt::format("the study has several stocks. Name one with --stock: {}.", join(stocks)));
  if (!name.empty() && position(stocks, name) < 0)
    throw InputError(
        fmt::format("--stock: there is no stock {}. {}", quote(name), suggest(name, stocks)));
  return std::max(position(stocks, name), 0);
}

// One operating model's points.
class PointSearch {
 public:
  PointSearch(InMemoryRun& run, int model, const ReferencePointRequest& request, Names& notes)
      : run_(run),
        study_(run.projector().study()),
        number_(model),
        model_(study_.models[model]),
        request_(request),
        notes_(notes),
        stock_(find_stock(model_.spec, request.stock)) {}

  ReferencePoints::OfModel find() {
    const auto [blim, f_msy] = blim_and_f_msy();
    ReferencePoints::OfModel found{
        model_.name, blim, request_.b_trigger.value_or(blim * std::exp(1.645 * 0.2)), {}, {}, ""};
    if (!request_.curves.empty() || !request_.recruitment_years.empty())
      refitted_.emplace(study_, number_, stock_, request_, blim);
    const double cap = model_.spec.max_f;
    ScoredYears scored;
    for (double top = request_.f_max.value_or(std::min(4 * f_msy, cap));;
         top = std::min(2 * top, cap)) {
      scored = project(top, 0);
      found.constant_f = find_curves(scored, blim);
      found.with_trigger = find_curves(project(top, found.b_trigger), blim);
      const ReferencePoints::Curves& own = found.constant_f;
      if (request_.f_max || top >= cap ||
          (own.risk.back() > 0.5 && found.with_trigger.risk.back() > 0.05 &&
           own.yield.back() < 0.95 * std::ranges::max(own.yield)))
        break;
    }
    if (refitted_) notes_.push_back(refitted_->describe(curve_counts_));
    note_drift(scored, found.constant_f);
    found.verdict = verdict_on(found);
    return found;
  }

 private:
  Procedures rules(const std::vector<double>& fs, double trigger) const {
    std::vector<Family> families;
    for (const double f : fs) {
      Node entry;
      entry.key = "eqsim";
      entry.reach({"rule"}).assign(text_node("ices_advice"));
      if (!request_.stock.empty()) entry.reach({"stock"}).assign(text_node(request_.stock));
      for (const auto& [key, value] : {std::pair("f_msy", f),
                                       {"b_trigger", trigger},
                                       {"f_cv", request_.f_cv},
                                       {"f_phi", request_.f_phi},
                                       {"ssb_cv", request_.ssb_cv}})
        entry.reach({key}).assign(number_node(value));
      families.push_back({entry, {}});
    }
    return Procedures(families);
  }

  Replicates range(int number) const {
    return {number * kAtOnce, std::min(kAtOnce, study_.replicates - number * kAtOnce)};
  }

  // Medians over the first replicates. The second is the equilibrium's, and only scales the grid.
  std::pair<double, double> blim_and_f_msy() const {
    std::vector<double> blims, fs;
    const int f_msy =
        model_.layout.reference[stock_].points.at(FPoint::kMsy).f + model_.spec.time.years - 1;
    for (int number = 0; number < std::min(divide_up(study_.replicates, kAtOnce), 16); ++number) {
      for (const float blim :
           run_.projector().project({number_, range(number), {0, 1}}, rules({0}, 0)).columns)
        blims.push_back(blim);
      const std::shared_ptr<const OmRows> om = run_.projector().om(number_, range(number));
      for (int r = 0; r < om->replicates.count; ++r)
        fs.push_back(om->status[r] == FitStatus::kKept ? om->at(f_msy, r) : kMissing);
    }
    sort_present(blims), sort_present(fs);
    const double blim = quantile_of_sorted<double>(blims, 0.5);
    if (!(blim > 0) || fs.empty())
      throw InputError(fmt::format("{} has no {}, so its points cannot be found.",
                                   quote(model_.name),
                                   fs.empty() ? "FMSY at equilibrium" : "Blim above 0"));
    if (blims.back() > 1.01 * blims.front())
      notes_.push_back(fmt::format(
          "{}: Blim differs between replicates, and is held at its median.", model_.name));
    return {blim, quantile_of_sorted<double>(fs, 0.5)};
  }

  ScoredYears project(double top, double trigger) {
    ScoredYears scored{{}, study_.replicates, request_.scored_years, study_.futures_per_draw};
    for (int k = 0; k < request_.steps; ++k) scored.f.push_back(top * k / (request_.steps - 1));
    scored.yield = scored.ssb =
        std::vector<float>(scored.f.size() * scored.replicates * scored.years);
    const bool adds_discards = model_.spec.yield_counts == kernel::kDeadWeight &&
                               model_.layout.model.shape == kernel::Shape::kGeneral;
    std::vector<float> discards(adds_discards ? scored.yield.size() : 0);
    const Procedures procedures = rules(scored.f, trigger);
    const kernel::StockSeries& series = model_.layout.model.stock[stock_].series;
    std::vector<std::vector<int>> counts(divide_up(study_.replicates, kAtOnce));
    run_.monitor().begin("projecting", "replicates", study_.replicates);
    parallel_for(run_.engine().threads(), counts.size(), [&](std::size_t number) {
      const Replicates own = range(static_cast<int>(number));
      BatchRequest batch =
          run_.projector().request({number_, own, {0, procedures.size()}}, procedures);
      if (refitted_)
        batch.model = &refitted_->model(),
        batch.om = std::make_shared<const OmRows>(refitted_->refit(*batch.om, counts[number]));
      for (const auto& [row, values] : {std::pair(series.caught, &scored.yield),
                                        {series.ssb, &scored.ssb},
                                        {series.discards, &discards}}) {
        if (!values->empty())
          batch.outputs.push_back(
              {row + model_.spec.time.years - scored.years, scored.years, own.count,
               &(*values)[static_cast<std::size_t>(own.first) * scored.years], scored.replicates});
      }
      run_.projector().run({&batch, 1});
      run_.monitor().advance(own.count);
    });
    for (std::size_t i = 0; i < discards.size(); ++i) scored.yield[i] += discards[i];
    curve_counts_.assign(counts[0].size(), 0);
    for (const std::vector<int>& own : counts)
      std::ranges::transform(own, curve_counts_, curve_counts_.begin(), std::plus());
    return scored;
  }

  // The points are of a steady state, which a long-lived stock or a trend may not have reached.
  void note_drift(const ScoredYears& scored, const ReferencePoints::Curves& curves) const {
    const std::size_t best = std::ranges::max_element(curves.yield) - curves.yield.begin();
    std::vector<double> changes;
    for (int r = 0; r < scored.replicates; ++r) {
      const float* ssb = &scored.ssb[(best * scored.replicates + r) * scored.years];
      changes.push_back(std::log(ssb[scored.years - 1] / ssb[0]));
    }
    sort_present(changes);
    const auto at = [&](double share) { return quantile_of_sorted<double>(changes, share); };
    if (std::abs(at(0.5)) > 0.03 + 3 * (at(0.75) - at(0.25)) / std::sqrt(count_of(changes)))
      notes_.push_back(fmt::format(
          "{}: at the best F, SSB still changes by {:+.0f}% over the scored years, so these are "
          "not the points of a steady state. Raise --years, or remove any trend from the model.",
          model_.name, 100 * std::expm1(at(0.5))));
  }

  InMemoryRun& run_;
  const Study& study_;
  int number_;
  const OperatingModel& model_;
  const ReferencePointRequest& request_;
  Names& notes_;
  int stock_;
  std::optional<RefittedRecruits> refitted_;
  std::vector<int> curve_counts_;
};

}  // namespace

ReferencePoints simulate_reference_points(const Study& study, const ReferencePointRequest& request,
                                          const RunOptions& options) {
  check_request(study, request);
  ReferencePoints points;
  const Study long_term = lengthened(study, request, points.notes);
  std::vector<int> models = ModelSet::reference(long_term).models;
  if (models.empty() || !study.options.oms.empty())
    models = counting(0, count_of(long_term.models));
  InMemoryRun run(long_term, options);
  run.condition(models);
  for (const int model : models)
    points.models.push_back(PointSearch(run, model, request, points.notes).find());
  points.text = describe_reference_points(study, request, points);
  points.figure = draw_reference_points(study, points);
  return points;
}

}  // namespace shoal
