#include "host/operating_model/state/controls.hpp"

#include <fmt/format.h>

#include <numbers>

#include "host/operating_model/spec/length_classes.hpp"
#include "host/operating_model/state/management.hpp"

namespace shoal {
namespace {

using kernel::When;

void load_vulnerability_parts(Lane rows, const kernel::Model& model, const DrawnModel& drawn,
                              const kernel::Patch& patch, int gear) {
  const kernel::VulnerabilityParts& parts =
      model.vulnerability_parts[model.vulnerability_of(patch, gear)];
  const kernel::Cell& cell = model.cells[patch.cell];
  const int fleet = model.gear[gear].first_fleet;
  const Fate& fate = drawn.fates[fleet][cell.stock][cell.morph];
  const AtAge& selectivity =
      drawn.selectivity[drawn.spec.fleets[fleet].selectivity][cell.stock][cell.morph];
  const MorphLife& life = drawn.stocks[cell.stock].morphs[cell.morph];
  const StockSpec& stock = drawn.spec.stocks[cell.stock];
  const Timeline& time = drawn.draws.time;
  rows.fill(parts.selectivity, patch.ages, time,
            [&](When when, int a) { return selectivity[when][a] / time.seasons; });
  rows.fill(parts.landed_weight, fate.parts.landed_weight, time);
  rows.fill(parts.discard_weight, fate.parts.discard_weight, time);
  rows.fill(model.fleet_controls[fleet].discarding, fate.parts.discarding, time);
  const auto linf = [&](When when) {
    return stock.growth ? drawn.stocks[cell.stock].longest(when.year) : 1;
  };
  rows.fill(
      parts.retention, 2 * patch.ages + kernel::kRetentionRows, time, [&](When when, int row) {
        if (row < 2 * patch.ages)
          return (row < patch.ages ? fate.parts.fish_kept
                                   : fate.parts.weight_kept)[when][row % patch.ages];
        const std::optional<Sorting> sorting = drawn.sorting(fleet, cell.stock, cell.morph, when);
        const Ogive<double> usual =
            sorting ? sorting->as_dome() : Ogive<double>{-linf(when), -linf(when), 1};
        return std::array{usual.low, usual.high, usual.tail}[row - 2 * patch.ages];
      });
  const LengthSpread weight = drawn.weight_spread(drawn.spec.fleets[fleet], cell.stock, cell.morph);
  rows.fill(parts.length, patch.ages + kernel::kSizeRows, time, [&](When when, int row) {
    if (row < patch.ages) return stock.growth ? life.length[when][row] : 1;
    return std::array{linf(when), stock.length_cv, weight.mean, weight.sd}[row - patch.ages];
  });
}

void load_length_shares(Lane rows, const kernel::Model& model, const DrawnModel& drawn,
                        const LengthSampleSpec& given, const kernel::LengthPart& part) {
  const LengthClasses classes = length_classes(drawn.spec, given);
  const kernel::Patch& patch = model.patches[part.patch];
  const kernel::Cell& cell = model.cells[patch.cell];
  const std::optional<int> fleet = given.fleet < 0 ? std::nullopt : std::optional(given.fleet);
  const int selectivity = fleet ? -1 : drawn.spec.indices[given.index].selectivity;
  std::vector<double> edges(classes.count);
  for (int edge = 0; edge < classes.count; ++edge) edges[edge] = classes.lower(edge);
  std::vector<std::vector<double>> by_age(patch.ages);
  rows.fill(
      part.shares, (classes.count + 1) * patch.ages, drawn.draws.time, [&](When when, int row) {
        const int own = row / patch.ages, a = row % patch.ages;
        if (own == 0) by_age[a] = drawn.length_shares(fleet, cell, when, a, edges);
        return negligible_to_zero(
            by_age[a][own] *
            (selectivity < 0 ? 1
                             : drawn.selectivity[selectivity][cell.stock][cell.morph][when][a]));
      });
}

void load_length_uniforms(Lane rows, const DrawnModel& drawn, const LengthSampleSpec& given,
                          const kernel::LengthSample& sample) {
  const Timeline& time = drawn.spec.time;
  const std::optional<IndexFuture> schedule =
      given.fleet < 0 ? drawn.spec.indices[given.index].future : std::nullopt;
  const std::uint64_t stream = hash_of(given.owner + " lengths sampled");
  for (int y = time.history_years; y < time.years; ++y) {
    for (int draw = 0; draw < sample.draws; ++draw)
      rows[sample.uniforms + (y - time.history_years) * sample.draws + draw] =
          !schedule || schedule->falls_in(time.first_year + y)
              ? drawn.draws.uniform(stream + draw, y)
              : kMissing;
  }
}

}  // namespace

void load_controls(Lane rows, const Layout& layout, const DrawnModel& drawn, const Fit& fit,
                   Names& warnings) {
  const kernel::Model& model = layout.model;
  const ModelSpec& spec = drawn.spec;
  if (!spec.needs.has_controls()) return;
  double last_f = 0;
  for (int i = 0; i < model.fleets; ++i) {
    const Yearly drift = drawn.draws.path(spec.fleets[i].catchability);
    rows.fill(model.fleet_controls[i].catchability, 1, spec.time, [&](When when, int /*row*/) {
      return drift[when.year] / drift[model.history_years - 1];
    });
    for (int season = 1; season <= model.seasons; ++season)
      last_f += std::fmax(fit.f[(i + 1) * model.history_years * model.seasons - season], 0);
  }
  if (last_f == 0)
    add_once(warnings,
             "The model has no F in the last historical year, so an effort of 1 is that of the "
             "last year fished, or else the harvest rate of the last catch");
  for (int u = 0; u < model.units; ++u) {
    for (int kind = 0; kind < kernel::kControlErrors; ++kind)
      load_error(rows, model.unit[u].control_errors[kind], drawn, spec.control_errors[kind],
                 fmt::format("control {} {}", kind, spec.units[u].name));
  }
  for (int p = 0; p < model.patches.count && spec.needs.changes_gear(); ++p) {
    const kernel::Span gears = model.area[model.patches[p].area].gears;
    for (int g = gears.first; g < gears.end; ++g)
      load_vulnerability_parts(rows, model, drawn, model.patches[p], g);
  }
}

void load_length_samples(Lane rows, const Layout& layout, const DrawnModel& drawn) {
  const kernel::Model& model = layout.model;
  for (int i = 0; i < model.length_samples.count; ++i) {
    const LengthSampleSpec& given = drawn.spec.length_samples[i];
    const kernel::LengthSample& sample = model.length_samples[i];
    const LengthClasses classes = length_classes(drawn.spec, given);
    for (int own = 1; own < sample.classes; ++own)
      rows[sample.lengths + own] = classes.middle(own - 1);
    for (int p = sample.parts.first; p < sample.parts.end; ++p)
      load_length_shares(rows, model, drawn, given, model.length_parts[p]);
    load_length_uniforms(rows, drawn, given, sample);
  }
}

}  // namespace shoal
