// Loads the replicates' biology, and runs the kernel on it.
#include "host/operating_model/state/simulator.hpp"

#include "host/operating_model/state/recruitment.hpp"
#include "kernels/cpu/target.hpp"
#include "kernels/operating_model/population/steps.hpp"

namespace shoal {

using kernel::When;

namespace {
int doubles_in_vector() { return std::max(kernel::cpu_targets().front().width / 2, 1); }
}  // namespace

Simulator::Simulator(const Layout& layout, std::vector<DrawnModel> drawn_models)
    : layout_(layout),
      history_(layout.history),
      drawn_(std::move(drawn_models)),
      om_(static_cast<std::size_t>(history_.om_rows) * kernel::kRowWidth),
      scratch_(static_cast<std::size_t>(history_.scratch_rows) * kernel::kRowWidth) {
  // A pause to keep a year's state would change the last bits of an F that is solved for.
  history_.perception.lookback = 0;
  for (int lane = 0; lane < count(); ++lane) load_biology(lane);
  fill_spare_lanes(om_, 0, history_.om_rows);
  for (int s = 0; s < history_.stocks && !spec().stocks[s].pooled; ++s) anchor_curve(s);
}

void Simulator::fill_spare_lanes(kernel::AlignedVector<double>& rows, int first, int end) const {
  for (std::ptrdiff_t row = first; row < end && count() < kernel::kRowWidth; ++row)
    std::fill_n(&rows[row * kernel::kRowWidth + count()], kernel::kRowWidth - count(),
                rows[row * kernel::kRowWidth]);
}

void Simulator::load_vulnerabilities(int lane, const kernel::Patch& patch) {
  const DrawnModel& own = drawn(lane);
  const kernel::Cell& cell = history_.cells[patch.cell];
  const kernel::Span gears = history_.area[patch.area].gears;
  for (int g = gears.first; g < gears.end; ++g) {
    const int i = history_.gear[g].first_fleet;
    const AtAge& selectivity =
        own.selectivity[spec().fleets[i].selectivity][cell.stock][cell.morph];
    const Fate& fate = own.fates[i][cell.stock][cell.morph];
    const auto per_step = [&](const AtAge& share, When when, int a) {
      return negligible_to_zero(selectivity[when][a] * share[when][a]) / history_.seasons;
    };
    const auto load = [&](kernel::CatchKind kind, const auto& value) {
      om(lane).fill(history_.vulnerabilities[history_.vulnerability_of(patch, g)].taken[kind],
                    patch.ages, own.draws.time, value);
    };
    const auto landed = [&](When when, int a) {
      return per_step(fate.landed, when, a) * fate.landed_weight[when][a];
    };
    load(kernel::kDeadNumbers, [&](When when, int a) { return per_step(fate.killed, when, a); });
    load(kernel::kLandedWeight, landed);
    if (!history_.gear[g].discards) continue;
    load(kernel::kLandedNumbers, [&](When when, int a) { return per_step(fate.landed, when, a); });
    load(kernel::kDeadWeight, [&](When when, int a) {
      return landed(when, a) + (per_step(fate.killed, when, a) - per_step(fate.landed, when, a)) *
                                   fate.discard_weight[when][a];
    });
  }
}

void Simulator::load_biology(int lane) {
  const Lane rows = om(lane);
  const DrawnModel& own = drawn(lane);
  const Timeline& time = own.draws.time;
  rows[history_.max_f] = spec().max_f;
  rows[layout_.ones] = 1;
  if (spec().stocks[0].pooled) {
    const Yearly loss = own.draws.path(spec().stocks[0].pooled_loss);
    return rows.fill(history_.cells[0].mortality, 1, time,
                     [&](When when, int /*row*/) { return loss[when.year]; });
  }
  const auto life_of = [&](const kernel::Cell& cell) -> const MorphLife& {
    return own.stocks[cell.stock].morphs[cell.morph];
  };
  for (const kernel::Cell& cell : layout_.lists->cells) {
    const MorphLife& life = life_of(cell);
    rows.fill(cell.mortality, life.mortality, time);
    rows.fill(cell.weight, life.weight, time);
    rows.fill(cell.fecundity, life.fecundity, time);
    rows.fill(cell.recruit_share, 1, time, [&](When when, int /*row*/) {
      return life.recruit_share[when][0] *
             (spec().stocks[cell.stock].areas_keep_fish ? life.in_area[cell.area][when][0] : 1);
    });
  }
  for (const kernel::Patch& patch : layout_.lists->patches) {
    if (patch.is_share)
      rows.fill(patch.share, life_of(history_.cells[patch.cell]).in_area[patch.area], time);
    load_vulnerabilities(lane, patch);
  }
  for (const kernel::Route& route : layout_.lists->routes) {
    const kernel::Cell& from = history_.cells[route.from];
    rows.fill(route.rate, life_of(from).movement.at({from.area, history_.cells[route.to].area}),
              time);
  }
}

// Where biology varies, the unfished state is the mean of the first years, as many as the age at
// 50% maturity, unless the study names them.
YearSpan Simulator::unfished_years(int lane, int stock) const {
  const StockSpec& given = spec().stocks[stock];
  const Timeline& time = spec().time;
  if (given.unfished_years)
    return {given.unfished_years->first - time.first_year,
            given.unfished_years->last - time.first_year};
  if (layout_.yearly_biology[stock].empty()) return {0, 0};
  const std::span<const double> maturity = drawn(lane).stocks[stock].morphs[0].maturity[0];
  const auto mature_at = static_cast<int>(std::find_if(maturity.begin(), maturity.end() - 1,
                                                       [](double share) { return share >= 0.5; }) -
                                          maturity.begin());
  return {0, std::clamp((given.first_age + mature_at) / (given.ages_yearly ? 1 : time.seasons), 1,
                        time.history_years) -
                 1};
}

void Simulator::anchor_curve(int stock) {
  const StockSpec& given = spec().stocks[stock];
  const int first = unfished_years(0, stock).first;
  std::vector<int> years(count());
  for (int lane = 0; lane < count(); ++lane) {
    years[lane] = unfished_years(lane, stock).last - first + 1;
    load_pattern(lane,
                 FishingPattern(static_cast<std::size_t>(history_.fleets) * history_.seasons));
  }
  std::vector<std::vector<double>> by_year(count());
  for (int y = 0; y < *std::max_element(years.begin(), years.end()); ++y) {
    find_per_recruit(stock, first + y);
    for (int lane = 0; lane < count(); ++lane) {
      if (y < years[lane]) by_year[lane].push_back(ssb_per_recruit(lane, stock));
    }
  }
  for (int lane = 0; lane < count(); ++lane) {
    const std::vector<double>& own = by_year[lane];
    const bool constant = std::equal(own.begin() + 1, own.end(), own.begin());
    drawn_[lane].stocks[stock].curve.anchor(given, drawn(lane).draws,
                                            constant ? own[0] : mean(own));
  }
}

void Simulator::load_recruitment(int lane, const Fit& fit, int future_years) {
  constexpr double kLeastNumbers = 1e-12;  // as a share of R0
  const Lane rows = om(lane);
  const DrawnModel& own = drawn(lane);
  for (int s = 0; s < history_.stocks; ++s) {
    const kernel::StockRecruit& recruitment = history_.stock[s].recruitment;
    const std::vector<double> multipliers = recruit_multipliers(own, s, fit, future_years);
    for (int y = 0; y < count_of(multipliers); ++y)
      rows[recruitment.multiplier.at(y)] = multipliers[y];
    if (spec().stocks[s].pooled) {
      const Yearly biomass = own.draws.path(spec().stocks[s].pooled_recruitment);
      return rows.fill(recruitment.rows, 1, own.draws.time,
                       [&](When when, int /*row*/) { return biomass[when.year]; });
    }
    std::array<double, kernel::kCurveRows> curve{};
    rows.fill(recruitment.rows, kernel::kCurveRows, own.draws.time, [&](When when, int row) {
      if (row == 0) curve = own.stocks[s].curve.rows(when.year, fit.r0[s]);
      return curve[row];
    });
    rows[history_.stock[s].least_numbers] = kLeastNumbers * fit.r0[s];
    if (recruitment.stated != kernel::kNoRow) load_stated_recruits(lane, s);
  }
}

void Simulator::load_pattern(int lane, const FishingPattern& pattern, double multiple) {
  for (int i = 0; i < count_of(pattern); ++i)
    scratch(lane)[history_.pattern + i] = multiple * pattern[i];
}

void Simulator::find_per_recruit(int stock, int year) {
  kernel::cpu_targets().front().per_recruit(history_, om_.data(), scratch_.data(), count(), stock,
                                            year);
}

double Simulator::ssb_per_recruit(int lane, int stock) {
  return annual_totals(lane, stock, kernel::kAnnualSpawning) /
         (history_.stock[stock].ages_yearly ? 1 : history_.seasons);
}

double Simulator::equilibrium_recruits(int lane, int stock, int year, double ssb_per_recruit) {
  const kernel::StockRecruit& kind = history_.stock[stock].recruitment;
  return kernel::RecruitCurve<double>{kind, om(lane).rows().view().from(kind.rows.at(year))}
      .equilibrium(std::max(ssb_per_recruit, 1e-100));
}

bool Simulator::is_run(int lane) const {
  const int width = doubles_in_vector();
  return (wanted_.to_ulong() >> (lane - lane % width)) % (1UL << width) != 0;
}

void Simulator::run_lanes(const kernel::Model& model, kernel::Years years,
                          kernel::Command command) {
  fill_spare_lanes(scratch_, 0, model.state_rows);
  for (int lane = 0, width = doubles_in_vector(); lane < count(); lane += width) {
    if (is_run(lane))
      kernel::cpu_targets().front().repeat_history(model, &om_[lane], &scratch_[lane], width, years,
                                                   command);
  }
}

// It pauses to keep the state of each year from which a first decision's forecast may start.
void Simulator::run_years(int first, int end) {
  const kernel::Perception& kept = history_.perception;
  const int past = history_.history_years, state_rows = history_.state_rows;
  for (int year = std::max(first, past - kept.lookback); year < std::min(end, past);
       first = year++) {
    run_lanes(history_, {first, year - 1}, kernel::Command::kRepeatHistory);
    for (int lane = 0; lane < count(); ++lane)
      om(lane)
          .rows()
          .from(kept.past_starts + (past - year - 1) * state_rows)
          .copy(scratch(lane).rows().view(), state_rows);
  }
  run_lanes(history_, {first, end - 1}, kernel::Command::kRepeatHistory);
}

void Simulator::run_closure() {
  kernel::Model model = history_;
  model.indices = 0;
  model.keeps_f_ratio = layout_.model.keeps_f_ratio;
  for (int g = 0; g < model.gears; ++g) model.gear[g].counts = layout_.model.gear[g].counts;
  kernel::AlignedVector<double> before = om_;
  for (int lane = 0; lane < count(); ++lane) {
    scratch(lane).rows().copy(om(lane).rows().view().from(model.start), model.state_rows);
    for (int u = 0; u < model.units; ++u)
      om(lane).fill(model.unit[u].available + model.first_decision,
                    model.years - model.first_decision, 0);
  }
  fill_spare_lanes(om_, 0, model.om_rows);
  run_lanes(model, {model.history_years, model.years - 1}, kernel::Command::kTakeTac);
  om_.swap(before);
  for (int lane = 0; lane < count(); ++lane) {
    const Lane closed(&before[lane], model.om_rows);
    for (int s = 0; s < model.stocks; ++s)
      om(lane)
          .rows()
          .from(layout_.reference[s].ssb_if_closed)
          .copy(closed.rows().view().from(model.stock[s].series.ssb), model.years);
  }
}

void Simulator::run(int end) {
  for (int lane = 0; lane < count(); ++lane) {
    if (is_run(lane)) om(lane).fill(history_.events, kernel::kEventCount, 0);
  }
  if (count() % 8 != 0) fill_spare_lanes(om_, 0, history_.om_rows);
  run_years(start_year(), end);
}

void Simulator::run_history() {
  const int end = history_.history_years;
  if (!spec().keeps_numbers) return run(end);
  run(std::min(start_year() + 1, end));
  for (int year = start_year() + 1; year <= end; ++year) {
    for (int s = 0; s < history_.stocks; ++s) {
      if (!spec().stocks[s].numbers->table->has_year(spec().time.first_year + year)) continue;
      for (int lane = 0; lane < count(); ++lane) load_numbers(lane, s, year);
    }
    if (year < end) run_years(year, year + 1);
  }
}

}  // namespace shoal
