#include "host/projection/retrospective.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/common/parallel.hpp"

#include "host/conditioning/condition.hpp"
#include "host/operating_model/state/om_rows.hpp"
#include "host/projection/engine.hpp"
#include "host/projection/monitor.hpp"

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

// [stock][quantity][draw]: the three Errors, and then SSB's by year. Missing for a rejected draw.
using Levels = std::vector<std::vector<std::vector<double>>>;
constexpr int kYearly = std::tuple_size_v<Retrospective::Errors>;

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
                std::vector(kYearly + year + 1, std::vector(study.draws(), kMissing)));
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
        const auto set_error = [&](int quantity, int row, int full_row, int y) {
          errors[s][quantity][set.first_draw() + r] =
              part.at(row + y, r) / all.at(full_row + y, r) - 1.0;
        };
        set_error(0, own.series.ssb, whole.series.ssb, year);
        set_error(1, own.f, whole.f, year);
        set_error(2, own.series.recruits, whole.series.recruits, year);
        for (int y = 0; y <= year; ++y) set_error(kYearly + y, own.series.ssb, whole.series.ssb, y);
      }
    }
  });
  return errors;
}

Retrospective::Peel medians_of(std::vector<std::vector<double>> quantities, int last_year) {
  Retrospective::Peel peel{last_year, 0, {}, {}};
  for (int k = 0; k < count_of(quantities); ++k) {
    sort_present(quantities[k]);
    peel.kept = std::max(peel.kept, count_of(quantities[k]));
    (k < kYearly ? peel.errors[k] : peel.ssb_errors.emplace_back()) =
        quantile_of_sorted<double>(quantities[k], 0.5);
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

Names retrospective_names(const std::string& model, const ModelSpec& spec) {
  Names names;
  for (const StockSpec& stock : spec.stocks)
    names.push_back(spec.stocks.size() > 1 ? model + ", " + stock.path : model);
  return names;
}

void check_retrospective(const Study& study, int years) {
  if (std::ranges::none_of(study.models, [](const OperatingModel& model) {
        return model.spec.method == ModelSpec::Method::kSra;
      }))
    throw InputError("--retrospective refits the data, so it needs conditioning.method = \"sra\".");
  if (years < 0 || years > study.time().history_years - 2)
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
        all[first + s].name = retrospective_names(model.name, model.spec)[s];
        all[first + s].peels.push_back(medians_of(errors[s], study.time().history().last - lost));
      }
    }
  }
  return all;
}

}  // namespace shoal
