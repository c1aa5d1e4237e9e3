#include "host/analysis/retrospective.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/common/parallel.hpp"
#include "host/common/text_table.hpp"
#include "host/conditioning/condition.hpp"
#include "host/sweep/engine.hpp"
#include "host/sweep/monitor.hpp"

namespace shoal {
namespace {

// The model as it stood so many years ago, with nothing of its future.
ModelSpec peeled(ModelSpec spec, int years) {
  spec.time.history_years -= years;
  spec.time.years = spec.time.history_years + 1;
  spec.time.reference_years.reset();
  spec.resampled_biology = spec.resampled_selectivity = std::nullopt;
  const int last = spec.time.history().last;
  const auto cut = [&](YearSpan& span) {
    span = {std::min(span.first, last), std::min(span.last, last)};
  };
  spec.deviation_years = {std::min(spec.deviation_years.first, last + 1),
                          std::min(spec.deviation_years.last, last)};
  for (UnitSpec& unit : spec.units) unit.committed.clear();
  for (IndexSpec& index : spec.indices) index.future.reset();
  for (StockSpec& stock : spec.stocks) {
    for (StockTarget& prior : stock.targets) cut(prior.years);
    if (stock.unfished_years) cut(*stock.unfished_years);
  }
  return spec;
}

// [stock][draw], in the last year of `spec`. Missing for a rejected draw.
using Levels = std::vector<std::vector<Retrospective::Errors>>;

OmRows history_of(const History& history, const std::vector<Fit>& fits, int first_draw) {
  return build_om_rows(
      {history.spec, history.layout, history.seed, 1, {first_draw, count_of(fits)}, fits, false});
}

Levels errors_of(const Study& study, int conditioning, const FitSource& source, int years,
                 int threads, const Monitor& monitor) {
  const OperatingModel& model = study.models[study.conditionings[conditioning].model];
  const ModelSpec spec = peeled(model.spec, years);
  const Layout layout = lay_out(spec, spec.stocks[0].place);
  const History full{model.spec, model.layout, study.seed,
                     study.conditionings[conditioning].signature};
  const History shorter{spec, layout, study.seed,
                        fmt::format("{}\nless {} years", full.signature, years)};
  const int year = spec.time.history_years - 1;
  Levels errors(spec.stocks.size(),
                std::vector<Retrospective::Errors>(study.draws(), {kMissing, kMissing, kMissing}));
  parallel_for(threads, divide_up(study.draws(), kernel::kRowWidth), [&](std::size_t number) {
    monitor.stop_if_asked();
    const DrawSet set{conditioning, static_cast<int>(number)};
    const OmRows all = history_of(full, unpack_fits(model.spec, source(set)), set.first_draw());
    const OmRows part = history_of(
        shorter, condition(shorter, set.first_draw(), draws_in(study, set)), set.first_draw());
    for (int r = 0; r < part.replicates.count; ++r) {
      for (std::size_t s = 0; s < errors.size() && part.status[r] == FitStatus::kKept &&
                              all.status[r] == FitStatus::kKept;
           ++s) {
        const kernel::StockModel &own = layout.model.stock[s], &whole = model.layout.model.stock[s];
        const auto error = [&](int row, int full_row) {
          return part.at(row + year, r) / all.at(full_row + year, r) - 1.0;
        };
        errors[s][set.first_draw() + r] = {error(own.series.ssb, whole.series.ssb),
                                           error(own.f, whole.f),
                                           error(own.series.recruits, whole.series.recruits)};
      }
    }
  });
  return errors;
}

Retrospective::Peel medians_of(const std::vector<Retrospective::Errors>& draws, int last_year) {
  Retrospective::Peel peel{last_year, 0, {}};
  for (std::size_t k = 0; k < peel.errors.size(); ++k) {
    std::vector<double> values(draws.size());
    std::ranges::transform(draws, values.begin(),
                           [&](const Retrospective::Errors& one) { return one[k]; });
    sort_seen(values);
    peel.kept = std::max(peel.kept, count_of(values));
    peel.errors[k] = values.empty() ? kMissing : quantile_of_sorted<double>(values, 0.5);
  }
  return peel;
}

}  // namespace

Retrospective::Errors Retrospective::mohns_rho() const {
  Errors rho{};
  for (const Peel& peel : peels) {
    for (std::size_t k = 0; k < rho.size(); ++k) rho[k] += peel.errors[k] / count_of(peels);
  }
  return rho;
}

void check_retrospective(const Study& study, int years) {
  if (std::ranges::none_of(study.models, [](const OperatingModel& model) {
        return model.spec.method == ModelSpec::Method::kSra;
      }))
    throw InputError("--retrospective refits the data, so it needs conditioning.method = \"sra\".");
  if (years > study.time().history_years - 2)
    throw InputError(
        fmt::format("--retrospective must leave two years of the history. Give {} or less.",
                    study.time().history_years - 2));
}

std::vector<Retrospective> retrospectives(const Study& study, const FitSource& fits, int years,
                                          const RunOptions& options) {
  const Engine engine({"cpu", options.engine.threads});
  Monitor monitor(options);
  monitor.begin("refitting", "histories", count_of(study.conditionings) * years);
  std::vector<Retrospective> all;
  for (int c = 0; c < count_of(study.conditionings); ++c) {
    const OperatingModel& model = study.models[study.conditionings[c].model];
    const std::size_t first = all.size();
    for (int lost = 1; lost <= years; ++lost, monitor.advance(1)) {
      if (model.spec.method != ModelSpec::Method::kSra) continue;
      const Levels errors = errors_of(study, c, fits, lost, engine.threads(), monitor);
      all.resize(first + errors.size());
      for (std::size_t s = 0; s < errors.size(); ++s) {
        all[first + s].name =
            model.name + (errors.size() > 1 ? ", " + model.spec.stocks[s].path : "");
        all[first + s].peels.push_back(medians_of(errors[s], study.time().history().last - lost));
      }
    }
  }
  return all;
}

std::string describe(const std::vector<Retrospective>& retrospectives) {
  const auto row = [](Names cells, const Retrospective::Errors& errors) {
    for (const double error : errors)
      cells.push_back(std::isfinite(error) ? fmt::format("{:+.3f}", error) : "-");
    return cells;
  };
  std::string text =
      "\nRetrospective: each shorter fit's last year over the full fit's value for that year, less "
      "1.\n"
      "Figures are medians over the draws that both kept, and Mohn's rho is their mean.\n";
  for (const Retrospective& one : retrospectives) {
    std::vector<Names> rows{{"  Data to", "Draws", "SSB", "F", "Recruits"}};
    for (const Retrospective::Peel& peel : one.peels)
      rows.push_back(
          row({fmt::format("  {}", peel.last_year), with_commas(peel.kept)}, peel.errors));
    rows.push_back(row({"  Mohn's rho", ""}, one.mohns_rho()));
    text += fmt::format("\n{}\n{}", one.name, line_up(rows));
  }
  return text;
}

}  // namespace shoal
