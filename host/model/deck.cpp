#include "host/model/deck.hpp"

#include <algorithm>

#include "host/model/cautions.hpp"
#include "host/model/indices.hpp"
#include "host/model/management.hpp"
#include "kernels/batch.hpp"
#include "kernels/population/steps.hpp"

namespace shoal {
namespace {

using kernel::kBlock;

// Fills the rows of up to one block of kept replicates.
class BlockFiller {
 public:
  BlockFiller(const Layout& layout, std::vector<World> worlds, std::vector<Fit> fits)
      : block_(layout, std::move(worlds)),
        spec_(block_.spec()),
        layout_(layout),
        model_(layout.model),
        fits_(std::move(fits)),
        findings_(fits_.size(), Findings(spec_)) {
    for (int lane = 0; lane < block_.count(); ++lane) {
      block_.load_recruitment(lane, fits_[lane], spec_.time.future_years() + 1);
      load_index_weights(block_.deck(lane), layout_, block_.world(lane), fits_[lane]);
    }
    for (int i = 0; i < model_.fleets; ++i) block_.history().fleet[i].history_is_f = true;
    if (!pooled()) run_unfished();
    run_history();
    for (int lane = 0; lane < block_.count(); ++lane) finish(lane);
    if (pooled()) return;
    load_reference_points(block_, fits_, findings_);
    for (int lane = 0; lane < block_.count(); ++lane) find_status(lane);
  }

  Lane rows(int lane) { return block_.deck(lane); }
  const Findings& findings(int lane) const { return findings_[lane]; }

 private:
  bool pooled() const { return spec_.stocks[0].pooled; }

  // Dynamic B0 is the same replicate without fishing. The prescribed F is still all zeros, and
  // stated recruits give way to the deviations that they implied.
  void run_unfished() {
    const kernel::Model usual = block_.history();
    block_.history().indices = 0;
    for (int s = 0; s < model_.stocks; ++s)
      block_.history().stock[s].recruitment.stated = kernel::kNone;
    block_.load_unfished_start(fits_);
    block_.run(model_.years);
    block_.history() = usual;
    for (int lane = 0; lane < block_.count(); ++lane) {
      for (int s = 0; s < model_.stocks; ++s) {
        for (int y = 0; y < model_.years; ++y)
          rows(lane)[layout_.reference[s].dynamic_ssb0 + y] =
              y < block_.start_year() ? kMissing : rows(lane)[model_.stock[s].series.ssb + y];
      }
    }
  }

  void run_history() {
    const int steps = model_.history_years * model_.seasons;
    for (int lane = 0; lane < block_.count(); ++lane) {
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
    block_.load_start(fits_);
    block_.run_history();
  }

  // Samples are simulated for the future only.
  void load_age_samples(int lane, int s) {
    const kernel::StockModel& stock = model_.stock[s];
    const std::uint64_t stream = hash_of(spec_.stocks[s].path + " ages sampled");
    for (int y = 0; y < model_.years; ++y) {
      for (int draw = 0; draw < stock.age_draws; ++draw)
        rows(lane)[stock.age_uniforms + y * stock.age_draws + draw] =
            block_.world(lane).draws.uniform(stream + draw, y);
    }
    rows(lane).fill(stock.mean_age, model_.years, kMissing);
    rows(lane).fill(stock.catch_at_age, stock.ages * model_.years, kMissing);
  }

  void finish(int lane) {
    const Lane own = rows(lane);
    const World& world = block_.world(lane);
    Findings& found = findings_[lane];
    for (int row = 0; row < model_.state_rows; ++row)
      own[model_.start + row] = block_.scratch(lane)[row];
    for (int y = 0; y < model_.years; ++y) own[layout_.year + y] = spec_.time.first_year + y;
    own.fill(model_.decision, model_.history_years, 0);
    for (int i = 0; i < model_.indices; ++i)
      found.q[i] = load_index_series(own, layout_, world, i, found.cautions);
    add_cautions(world, fits_[lane], found.cautions);
    load_catches_and_tacs(own, layout_, world);
    if (pooled()) return;
    load_allocation(own, layout_, world, fits_[lane]);
    for (int s = 0; s < model_.stocks; ++s) {
      own[model_.stock[s].adult_m] = world.adult_mortality(s, model_.history_years - 1);
      if (model_.stock[s].age_draws > 0) load_age_samples(lane, s);
    }
  }

  // In the last historical year, or of the given numbers if no history was modelled.
  void find_status(int lane) {
    const Lane own = rows(lane);
    const int last = model_.history_years - 1;
    const kernel::Steps<double> start(model_, {{&own[0]}, {&own[0]}, {&own[model_.start]}},
                                      {last + 1, 0});
    for (int s = 0; s < model_.stocks; ++s) {
      const double ssb = block_.start_year() > last ? start.unfished_spawners(model_.stock[s])
                                                    : own[model_.stock[s].series.ssb + last];
      findings_[lane].depletion[s] = ssb / own[layout_.reference[s].ssb0 + last];
      findings_[lane].status[s] = ssb / own[layout_.reference[s].points.at(FPoint::kMsy).ssb + last];
    }
  }

  Block block_;
  const ModelSpec& spec_;
  const Layout& layout_;
  const kernel::Model& model_;
  std::vector<Fit> fits_;
  std::vector<Findings> findings_;
};

// Spare and rejected lanes repeat a kept one, so that they compute nothing slow or strange.
void add_rows(BlockFiller* filler, const std::vector<int>& kept, const DeckRequest& request,
              Deck& deck) {
  const kernel::Model& model = request.layout.model;
  const std::size_t first = deck.singles.size(),
                    size = static_cast<std::size_t>(model.deck_rows) * kBlock;
  deck.singles.resize(first + size);
  if (request.in_double) deck.doubles.resize(first + size);
  if (filler == nullptr) return;
  std::array<std::size_t, kBlock> source{};
  for (std::size_t i = 0; i < kept.size(); ++i) source[kept[i]] = i;
  const double* values = &filler->rows(0)[0];
  for (std::size_t row = 0; row < size; row += kBlock) {
    for (int lane = 0; lane < kBlock; ++lane) {
      const double value = values[row + source[lane]];
      deck.singles[first + row + lane] = std::abs(value) < 1e-36 ? 0 : static_cast<float>(value);
      if (request.in_double) deck.doubles[first + row + lane] = value;
    }
  }
  for (const int lane : kept) {
    const std::size_t at = first + static_cast<std::size_t>(model.kept) * kBlock + lane;
    deck.singles[at] = 1;
    if (request.in_double) deck.doubles[at] = 1;
  }
}

void add_block(const DeckRequest& request, int first, Deck& deck) {
  const ModelSpec& spec = request.spec;
  const int count = std::min(kBlock, request.replicates.count - first);
  const auto draws = [&](int lane) {
    const int replicate = request.replicates.first + first + lane;
    return Draws{request.seed, replicate / request.futures_per_draw, replicate, spec.time};
  };
  const auto fit = [&](int lane) -> const Fit& {
    return request.fits[draws(lane).draw - request.replicates.first / request.futures_per_draw];
  };
  std::vector<int> kept;
  std::vector<World> worlds;
  std::vector<Fit> fits;
  worlds.reserve(count);
  for (int lane = 0; lane < count; ++lane) {
    if (!fit(lane).kept()) continue;
    kept.push_back(lane);
    fits.emplace_back(fit(lane)).apply_to(worlds.emplace_back(spec, draws(lane)));
  }
  std::optional<BlockFiller> filler;
  if (!kept.empty()) filler.emplace(request.layout, std::move(worlds), std::move(fits));
  add_rows(filler ? &*filler : nullptr, kept, request, deck);
  const Findings nothing(spec);
  for (int lane = 0, next = 0; lane < count; ++lane) {
    const Findings& found = fit(lane).kept() ? filler->findings(next++) : nothing;
    deck.status.push_back(fit(lane).status);
    for (const std::string& caution : found.cautions) ++deck.cautions[caution];
    add_parameters(spec, draws(lane), deck.parameters);
    add_facts(spec, fit(lane), found, deck.facts);
  }
}

}  // namespace

Deck build_deck(const DeckRequest& request) {
  Deck deck;
  deck.replicates = request.replicates;
  deck.rows = request.layout.model.deck_rows;
  deck.singles.reserve(static_cast<std::size_t>(kernel::blocks_for(request.replicates.count)) *
                       deck.rows * kBlock);
  for (int first = 0; first < request.replicates.count; first += kBlock)
    add_block(request, first, deck);
  return deck;
}

}  // namespace shoal
