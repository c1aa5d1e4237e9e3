#include "host/sweep/fits.hpp"

#include <set>

#include "host/conditioning/condition.hpp"

namespace shoal {

int draws_in(const Study& study, FitBlock block) {
  const int left = study.draws() - block.first_draw();
  return left > 0 ? std::min(left, kernel::kBlock) : kernel::kBlock;
}

std::vector<FitBlock> blocks_needed(const Study& study, const std::vector<int>& models,
                                    int first_replicate, int replicates) {
  std::set<int> conditionings;
  for (const int model : models) conditionings.insert(study.models[model].conditioning);
  const auto block_of = [&](int replicate) {
    return replicate / study.futures_per_draw / kernel::kBlock;
  };
  std::vector<FitBlock> blocks;
  for (const int conditioning : conditionings) {
    for (int number = block_of(first_replicate);
         number <= block_of(first_replicate + replicates - 1); ++number)
      blocks.push_back({conditioning, number});
  }
  return blocks;
}

PackedFits condition_block(const Study& study, FitBlock block) {
  const OperatingModel& model = study.models[study.conditionings[block.conditioning].model];
  PackedFits packed;
  for (const Fit& fit :
       condition(model.spec, model.layout, study.seed, block.first_draw(), draws_in(study, block)))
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
  const std::vector<FitBlock> blocks = blocks_needed(study, {model}, first_replicate, replicates);
  for (const FitBlock block : blocks) {
    for (const Fit& fit : unpack_fits(study.models[model].spec, source(block)))
      draws.push_back(fit.kept());
  }
  for (int r = 0; r < replicates; ++r)
    kept[r] = draws[(first_replicate + r) / study.futures_per_draw - blocks[0].first_draw()];
  return kept;
}

FitSource remembering(FitSource source) {
  struct Memory {
    std::mutex mutex;
    std::map<FitBlock, PackedFits> blocks;
  };
  return [source = std::move(source), memory = std::make_shared<Memory>()](FitBlock block) {
    std::unique_lock lock(memory->mutex);
    if (const auto known = memory->blocks.find(block); known != memory->blocks.end())
      return known->second;
    lock.unlock();
    PackedFits fetched = source(block);
    lock.lock();
    return memory->blocks[block] = std::move(fetched);
  };
}

}  // namespace shoal
