#include "host/operating_model/state/om_rows.hpp"

#include <algorithm>

#include "host/operating_model/state/age_samples.hpp"
#include "host/operating_model/state/controls.hpp"
#include "host/operating_model/state/indices.hpp"
#include "host/operating_model/state/management.hpp"
#include "host/operating_model/state/warnings.hpp"
#include "kernels/batch.hpp"
#include "kernels/operating_model/population/steps.hpp"

namespace shoal {
namespace {

using kernel::kRowWidth;

// Fills the rows of up to kRowWidth kept replicates.
class RowFiller {
 public:
  RowFiller(const Layout& layout, std::vector<DrawnModel> drawn_models, std::vector<Fit> fits)
      : simulator_(layout, std::move(drawn_models)),
        spec_(simulator_.spec()),
        layout_(layout),
        model_(layout.model),
        fits_(std::move(fits)),
        findings_(fits_.size(), Findings(spec_)) {
    for (int lane = 0; lane < simulator_.count(); ++lane) {
      simulator_.load_recruitment(lane, fits_[lane], spec_.time.future_years() + 1);
      load_index_weights(simulator_.om(lane), layout_, simulator_.drawn(lane), fits_[lane]);
    }
    for (int i = 0; i < model_.fleets; ++i) simulator_.history().fleet[i].history_is_f = true;
    if (!pooled()) run_unfished();
    run_history();
    ObservedData observed = ObservedData::real(layout_, simulator_.all_drawn());
    for (int lane = 0; lane < simulator_.count(); ++lane) finish(lane, observed);
    if (pooled()) return;
    if (spec_.needs.ssb_if_closed) simulator_.run_closure();
    load_reference_points(simulator_, fits_, findings_);
    for (int lane = 0; lane < simulator_.count(); ++lane) find_status(lane);
  }

  Lane rows(int lane) { return simulator_.om(lane); }
  const Findings& findings(int lane) const { return findings_[lane]; }

 private:
  bool pooled() const { return spec_.stocks[0].pooled; }

  // Dynamic B0 is the same replicate without fishing. The prescribed F is still all zeros, and
  // stated recruits give way to the deviations that they implied.
  void run_unfished() {
    const kernel::Model usual = simulator_.history();
    simulator_.history().indices = 0;
    for (int s = 0; s < model_.stocks; ++s)
      simulator_.history().stock[s].recruitment.stated = kernel::kNoRow;
    for (int lane = 0; lane < simulator_.count() && spec_.needs.spr; ++lane) {
      for (int s = 0; s < model_.stocks; ++s)
        rows(lane).fill(model_.stock[s].unfished_spr, model_.years, 1);
    }
    simulator_.load_unfished_start(fits_);
    simulator_.run(model_.years);
    simulator_.history() = usual;
    for (int lane = 0; lane < simulator_.count(); ++lane) {
      for (int s = 0; s < model_.stocks; ++s) {
        for (int y = 0; y < model_.years; ++y)
          rows(lane)[layout_.reference[s].dynamic_ssb0 + y] =
              y < simulator_.start_year() ? kMissing : rows(lane)[model_.stock[s].series.ssb + y];
        for (int y = 0; y < model_.years && spec_.needs.spr; ++y)
          rows(lane)[model_.stock[s].unfished_spr + y] = rows(lane)[model_.stock[s].spr + y];
      }
    }
  }

  void run_history() {
    const int steps = model_.history_years * model_.seasons;
    for (int lane = 0; lane < simulator_.count(); ++lane) {
      const Lane own = rows(lane);
      own.fill(0, model_.series_rows, kMissing);
      for (int i = 0; i < model_.indices; ++i)
        own.fill(model_.index[i].series, model_.years, kMissing);
      for (int i = 0; i < model_.fleets; ++i) {
        own.fill(model_.fleet[i].caught, model_.years, kMissing);
        for (int step = 0; step < steps; ++step) {
          own[model_.fleet[i].history + step] =
              pooled() ? spec_.data->catches[i].at(spec_.time.first_year + step).value
                       : fits_[lane].f[i * steps + step];
        }
      }
    }
    simulator_.history().perception.lookback = model_.perception.lookback;
    simulator_.load_start(fits_);
    simulator_.run_history();
  }

  // Completes the real observations with what the model adds to them, and writes them.
  void observe(int lane, ObservedData& observed) {
    const Lane own = rows(lane);
    const DrawnModel& drawn = simulator_.drawn(lane);
    Findings& found = findings_[lane];
    for (int i = 0; i < model_.indices; ++i)
      found.q[i] = load_index_series(own, layout_, drawn, i,
                                     observed.of(model_.index[i].series, lane), found.warnings);
    load_catches(own, layout_, drawn, observed, lane);
    for (const ObservedSeries& series : observed.series()) {
      for (int y = 0; y < model_.years && series.kind == ObservedSeries::Kind::kEnvironment; ++y) {
        observed.of(series.row, lane)[y] = drawn.environment[series.owner].observed(y);
        own[layout_.true_environment[series.owner] + y] = drawn.environment[series.owner].value(y);
      }
    }
    observed.write(lane, own);
  }

  void finish(int lane, ObservedData& observed) {
    const Lane own = rows(lane);
    const DrawnModel& drawn = simulator_.drawn(lane);
    Findings& found = findings_[lane];
    for (int row = 0; row < model_.state_rows; ++row)
      own[model_.start + row] = simulator_.scratch(lane)[row];
    for (int y = 0; y < model_.years; ++y) own[layout_.year + y] = spec_.time.first_year + y;
    own.fill(model_.decision, model_.history_years, 0);
    observe(lane, observed);
    add_warnings(drawn, fits_[lane], found.warnings);
    load_management_errors(own, model_, drawn);
    if (pooled()) return;
    load_allocation(own, layout_, drawn, fits_[lane]);
    load_controls(own, layout_, drawn, fits_[lane], found.warnings);
    load_length_samples(own, layout_, drawn);
    load_age_samples(own, layout_, drawn, found.warnings);
    for (int s = 0; s < model_.stocks; ++s)
      own[model_.stock[s].adult_m] = found.adult_m[s] =
          drawn.adult_mortality(s, model_.history_years - 1);
  }

  // In the last historical year, or of the given numbers if no history was modelled.
  void find_status(int lane) {
    const Lane own = rows(lane);
    const int last = model_.history_years - 1;
    const kernel::Steps<double> start(
        model_, {own.rows().view(), own.rows(), own.rows().from(model_.start)}, {last + 1, 0});
    for (int s = 0; s < model_.stocks; ++s) {
      const double ssb = simulator_.start_year() > last ? start.unfished_spawners(model_.stock[s])
                                                        : own[model_.stock[s].series.ssb + last];
      findings_[lane].depletion[s] = ssb / own[layout_.reference[s].ssb0 + last];
      findings_[lane].status[s] =
          ssb / own[layout_.reference[s].points.at(FPoint::kMsy).ssb + last];
    }
  }

  Simulator simulator_;
  const ModelSpec& spec_;
  const Layout& layout_;
  const kernel::Model& model_;
  std::vector<Fit> fits_;
  std::vector<Findings> findings_;
};

// Spare and rejected lanes repeat a kept one, so that they compute nothing slow or strange.
void add_rows(RowFiller* filler, const std::vector<int>& kept, const OmRequest& request,
              OmRows& om) {
  const kernel::Model& model = request.layout.model;
  const std::size_t first = om.singles.size(),
                    size = static_cast<std::size_t>(model.om_rows) * kRowWidth;
  om.singles.resize(first + size);
  if (request.in_double) om.doubles.resize(first + size);
  if (filler == nullptr) return;
  std::array<std::size_t, kRowWidth> source{};
  for (std::size_t i = 0; i < kept.size(); ++i) source[kept[i]] = i;
  const double* values = &filler->rows(0)[0];
  for (std::size_t row = 0; row < size; row += kRowWidth) {
    for (int lane = 0; lane < kRowWidth; ++lane) {
      const double value = values[row + source[lane]];
      om.singles[first + row + lane] = std::abs(value) < 1e-36 ? 0 : static_cast<float>(value);
      if (request.in_double) om.doubles[first + row + lane] = value;
    }
  }
  for (const int lane : kept) {
    const std::size_t at = first + static_cast<std::size_t>(model.kept) * kRowWidth + lane;
    om.singles[at] = 1;
    if (request.in_double) om.doubles[at] = 1;
  }
}

void add_fits(const OmRequest& request, int first, OmRows& om) {
  const ModelSpec& spec = request.spec;
  const int count = std::min(kRowWidth, request.replicates.count - first);
  const auto draws = [&](int lane) {
    const int replicate = request.replicates.first + first + lane;
    return Draws{request.seed, replicate / request.futures_per_draw, replicate, spec.time};
  };
  const auto fit = [&](int lane) -> const Fit& {
    return request.fits[draws(lane).draw - request.replicates.first / request.futures_per_draw];
  };
  std::vector<int> kept;
  std::vector<DrawnModel> drawn_models;
  std::vector<Fit> fits;
  drawn_models.reserve(count);
  for (int lane = 0; lane < count; ++lane) {
    if (!fit(lane).kept()) continue;
    kept.push_back(lane);
    fits.emplace_back(fit(lane)).apply_to(drawn_models.emplace_back(spec, draws(lane)));
  }
  std::optional<RowFiller> filler;
  if (!kept.empty()) filler.emplace(request.layout, std::move(drawn_models), std::move(fits));
  add_rows(filler ? &*filler : nullptr, kept, request, om);
  const Findings nothing(spec);
  for (int lane = 0, next = 0; lane < count; ++lane) {
    const Findings& found = fit(lane).kept() ? filler->findings(next++) : nothing;
    om.status.push_back(fit(lane).status);
    for (const std::string& warning : found.warnings) ++om.warnings[warning];
    add_parameters(spec, draws(lane), om.parameters);
    add_derived_quantities(spec, fit(lane), found, om.derived_quantities);
  }
}

}  // namespace

OmRows build_om_rows(const OmRequest& request) {
  OmRows om;
  om.replicates = request.replicates;
  om.rows = request.layout.model.om_rows;
  om.singles.reserve(static_cast<std::size_t>(kernel::blocks_for(request.replicates.count)) *
                     om.rows * kRowWidth);
  for (int first = 0; first < request.replicates.count; first += kRowWidth)
    add_fits(request, first, om);
  return om;
}

}  // namespace shoal
