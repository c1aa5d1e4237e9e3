#include "host/conditioning/sra_model.hpp"

#include <algorithm>

#include "host/common/root_search.hpp"
#include "kernels/operating_model/observation.hpp"
#include "kernels/operating_model/population/equilibrium.hpp"

namespace shoal::sra {
namespace {

using kernel::Steps;
using kernel::When;

constexpr double kCatchWeight = 1e4;          // a log SD of 0.01
constexpr double kLeastFirstRecruits = 2e-3;  // over R0

}  // namespace

SraModel::SraModel(const Subject& subject, std::shared_ptr<const Schedule>& schedule)
    : ad_(subject, tape_),
      spec_(ad_.spec),
      model_(ad_.model),
      likelihood_(ad_, tape_),
      typical_m_(std::min(ad_.drawn.adult_mortality(subject.stocks[0], 0), 0.15 * spec_.max_f)),
      equilibrium_f_(model_.fleets),
      log_catchability_(model_.fleets),
      mean_catch_(model_.fleets) {
  make_fleet_parameters();
  add_deviations(0);
  start_at_equilibrium();
  for (int year = 0; year < model_.history_years; ++year) run_year(year);
  likelihood_.finish();
  objective_.emplace(tape_, schedule);
}

AdScalar SraModel::parameter(double guess, std::vector<int>& kind) {
  kind.push_back(count_of(tape_.guesses()));
  return tape_.variable(guess);
}

void SraModel::make_fleet_parameters() {
  const auto mean_of = [&](const Observations& series) {
    double total = 0;
    for (const auto& [year, seen] : series)
      total += spec_.time.history().holds(year) && seen.value > 0 ? seen.value : 0;
    return total / model_.history_years;
  };
  for (int i = 0; i < model_.fleets; ++i) {
    if (!ad_.has_fleet(i)) continue;
    const FleetSpec& fleet = spec_.fleets[i];
    fleets_.push_back(i);
    mean_catch_[i] = mean_of(spec_.data->catches[i]);
    const double caught = ad_.drawn.draws.value(fleet.equilibrium_catch),
                 effort = mean_of(spec_.fishing_of(i));
    equilibrium_f_[i] = caught > 0 ? exp(parameter(std::log(caught), log_equilibrium_fs_))
                                   : ad_.drawn.draws.value(fleet.equilibrium_f);
    if (fleet.on_effort && !fleet.states_f && effort > 0)
      log_catchability_[i] = parameter(std::log(typical_m_ / effort), log_fs_);
  }
}

// For an F of about M. 0 if no catch can set the stock's scale.
double SraModel::guess_r0(int stock) const {
  const StockLife& life = ad_.drawn.stocks[stock];
  double caught = 0;
  for (const int i : fleets_) {
    const double amount =
        std::max(mean_catch_[i], ad_.drawn.draws.value(spec_.fleets[i].equilibrium_catch));
    const bool in_numbers = spec_.fleets[i].catch_kind >= kernel::kLandedNumbers;
    caught += amount * (in_numbers ? mean(life.morphs[0].weight[0]) : 1) *
              life.morphs[0].in_area[spec_.fleets[i].area][0][0];
    if (amount > 0 && spec_.stocks[stock].occurs_in(spec_.fleets[i].area))
      caught = std::max(caught, 0.01 * amount);
  }
  return 2 * caught / typical_m_ / life.curve.ssb_per_recruit();
}

// Leaves the numbers per recruit in the state, and returns each fleet's catch per recruit.
std::vector<AdScalar> SraModel::equilibrium_catches(int stock) {
  const kernel::StockModel& rows = model_.stock[stock];
  const kernel::PerRecruit<AdScalar> equilibrium(model_, ad_.memory(), rows, 0);
  std::vector<AdScalar> caught(model_.fleets);
  equilibrium.find_numbers();
  equilibrium.total_one_year([&](const Steps<AdScalar>& steps) {
    for (int p = rows.patches.first; p < rows.patches.end; ++p) {
      for (const int i : fleets_) {
        if (equilibrium_f_[i].is_constant() || model_.fleet[i].area != model_.patches[p].area)
          continue;
        const AdScalar f =
            steps.memory().scratch[model_.pattern + i * model_.seasons + steps.when().season];
        caught[i] = caught[i] + f * steps.caught(model_.patches[p], model_.fleet[i].gear,
                                                 spec_.fleets[i].catch_kind);
      }
    }
  });
  return caught;
}

// Where the equilibrium dies out there is no objective. These terms turn a search away from that
// edge, at which it would otherwise stall.
void SraModel::keep_from_collapse(const AdScalar& recruits_over_r0) {
  const AdScalar log_share = log(recruits_over_r0);
  tape_.add_term(log_share, {Term::Kind::kNormal, 0});
  if (log_share.is_constant()) return;
  first_recruits_.push_back(recruits_over_r0);
  tape_.add_term(positive_part(std::log(0.1) - log_share), {Term::Kind::kGuide, 30});
  tape_.add_term(positive_part(std::log(kLeastFirstRecruits) - log_share),
                 {Term::Kind::kNormal, 30});
}

// Starts each stock at the equilibrium of its equilibrium Fs. A stock's scale is log R0. But for a
// lone stock with an equilibrium catch it is the log of that catch as predicted, from which R0
// follows: the curved valley of that catch's likelihood is then straight.
void SraModel::start_at_equilibrium() {
  const kernel::Memory<AdScalar> memory = ad_.memory();
  const Draws& draws = ad_.drawn.draws;
  for (const int i : fleets_) {
    for (int season = 0; season < model_.seasons; ++season)
      memory.scratch.set(
          model_.pattern + i * model_.seasons + season,
          equilibrium_f_[i] * (spec_.fleets[i].season_shares[season] * model_.seasons));
  }
  const auto anchor =
      std::ranges::find_if(fleets_, [&](int i) { return !equilibrium_f_[i].is_constant(); });
  std::vector<AdScalar> caught(model_.fleets);
  for (const int s : ad_.stocks) {
    const kernel::StockModel& rows = model_.stock[s];
    const kernel::PerRecruit<AdScalar> equilibrium(model_, memory, rows, 0);
    const std::vector<AdScalar> per_recruit = equilibrium_catches(s);
    ad_.set_r0(s, 1);
    const AdScalar share =
        kernel::recruit_curve(rows, memory, 0).equilibrium(equilibrium.ssb_per_recruit());
    keep_from_collapse(share);
    if (s == ad_.stocks[0] ||
        (anchor != fleets_.end() && s == spec_.stock_of(spec_.fleets[*anchor])))
      first_depletion_ = share * equilibrium.ssb_per_recruit() / ad_.ssb0(s, 0);
    const AdScalar r0 =
        anchor != fleets_.end() && ad_.stocks.size() == 1
            ? exp(tape_.variable(std::log(draws.value(spec_.fleets[*anchor].equilibrium_catch)))) /
                  (share * per_recruit[*anchor])
        : guess_r0(s) > 0 ? exp(parameter(std::log(guess_r0(s)), log_r0s_))
                          : ad_.drawn.stocks[s].curve.r0().value_or(1);
    ad_.set_r0(s, r0);
    const AdScalar recruits = share * r0;
    equilibrium.populate(recruits, recruits * memory.om[rows.recruitment.multiplier.at(0)]);
    for (const int i : fleets_) caught[i] = caught[i] + recruits * per_recruit[i];
  }
  for (const int i : fleets_) {
    if (!equilibrium_f_[i].is_constant())
      tape_.add_term(log(caught[i] / draws.value(spec_.fleets[i].equilibrium_catch)),
                     {Term::Kind::kEquilibriumCatch, kCatchWeight});
  }
}

// Recruitment deviations: recruits are the curve's times exp(d - sigma_r^2 / 2), and d has a normal
// prior with SD sigma_r.
void SraModel::add_deviations(int year) {
  for (const int s : ad_.stocks) {
    const double sd = ad_.drawn.stocks[s].sigma_r;
    if (sd <= 1e-4 || !spec_.deviation_years.holds(spec_.time.first_year + year)) continue;
    const AdScalar deviation = tape_.variable(0);
    tape_.add_term(deviation, {Term::Kind::kNormal, 1 / (sd * sd)});
    const int row = model_.stock[s].recruitment.multiplier.at(year);
    ad_.memory().record.set(
        row, ad_.memory().om[row] *
                 exp(deviations_[s * model_.history_years + year] = deviation - 0.5 * sd * sd));
  }
}

// An F above the cap costs as much as a catch that is missed by as large a share.
AdScalar SraModel::capped(const AdScalar& log_f) {
  tape_.add_term(positive_part(log_f - std::log(spec_.max_f)), {Term::Kind::kNormal, kCatchWeight});
  return exp(log_f);
}

// A fleet's recorded catch in a step, or its effort or F if that is what it records.
double SraModel::catch_in(int fleet, When when) const {
  return spec_.fishing_in(fleet, spec_.fishing_of(fleet).at(spec_.time.first_year + when.year),
                          when.season);
}

// A gear's catch for a unit of its F.
AdScalar SraModel::caught_by(int gear, const Steps<AdScalar>& steps) const {
  AdScalar caught = 0;
  for (int p = 0; p < model_.patches.count; ++p) {
    if (model_.patches[p].area == model_.gear[gear].area)
      caught = caught + steps.caught(model_.patches[p], gear, model_.gear[gear].counts);
  }
  return caught;
}

// Returns each fleet's F. Those of one gear are in the ratio of their catches, so they share one
// parameter, which is the F of the largest.
std::vector<AdScalar> SraModel::set_f(const Steps<AdScalar>& steps) {
  const When when = steps.when();
  std::vector<double> largest(model_.gears);
  double usual = 1e-100;
  for (const int i : fleets_) {
    usual += mean_catch_[i] / model_.seasons;
    if (!spec_.fleets[i].on_effort)
      largest[model_.fleet[i].gear] = std::max(largest[model_.fleet[i].gear], catch_in(i, when));
  }
  std::vector<AdScalar> per_catch(model_.gears), f(model_.fleets);
  for (int g = 0; g < model_.gears; ++g) {
    if (largest[g] > 0)
      per_catch[g] =
          capped(parameter(std::log(typical_m_ * std::min(largest[g] / usual, 2.0)), log_fs_)) /
          largest[g];
  }
  steps.gears(kernel::kGearF).fill(model_.gears, 0);
  for (const int i : fleets_) {
    const double amount = catch_in(i, when);
    if (amount == 0) continue;
    f[i] = !spec_.fleets[i].on_effort
               ? amount * per_catch[model_.fleet[i].gear]
               : capped(log_catchability_[i] +
                        std::log(amount *
                                 ad_.drawn.draws.path(spec_.fleets[i].catchability)[when.year]));
    f_[(i * model_.history_years + when.year) * model_.seasons + when.season] = f[i];
    steps.gears(kernel::kGearF).add(model_.fleet[i].gear, f[i]);
  }
  return f;
}

void SraModel::apply_mortality(const Steps<AdScalar>& steps) const {
  for (const int s : ad_.stocks) {
    const kernel::StockModel& stock = model_.stock[s];
    steps.apply_mortality_to_stock(stock);
    if (!stock.recruits_depend_on_f() || !stock.spawns_in(steps.when().season)) continue;
    steps.recompute_age0_recruits(stock);
    steps.apply_mortality_to_stock(stock);
  }
}

void SraModel::run_step(When when, std::vector<AdScalar>& caught) {
  const Steps<AdScalar> steps = ad_.steps(when);
  kernel::observe_indices(model_, steps.memory(), when.year, when.season);
  const std::vector<AdScalar> f = set_f(steps);
  apply_mortality(steps);
  kernel::observe_within_step(steps);
  likelihood_.sample_step(steps);
  std::vector<bool> is_met(model_.gears);
  for (const int i : fleets_) {
    const int gear = model_.fleet[i].gear;
    if (spec_.fleets[i].on_effort) {
      caught[i] = caught[i] + f[i] * caught_by(gear, steps);
    } else if (!f[i].is_constant() && !is_met[gear]) {
      is_met[gear] = true;
      tape_.add_term(log(f[i] * caught_by(gear, steps) / catch_in(i, when)),
                     {Term::Kind::kCatch, kCatchWeight});
    }
  }
  if (when.season + 1 == model_.seasons) add_deviations(when.year + 1);
  for (const int s : ad_.stocks) steps.finish(model_.stock[s]);
}

void SraModel::run_year(int year) {
  likelihood_.open_year(year);
  for (const int s : ad_.stocks) {
    if (!spec_.stocks[s].targets.empty()) ad_.steps({year, 0}).open_year(model_.stock[s]);
  }
  std::vector<AdScalar> caught(model_.fleets);
  for (int season = 0; season < model_.seasons; ++season) run_step({year, season}, caught);
  kernel::observe_indices(model_, ad_.memory(), year, model_.seasons);
  likelihood_.close_year(year, caught);
}

Vector SraModel::guess(double f_over_m, double first_depletion) {
  Vector theta = Eigen::Map<const Vector>(tape_.guesses().data(), count_of(tape_.guesses()));
  theta(log_fs_).array() += std::log(f_over_m);
  theta(log_r0s_).array() -= 0.5 * std::log(f_over_m);
  if (!log_equilibrium_fs_.empty())
    theta(log_equilibrium_fs_).array() +=
        std::log(typical_m_) - theta(log_equilibrium_fs_).maxCoeff();
  deplete_to(first_depletion, theta, 1e-3);
  return theta;
}

void SraModel::deplete_to(double depletion, Vector& theta, double tolerance) {
  if (log_equilibrium_fs_.empty()) return;
  const double highest = theta(log_equilibrium_fs_).maxCoeff();
  const Vector relative = theta(log_equilibrium_fs_).array() - highest;
  RootSearch search(highest, highest - 15, std::max(highest, std::log(10.0)), tolerance);
  while (search.open()) {
    theta(log_equilibrium_fs_) = relative.array() + search.x();
    objective_->evaluate(theta);
    search.report(std::isnan(first_depletion()) ? 1
                                                : (depletion - first_depletion()) /
                                                      (depletion + std::abs(first_depletion())));
  }
}

std::vector<int> SraModel::domes() const {
  std::vector<int> places;
  std::set<int> tails;
  for (const auto& [place, ogive] : ad_.ogives) {
    if (!ogive.tail.is_constant() && tails.insert(ogive.tail.node).second) places.push_back(place);
  }
  return places;
}

bool SraModel::is_unbounded() const {
  return std::ranges::any_of(first_recruits_, [&](const AdScalar& share) {
    return objective_->value_of(share) < kLeastFirstRecruits;
  });
}

bool SraModel::is_capped() const {
  return std::ranges::any_of(f_, [&](const auto& f) {
    return objective_->value_of(f.second) > spec_.max_f * (1 + 1e-12);
  });
}

void SraModel::describe(Fit& fit) const {
  const auto value = [&](const AdScalar& number) { return objective_->value_of(number); };
  for (const auto& [place, f] : f_) fit.f[place] = value(f);
  for (const auto& [place, ogive] : ad_.ogives)
    fit.set_ogive(place, {value(ogive.low), value(ogive.high), value(ogive.tail)});
  for (const int i : fleets_) {
    fit.equilibrium_f[i] = value(equilibrium_f_[i]);
    if (!log_catchability_[i].is_constant())
      fit.catchability[i] = std::exp(value(log_catchability_[i]));
  }
  for (const int s : ad_.stocks) {
    const AdModel::StockEstimates& own = ad_.estimates[s];
    fit.r0[s] = value(own.r0);
    if (spec_.stocks[s].m_log_sd) fit.m_scale[s] = value(own.m_scale);
    if (own.steepness) fit.steepness[s] = value(*own.steepness);
    std::vector<double> deviations;
    for (const auto& [place, deviation] : deviations_) {
      if (place / model_.history_years == s)
        deviations.push_back((fit.deviations[place] = value(deviation)) - deviation.offset);
    }
    fit.autocorrelation[s] = autocorrelation_of(deviations);
  }
  likelihood_.describe(*objective_, fit);
}

}  // namespace shoal::sra
