#include "host/sweep/projector.hpp"

#include <atomic>
#include <cstring>

namespace shoal {

bool Outcome::same_as(const Outcome& other) const {
  const auto same = [](const std::vector<float>& a, const std::vector<float>& b) {
    return a.size() == b.size() &&
           (a.empty() || std::memcmp(a.data(), b.data(), a.size() * sizeof(float)) == 0);
  };
  return same(events, other.events) && same(columns, other.columns) &&
         event_totals == other.event_totals &&
         std::equal(series.begin(), series.end(), other.series.begin(), other.series.end(), same);
}

OmRows make_om_rows(const Study& study, const FitSource& source, int model, Replicates replicates,
                    bool in_double) {
  const OperatingModel& own = study.models[model];
  std::vector<Fit> fits;
  for (const DrawSet draw_set :
       draw_sets_needed(study, {model}, replicates.first, replicates.count)) {
    for (Fit& fit : unpack_fits(own.spec, source(draw_set))) fits.push_back(std::move(fit));
  }
  const int skipped = replicates.first / study.futures_per_draw % kernel::kRowWidth;
  OmRows om = build_om_rows({own.spec, own.layout, study.seed, study.futures_per_draw, replicates,
                             std::span(fits).subspan(skipped), in_double});
  static std::atomic<std::uint64_t> made = 0;
  om.id = ++made;
  return om;
}

Projector::Projector(const Study& study, FitSource fits, Engine& engine, double om_bytes)
    : study_(study), fits_(std::move(fits)), engine_(engine), om_bytes_(om_bytes) {}

std::shared_ptr<const OmRows> Projector::om(int model, Replicates replicates) {
  std::unique_lock lock(mutex_);
  const auto known = std::find_if(cached_.begin(), cached_.end(), [&](const Kept& kept) {
    return kept.model == model && kept.replicates.first == replicates.first &&
           kept.replicates.count == replicates.count;
  });
  if (known != cached_.end()) {
    cached_.splice(cached_.begin(), cached_, known);
  } else {  // deferred, so that the first thread to ask builds it, outside the lock
    const bool in_double = engine_.double_precision();
    const double bytes = (in_double ? 12.0 : 4.0) * study_.models[model].layout.model.om_rows *
                         (replicates.count + kernel::kRowWidth);
    cached_.push_front({model, replicates, bytes, std::async(std::launch::deferred, [=, this] {
                          return std::make_shared<const OmRows>(
                              make_om_rows(study_, fits_, model, replicates, in_double));
                        })});
    double total = 0;
    for (const Kept& kept : cached_) total += kept.bytes;
    for (; total > om_bytes_ && count_of(cached_) > engine_.threads(); cached_.pop_back())
      total -= cached_.back().bytes;
  }
  const auto wanted = cached_.front().om;
  lock.unlock();
  return wanted.get();
}

Outcome Projector::project(const Piece& piece, const Procedures& procedures, const Names& series,
                           int stored) {
  Outcome outcome;
  if (piece.procedures.count == 0) return outcome;
  const OperatingModel& model = study_.models[piece.model];
  const kernel::Model& sizes = model.layout.model;
  RuleSet rules = model.empty_rules();
  rules.rules.reserve(static_cast<std::size_t>(piece.procedures.count) * sizes.units);
  for (int p = 0; p < piece.procedures.count; ++p)
    model.add_rules(procedures.entry(piece.procedures.first + p), rules);

  std::vector<kernel::Output> outputs;
  const auto want = [&](std::vector<float>& values, int row, int width, int replicates) {
    values.assign(static_cast<std::size_t>(piece.procedures.count) * replicates * width,
                  static_cast<float>(kMissing));
    if (row >= 0 && !values.empty()) outputs.push_back({row, width, replicates, values.data()});
  };
  want(outcome.events, sizes.events, kernel::kEventCount, piece.replicates.count);
  want(outcome.columns, model.metrics.first_row, study_.metrics.columns(), piece.replicates.count);
  outcome.series.resize(series.size());
  for (std::size_t i = 0; i < series.size(); ++i) {
    const Series* found = model.layout.find(series[i]);
    want(outcome.series[i],
         found == nullptr || found->in_om() ? -1 : found->row + sizes.history_years,
         model.spec.time.future_years(), stored);
  }

  const std::shared_ptr<const OmRows> own = om(piece.model, piece.replicates);
  const auto prepared = [&](const auto* values) {
    auto batch = batch_of(model, rules, values, piece.replicates.count);
    batch.outputs = outputs.data();
    batch.output_count = count_of(outputs);
    return batch;
  };
  outcome.event_totals = engine_.with_backend([&](kernel::Backend& backend) {
    return engine_.double_precision() ? backend.run(prepared(own->doubles.data()))
                                      : backend.run(prepared(own->singles.data()), own->id);
  });
  return outcome;
}

}  // namespace shoal
