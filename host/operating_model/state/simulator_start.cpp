// Loads the state with which the model begins: given numbers, or an equilibrium.
#include "host/operating_model/state/simulator.hpp"
#include "kernels/operating_model/population/equilibrium.hpp"
#include "kernels/operating_model/population/pooled.hpp"
#include "kernels/operating_model/population/steps.hpp"

namespace shoal {

// A table with no column for sex, settlement or area has the fish of them all, which are shared out
// as recruits are.
double Simulator::given_numbers(int lane, const kernel::Cell& cell, int year, int age) const {
  const DrawnModel& own = drawn(lane);
  const StockSpec& stock = spec().stocks[cell.stock];
  const auto where = [&](const kernel::Cell& one) {
    const Morph morph = own.stocks[cell.stock].morphs[one.morph].morph;
    const Curve& curve = stock.numbers->of_sex(morph.sex);
    return curve.table->at({own.draws.draw, spec().time.first_year + year, 0, morph.sex,
                            morph.settlement, std::max(one.area, 0)});
  };
  const auto share = [&](const kernel::Cell& one) {
    return om_[static_cast<std::size_t>(one.recruit_share.at(year)) * kernel::kRowWidth + lane];
  };
  const auto is_there = [&](const kernel::Cell& one) { return age > 0 || one.settles <= 0; };
  if (!is_there(cell)) return 0;
  const Curve& curve = stock.numbers->of_sex(cell.sex);
  double numbers = where(cell)[age], sharing = 0;
  int sharers = 0;
  const kernel::Span cells = history_.stock[cell.stock].cells;
  for (int c = cells.first; c < cells.end; ++c) {
    const kernel::Cell& other = history_.cells[c];
    if (where(other) != where(cell) || !is_there(other) ||
        (stock.numbers->male && other.sex != cell.sex))
      continue;
    sharing += share(other);
    ++sharers;
  }
  if (cell.area == kernel::kNone) {  // a cell that is spread has the fish of every area
    numbers = 0;
    const Morph morph = own.stocks[cell.stock].morphs[cell.morph].morph;
    for (const int area : curve.table->levels[AgeTable::kArea])
      numbers += curve.table->at({own.draws.draw, spec().time.first_year + year, 0, morph.sex,
                                  morph.settlement, area})[age];
  }
  const double scale =
      curve.level.varies() ? own.draws.path(curve.level)[year] : own.draws.value(curve.level);
  return scale * numbers * (sharing > 0 ? share(cell) / sharing : 1.0 / sharers) *
         (age == 0 ? own.named_multiplier(cell.stock, year) : 1);
}

void Simulator::load_numbers(int lane, int stock, int year) {
  const kernel::StockModel& rows = history_.stock[stock];
  for (int c = rows.cells.first; c < rows.cells.end; ++c) {
    for (int a = 0; a < rows.ages; ++a)
      scratch(lane)[history_.cells[c].numbers + a] =
          std::max(given_numbers(lane, history_.cells[c], year, a), om(lane)[rows.least_numbers]);
  }
}

// Given numbers speak for the recruits that have not yet settled, too.
void Simulator::load_stated_recruits(int lane, int stock) {
  const StockSpec& given = spec().stocks[stock];
  const kernel::StockModel& rows = history_.stock[stock];
  const Timeline& time = drawn(lane).draws.time;
  for (int y = 0; y <= time.years; ++y) {
    double& stated = om(lane)[rows.recruitment.stated + y] = kMissing;
    if (given.recruitment.recruits) {
      stated = given.recruitment.recruits->at(drawn(lane).draws.draw, time.first_year + y) *
               drawn(lane).named_multiplier(stock, y) / (given.ages_yearly ? 1 : time.seasons);
    }
    const bool has_numbers =
        given.numbers &&
        (y == start_year() || (spec().keeps_numbers && y <= time.history_years &&
                               given.numbers->table->has_year(time.first_year + y)));
    if (!has_numbers || !std::isnan(stated)) continue;
    double settled = 0, shares = 0;
    for (int c = rows.cells.first; c < rows.cells.end; ++c) {
      const kernel::Cell& cell = history_.cells[c];
      settled += given_numbers(lane, cell, y, 0);
      shares += cell.settles <= 0 ? om(lane)[cell.recruit_share.at(y)] : 0;
    }
    if (shares > 0) stated = settled / shares;
  }
}

void Simulator::load_equilibrium(int stock, std::span<const Fit> fits,
                                 std::vector<int>& unsustained) {
  const kernel::StockModel& rows = history_.stock[stock];
  const int year = start_year();
  find_per_recruit(stock, year);
  for (int lane = 0; lane < count(); ++lane) {
    const double recruits =
        std::max(equilibrium_recruits(lane, stock, year, ssb_per_recruit(lane, stock)), 0.0);
    if (recruits == 0 && sum(fits[lane].equilibrium_f) > 0) unsustained.push_back(lane);
    // Given numbers take no random deviation, so neither does their unfished twin.
    double first =
        recruits * (spec().stocks[stock].numbers && !spec().states_recruits(spec().stocks[stock])
                        ? drawn(lane).named_multiplier(stock, year)
                        : om(lane)[rows.recruitment.multiplier.at(year)]);
    if (rows.recruitment.stated != kernel::kNoRow &&
        !std::isnan(om(lane)[rows.recruitment.stated + year]))
      first = om(lane)[rows.recruitment.stated + year];
    kernel::PerRecruit<double>(history_, memory(lane), rows, year).populate(recruits, first);
  }
}

std::vector<int> Simulator::load_start(std::span<const Fit> fits) {
  std::vector<int> unsustained;
  const int year = start_year();
  for (int lane = 0; lane < count(); ++lane) {
    FishingPattern pattern;
    for (int i = 0; i < history_.fleets; ++i) {
      for (const double share : spec().fleets[i].season_shares)
        pattern.push_back(fits[lane].equilibrium_f[i] * share * history_.seasons);
    }
    load_pattern(lane, pattern);
  }
  for (int s = 0; s < history_.stocks; ++s) {
    const StockSpec& given = spec().stocks[s];
    const kernel::StockModel& rows = history_.stock[s];
    if (!given.pooled && !given.numbers) load_equilibrium(s, fits, unsustained);
    for (int lane = 0; lane < count() && given.pooled; ++lane) {
      scratch(lane)[kernel::kPooledBiomass] = drawn(lane).draws.value(given.pooled_biomass);
      scratch(lane)[kernel::kPooledRecruitment] =
          om(lane)[rows.recruitment.rows.at(year) + kernel::kAlpha];
    }
    for (int lane = 0; lane < count() && given.numbers; ++lane) {
      load_numbers(lane, s, year);
      kernel::start_recruit_queue(
          rows, memory(lane), year,
          kernel::Steps<double>(history_, memory(lane), {year, 0}).unfished_spawners(rows));
    }
  }
  return unsustained;
}

void Simulator::load_unfished_start(std::span<const Fit> fits) {
  std::vector<int> unsustained;
  for (int lane = 0; lane < count(); ++lane)
    load_pattern(lane,
                 FishingPattern(static_cast<std::size_t>(history_.fleets) * history_.seasons));
  for (int s = 0; s < history_.stocks; ++s) load_equilibrium(s, fits, unsustained);
}

}  // namespace shoal
