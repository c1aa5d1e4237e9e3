#include "host/conditioning/likelihood.hpp"
#include "host/operating_model/state/ogives.hpp"

#include <algorithm>
#include <numbers>

namespace shoal::sra {
namespace {

using Kind = DataSet::Kind;

constexpr double kLeastShare = 1e-10;  // keeps the log of an empty class finite

template <class T>
const T* in_year(const std::map<int, T>& by_year, int year) {
  const auto found = by_year.find(year);
  return found == by_year.end() ? nullptr : &found->second;
}

}  // namespace

Likelihood::Likelihood(AdModel& ad, Tape& tape) : ad_(ad), spec_(ad.spec), tape_(tape) {
  const std::vector<DataSet> sets = data_sets(spec_);
  for (int number = 0; number < count_of(sets); ++number) {
    if (!ad.has_stock(sets[number].stock)) continue;
    Part& part = parts_.emplace_back();
    part.number = number;
    part.set = sets[number];
  }
}

const IndexSpec* Likelihood::index_of(const Part& part) const {
  const int index = part.set.series - count_of(spec_.fleets);
  return index < 0 ? nullptr : &spec_.indices[index];
}

void Likelihood::add_normal(const Part& part, const AdScalar& residual, double sd) {
  tape_.add_term(residual, {Term::Kind::kNormal, part.set.weight / (sd * sd), 0, part.number});
}

void Likelihood::open_year(int year) {
  for (int i = 0; i < ad_.model.indices; ++i) ad_.model.index[i].simulated = false;
  for (Part& part : parts_) {
    const DataSet& set = part.set;
    if (set.kind == Kind::kPrior) continue;
    if (set.bins > 0) {
      part.composition = in_year(set.compositions(spec_), spec_.time.first_year + year);
    } else {
      part.observed = in_year(set.observations(spec_), spec_.time.first_year + year);
    }
    const bool is_sampled = set.kind != Kind::kIndex && set.kind != Kind::kCatch &&
                            (part.composition != nullptr || part.observed != nullptr);
    part.sums.assign(is_sampled ? std::max(set.bins, 2) : 0, 0);
    if (set.kind == Kind::kIndex)
      ad_.model.index[set.series - ad_.model.fleets].simulated = part.observed != nullptr;
  }
}

void Likelihood::add_fish(Part& part, const kernel::Cell& cell, kernel::When when, int age,
                          const AdScalar& fish) {
  const DrawnModel& drawn = ad_.drawn;
  const MorphLife& life = drawn.stocks[cell.stock].morphs[cell.morph];
  const DataSet& set = part.set;
  const auto add = [&](int bin, const AdScalar& amount) {
    part.sums[bin] = part.sums[bin] + amount;
  };
  if (set.kind == Kind::kStocks) return add(cell.stock, fish);
  if (set.kind == Kind::kAges)
    return add(
        std::clamp(age + spec_.stocks[cell.stock].first_age - spec_.stocks[set.stock].first_age, 0,
                   set.bins - 1),
        fish);
  const int index = set.series - count_of(spec_.fleets);
  const std::optional<int> fleet = index < 0 ? std::optional(set.series) : std::nullopt;
  if (set.kind == Kind::kLengths) {
    const std::vector<double> shares =
        drawn.length_shares(fleet, cell, when, age, spec_.data->samples[set.series].length_edges);
    for (int bin = 0; bin < count_of(shares); ++bin) {
      if (shares[bin] > 1e-13) add(bin, shares[bin] * fish);
    }
    return;
  }
  const AtAge& weight = fleet ? drawn.fates[*fleet][cell.stock][cell.morph].landed_weight
                        : drawn.index_weight[index].empty()
                            ? life.weight
                            : drawn.index_weight[index][cell.stock][cell.morph];
  add(0, fish);
  add(1, fish * (set.kind == Kind::kMeanLength ? drawn.mean_length(fleet, cell, when, age)
                                               : weight[when][age]));
}

// Seasons count by their F. A year with none still has the composition that fishing would meet.
void Likelihood::sample_catch(Part& part, const kernel::Steps<AdScalar>& steps,
                              const kernel::Patch& patch) {
  const kernel::FleetModel& fleet = ad_.model.fleet[part.set.series];
  if (patch.area != fleet.area) return;
  const AdScalar f = ad_.model.seasons == 1 ? 1 : steps.gears(kernel::kGearF)[fleet.gear] + 1e-12;
  for (int a = 0; a < patch.ages; ++a)
    add_fish(part, ad_.model.cells[patch.cell], steps.when(), a,
             f * steps.work(patch, kernel::kPatchMean)[a] *
                 steps.taken(patch, fleet.gear, kernel::kLandedNumbers)[a]);
}

void Likelihood::sample_survey(Part& part, const kernel::Steps<AdScalar>& steps,
                               const kernel::Patch& patch) {
  const IndexSpec& index = *index_of(part);
  const kernel::Cell& cell = ad_.model.cells[patch.cell];
  if (!spec_.follows(index, cell.stock) || (index.area >= 0 && index.area != patch.area)) return;
  for (int a = 0; a < patch.ages; ++a) {
    const AdScalar alive = index.time == 0
                               ? 1
                               : exp(-index.time * (steps.work(patch, kernel::kPatchF)[a] +
                                                    steps.now(cell.mortality)[a]));
    add_fish(
        part, cell, steps.when(), a,
        alive * steps.fish(patch)[a] * ad_.selectivity(index.selectivity, cell, steps.when(), a));
  }
}

void Likelihood::sample_patches(Part& part, const kernel::Steps<AdScalar>& steps) {
  for (const int s : ad_.stocks) {
    for (int p = ad_.model.stock[s].patches.first; p < ad_.model.stock[s].patches.end; ++p) {
      const kernel::Patch& patch = ad_.model.patches[p];
      steps.spread(patch);
      index_of(part) == nullptr ? sample_catch(part, steps, patch)
                                : sample_survey(part, steps, patch);
    }
  }
}

void Likelihood::sample_step(const kernel::Steps<AdScalar>& steps) {
  const int season = steps.when().season;
  for (Part& part : parts_) {
    const IndexSpec* index = part.sums.empty() ? nullptr : index_of(part);
    if (!part.sums.empty() &&
        (index == nullptr || (season >= index->first_season && season <= index->last_season)))
      sample_patches(part, steps);
  }
}

// The rows of a depletion index hold the drawn B0 for an R0 of 1, which gives way to the fit's.
void Likelihood::observe_index(Part& part, int year) {
  const IndexSpec& index = *index_of(part);
  const DrawnModel& drawn = ad_.drawn;
  AdScalar exact =
      ad_.memory().record[ad_.model.index[part.set.series - ad_.model.fleets].series + year];
  if (index.measures == IndexSpec::Measure::kDepletion) {
    AdScalar loaded = 0, fitted = 0;
    for (const int s : ad_.stocks) {
      loaded = loaded + (spec_.follows(index, s) ? drawn.stocks[s].curve.ssb0_per_r0(year) : 0);
      fitted = fitted + (spec_.follows(index, s) ? ad_.ssb0(s, year) : 0);
    }
    exact = exact * loaded / fitted;
  }
  part.logs.emplace_back(
      drawn.draws.value(index.beta) * log(exact) +
          std::log(drawn.draws.path(index.catchability)[year] / part.observed->value),
      index.sd_multiplier * (std::isnan(part.observed->sd) ? *index.log_sd : part.observed->sd));
}

void Likelihood::observe_prior(Part& part, int year) {
  const int s = part.set.stock;
  const StockTarget& prior = spec_.stocks[s].targets[part.set.series];
  if (!prior.years.holds(spec_.time.first_year + year)) return;
  const AdScalar level =
      ad_.memory().scratch[ad_.model.stock[s].annual_totals +
                           (prior.kind == StockTarget::Kind::kMeanBiomass ? kernel::kAnnualBiomass
                                                                          : kernel::kAnnualSsb)];
  part.mean_level = part.mean_level +
                    level / (prior.kind == StockTarget::Kind::kDepletion ? ad_.ssb0(s, year) : 1) /
                        (prior.years.last - prior.years.first + 1);
}

// The likelihood of a sample. A mean is normal. A composition is multinomial, and is measured from
// a perfect fit: n x the sum of observed x log(observed / predicted) over its shares.
void Likelihood::observe_sample(Part& part, int year) {
  if (index_of(part) != nullptr && index_of(part)->first_season == ad_.model.seasons)
    sample_patches(part, ad_.steps({year, 0}));
  if (part.set.bins == 0)
    return add_normal(part, part.sums[1] / part.sums[0] - part.observed->value, part.observed->sd);
  AdScalar total = 0;
  for (const AdScalar& fish : part.sums) total = total + fish;
  const AdScalar inverse = 1 / total;
  for (int bin = 0; bin < part.set.bins; ++bin)
    tape_.add_term(part.sums[bin] * inverse + kLeastShare,
                   {Term::Kind::kShare, part.set.weight * part.composition->sample_size,
                    part.composition->shares[bin], part.number});
}

void Likelihood::close_year(int year, const std::vector<AdScalar>& caught) {
  for (Part& part : parts_) {
    const int series = part.set.series;
    if (part.set.kind == Kind::kPrior) observe_prior(part, year);
    if (!part.sums.empty()) observe_sample(part, year);
    if (part.observed == nullptr) continue;
    if (part.set.kind == Kind::kIndex) observe_index(part, year);
    if (part.set.kind == Kind::kCatch && part.observed->value > 0 && !caught[series].is_constant())
      add_normal(part, log(caught[series]) - std::log(part.observed->value),
                 spec_.fleets[series].catch_log_sd);
  }
}

// An index is lognormal about q x its prediction. log q is the plain mean of log(observed /
// predicted), unless the study states it or its prior.
void Likelihood::finish_index(Part& part) {
  const IndexSpec& index = *index_of(part);
  AdScalar log_q = index.q ? std::log(ad_.drawn.draws.value(*index.q)) : 0;
  for (const auto& [log_ratio, sd] : part.logs)
    log_q = index.q ? log_q : log_q - log_ratio / count_of(part.logs);
  if (index.q_log_sd) {
    const AdScalar centre = std::exchange(log_q, *(part.log_q = tape_.variable(log_q.offset)));
    tape_.add_term(log_q - centre, {Term::Kind::kNormal, std::pow(*index.q_log_sd, -2)});
  }
  for (const auto& [log_ratio, sd] : part.logs) add_normal(part, log_ratio + log_q, sd);
}

void Likelihood::finish() {
  for (Part& part : parts_) {
    if (part.set.kind == Kind::kIndex) finish_index(part);
    if (part.set.kind != Kind::kPrior) continue;
    const StockTarget& prior = spec_.stocks[part.set.stock].targets[part.set.series];
    add_normal(part, log(part.mean_level / ad_.drawn.draws.value(prior.value)), prior.log_sd);
  }
}

void Likelihood::describe(const Objective& objective, Fit& fit) const {
  for (const Part& part : parts_) {
    const DataSet& set = part.set;
    std::vector<double> pooled(set.bins);
    double misfit = 0;
    int terms = 0;
    for (const Term& term : tape_.terms()) {
      if (term.set != part.number) continue;
      misfit += objective.value_of(term);
      if (set.bins > 0) pooled[terms % set.bins] += term.weight * objective.argument_of(term);
      ++terms;
    }
    const int freedom = terms - (set.bins > 0 ? terms / set.bins : 0);
    fit.misfit[part.number] = misfit;
    fit.residual[part.number] =
        freedom > 0 ? std::sqrt(std::max(2 * misfit / set.weight, 0.0) / freedom) : kMissing;
    for (int bin = 0; bin < set.bins; ++bin)
      fit.compositions[set.first_bin + bin] = pooled[bin] / sum(pooled);
    if (part.log_q)
      fit.q[set.series - count_of(spec_.fleets)] = std::exp(objective.value_of(*part.log_q));
  }
}

}  // namespace shoal::sra
