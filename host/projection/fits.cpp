#include "host/projection/fits.hpp"

#include <set>

#include "host/conditioning/condition.hpp"

namespace shoal {

int draws_in(const Study& study, DrawSet draw_set) {
  const int left = study.draws() - draw_set.first_draw();
  return left > 0 ? std::min(left, kernel::kRowWidth) : kernel::kRowWidth;
}

std::vector<DrawSet> draw_sets_needed(const Study& study, const std::vector<int>& models,
                                      int first_replicate, int replicates) {
  std::set<int> conditionings;
  for (const int model : models) conditionings.insert(study.models[model].conditioning);
  const auto set_of = [&](int replicate) {
    return replicate / study.futures_per_draw / kernel::kRowWidth;
  };
  std::vector<DrawSet> draw_sets;
  for (const int conditioning : conditionings) {
    for (int number = set_of(first_replicate); number <= set_of(first_replicate + replicates - 1);
         ++number)
      draw_sets.push_back({conditioning, number});
  }
  return draw_sets;
}

PackedFits condition_draws(const Study& study, DrawSet draw_set) {
  const OperatingModel& model = study.models[study.conditionings[draw_set.conditioning].model];
  PackedFits packed;
  for (const Fit& fit : condition({model.spec, model.layout, study.seed,
                                   study.conditionings[draw_set.conditioning].signature},
                                  draw_set.first_draw(), draws_in(study, draw_set)))
    fit.pack(packed);
  return packed;
}

std::vector<Fit> unpack_fits(const ModelSpec& spec, const PackedFits& packed) {
  const Fit blank(spec);
  const std::size_t size = blank.packed_size();
  std::vector<Fit> fits((packed.size() + size - 1) / size, blank);
  for (std::size_t i = 0; i < fits.size(); ++i)
    fits[i].unpack(std::span(packed).subspan(i * size, std::min(size, packed.size() - i * size)));
  return fits;
}

std::vector<bool> kept_replicates(const Study& study, const FitSource& source, int model,
                                  int first_replicate, int replicates) {
  std::vector<bool> draws, kept(replicates);
  const std::vector<DrawSet> draw_sets =
      draw_sets_needed(study, {model}, first_replicate, replicates);
  for (const DrawSet draw_set : draw_sets) {
    for (const Fit& fit : unpack_fits(study.models[model].spec, source(draw_set)))
      draws.push_back(fit.kept());
  }
  for (int r = 0; r < replicates; ++r)
    kept[r] = draws[(first_replicate + r) / study.futures_per_draw - draw_sets[0].first_draw()];
  return kept;
}

FitSource remembering(FitSource source) {
  struct Memory {
    std::mutex mutex;
    std::map<DrawSet, PackedFits> draw_sets;
  };
  return [source = std::move(source), memory = std::make_shared<Memory>()](DrawSet draw_set) {
    std::unique_lock lock(memory->mutex);
    if (const auto known = memory->draw_sets.find(draw_set); known != memory->draw_sets.end())
      return known->second;
    lock.unlock();
    PackedFits fetched = source(draw_set);
    lock.lock();
    return memory->draw_sets[draw_set] = std::move(fetched);
  };
}

}  // namespace shoal
