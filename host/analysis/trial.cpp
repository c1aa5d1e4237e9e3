#include "host/analysis/trial.hpp"

#include <fmt/format.h>

#include "host/results/reader.hpp"
#include "host/run/assemble.hpp"
#include "host/sweep/machine.hpp"

namespace shoal {
namespace {

FitSource source_for(const Study& study, const RunOptions& options) {
  if (options.conditioned.empty())
    return [&study](DrawSet draw_set) { return condition_draws(study, draw_set); };
  return stored_fits(std::make_shared<const h5::File>(options.conditioned, h5::File::Mode::kRead),
                     study);
}

}  // namespace

Trial::Trial(const Study& study, const RunOptions& options)
    : study_(study),
      monitor_(options),
      engine_(options.engine),
      projector_(study, remembering(source_for(study, options)), engine_,
                 std::min(6e8, available_memory() / 3)) {}

void Trial::condition(const std::vector<int>& models, int first_replicate) {
  const std::vector<DrawSet> draw_sets =
      draw_sets_needed(study_, models, first_replicate, study_.replicates);
  double draws = 0;
  for (const DrawSet draw_set : draw_sets) draws += draws_in(study_, draw_set);
  monitor_.begin("conditioning", "draws", draws);
  parallel_for(engine_.threads(), draw_sets.size(), [&](std::size_t i) {
    monitor_.stop_if_asked();
    projector_.fits()(draw_sets[i]);
    monitor_.advance(draws_in(study_, draw_sets[i]));
  });
  if (first_replicate == 0)
    require_kept_draws(study_, projector_.fits(), models, Needed::kEveryModel, monitor_);
}

Summary Trial::score(const Procedures& procedures, const ModelSet& set, int first_replicate) {
  const Plan plan(study_, metrics_only());
  const std::size_t width = study_.metrics.columns();
  std::map<int, std::vector<float>> columns;
  for (const int model : set.models)
    columns[model].resize(static_cast<std::size_t>(procedures.size()) * study_.replicates * width);
  const std::size_t oms = set.models.size() * plan.ranges();
  const int each = divide_up(procedures.size(),
                             divide_up(2 * engine_.threads(), static_cast<int>(oms))),
            groups = divide_up(procedures.size(), each);
  parallel_for(engine_.threads(), oms * groups, [&](std::size_t task) {
    monitor_.stop_if_asked();
    const int model = set.models[task % oms / plan.ranges()],
              first = static_cast<int>(task / oms) * each;
    const Replicates range = plan.range(static_cast<int>(task % oms % plan.ranges()));
    const Piece piece{model,
                      {first_replicate + range.first, range.count},
                      {first, std::min(each, procedures.size() - first)}};
    const Outcome outcome = projector_.project(piece, procedures);
    for (std::size_t p = 0; p < static_cast<std::size_t>(piece.procedures.count); ++p) {
      std::copy_n(&outcome.columns[p * range.count * width], range.count * width,
                  &columns.at(model)[((first + p) * study_.replicates + range.first) * width]);
    }
  });
  return summarise(
      study_,
      [&](int model) {
        return ModelColumns{
            std::move(columns[model]),
            kept_replicates(study_, projector_.fits(), model, first_replicate, study_.replicates)};
      },
      procedures.size(), set, Coverage::kSetOnly, engine_);
}

Names Trial::cautions(const std::vector<int>& models) {
  const Plan plan(study_, metrics_only());
  CautionCounts counts;
  for (const int model : models) {
    for (int range = 0; range < plan.ranges(); ++range) {
      const std::shared_ptr<const OmRows> om = projector_.om(model, plan.range(range));
      for (const auto& [text, count] : om->cautions) counts[text] += count;
    }
  }
  Names notes;
  for (const auto& [text, count] : counts)
    notes.push_back(fmt::format("{}. Replicates: {}.", text, with_commas(count)));
  return notes;
}

int Trial::fresh_replicate() const {
  return divide_up(study_.draws(), kernel::kRowWidth) * kernel::kRowWidth * study_.futures_per_draw;
}

}  // namespace shoal
