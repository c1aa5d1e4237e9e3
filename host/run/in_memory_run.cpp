#include "host/run/in_memory_run.hpp"

#include <fmt/format.h>

#include "host/platform/machine.hpp"
#include "host/projection/summariser.hpp"
#include "host/results/reader.hpp"
#include "host/run/assemble.hpp"

namespace shoal {
namespace {

FitSource source_for(const Study& study, const RunOptions& options) {
  if (options.conditioned.empty())
    return [&study](DrawSet draw_set) { return condition_draws(study, draw_set); };
  return stored_fits(std::make_shared<const h5::File>(options.conditioned, h5::File::Mode::kRead),
                     study);
}

}  // namespace

InMemoryRun::InMemoryRun(const Study& study, const RunOptions& options)
    : study_(study),
      monitor_(options),
      engine_(options.engine, {}, options.stop),
      projector_(study, remembering(source_for(study, options)), engine_,
                 std::min(6e8, available_memory() / 3)) {
  for (const std::string& note : engine_.notes()) monitor_.note(note);
}

void InMemoryRun::condition(const std::vector<int>& models, int first_replicate) {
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

Summary InMemoryRun::score(const Procedures& procedures, const ModelSet& set, int first_replicate) {
  return project_summary(projector_, procedures,
                         {set, Coverage::kSetOnly, true, first_replicate, engine_.threads(),
                          [this] { monitor_.stop_if_asked(); }});
}

Names InMemoryRun::warnings(const std::vector<int>& models) {
  const Plan plan(study_, metrics_only());
  WarningCounts counts;
  for (const int model : models) {
    for (int range = 0; range < plan.ranges(); ++range) {
      const std::shared_ptr<const OmRows> om = projector_.om(model, plan.range(range));
      for (const auto& [text, count] : om->warnings) counts[text] += count;
    }
  }
  Names notes;
  for (const auto& [text, count] : counts)
    notes.push_back(fmt::format("{}. Replicates: {}.", text, with_commas(count)));
  return notes;
}

int InMemoryRun::fresh_replicate() const {
  return divide_up(study_.draws(), kernel::kRowWidth) * kernel::kRowWidth * study_.futures_per_draw;
}

}  // namespace shoal
