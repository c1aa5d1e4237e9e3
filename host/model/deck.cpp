#include "host/model/deck.hpp"

#include <fmt/core.h>

#include "host/model/block.hpp"
#include "host/model/cautions.hpp"
#include "host/model/indices.hpp"
#include "host/model/management.hpp"
#include "host/model/reference_points.hpp"
#include "kernels/batch.hpp"

namespace shoal {
namespace {

using kernel::kBlock;

// What is learnt while a lane is filled, besides its rows.
struct Findings {
  explicit Findings(const ModelSpec& spec)
      : q(spec.indices.size()),
        depletion(spec.stocks.size()),
        status(depletion),
        at_bound(depletion) {}
  std::vector<double> q, depletion, status, at_bound;
  Names cautions;
};

template <class Emit>
void list_facts(const ModelSpec& spec, const std::vector<DataSet>& sets, const Fit& fit,
                const Findings& found, const Emit& emit) {
  const auto own = [](const char* fact, const std::string& owner) {
    return owner.empty() ? std::string(fact) : fact + ("." + owner);
  };
  const int stocks = count_of(spec.stocks);
  for (int s = 0; s < stocks && !spec.stocks[s].pooled; ++s) {
    const std::string& name = spec.stocks[s].name;
    emit(own("r0", name), fit.r0[s]);
    emit(own("depletion", name), found.depletion[s]);
    emit(own("ssb_over_ssb_msy", name), found.status[s]);
    emit(own("autocorrelation", name), fit.autocorrelation[s]);
    emit(own("f_msy_at_bound", name), found.at_bound[s]);
    for (int id = 0; id < count_of(spec.selectivities); ++id) {
      for (int k = 0; k < spec.selectivities[id].by_stock[s].estimated; ++k) {
        emit(own(fmt::format("{}.selectivity.{}", spec.selectivities[id].owner,
                             std::array{"low", "high", "tail"}[k])
                     .c_str(),
                 name),
             fit.ogives[(id * stocks + s) * 3 + k]);
      }
    }
  }
  for (int i = 0; i < count_of(spec.fleets); ++i) {
    if (!spec.fleets[i].equilibrium_catch.is_fixed_at(0))
      emit(own("equilibrium_f", spec.fleets[i].name), fit.equilibrium_f[i]);
    if (spec.fleets[i].on_effort)
      emit(own("catchability", spec.fleets[i].name), fit.catchability[i]);
  }
  for (int i = 0; i < count_of(spec.indices); ++i) emit(own("q", spec.indices[i].name), found.q[i]);
  if (spec.method != ModelSpec::Method::kSra) return;
  emit("objective", fit.objective);
  emit("largest_gradient", fit.largest_gradient);
  for (int d = 0; d < count_of(sets); ++d) {
    emit(own("misfit", sets[d].name), fit.misfit[d]);
    emit(own("residual", sets[d].name), fit.residual[d]);
  }
}

// Several stocks state one selectivity, so a parameter may be listed more than once.
std::vector<const Parameter*> distinct_parameters(const ModelSpec& spec) {
  std::vector<const Parameter*> distinct;
  for (const Parameter& parameter : spec.parameters) {
    if (std::none_of(distinct.begin(), distinct.end(),
                     [&](const Parameter* other) { return other->name == parameter.name; }))
      distinct.push_back(&parameter);
  }
  return distinct;
}

class BlockMaker {
 public:
  BlockMaker(const DeckRequest& request, int first)
      : request_(request),
        spec_(request.spec),
        layout_(request.layout),
        first_(first),
        block_(spec_, layout_) {
    // Spare and rejected lanes repeat a kept one, so that they compute nothing slow or strange.
    const int count = std::min(kBlock, request.replicates.count - first);
    for (int lane = 0; lane < count; ++lane) {
      if (fit(lane).kept()) kept_.push_back(lane);
    }
    worlds_.reserve(kept_.size());
    for (const int lane : kept_) fit(lane).apply_to(worlds_.emplace_back(spec_, draws(lane)));
  }

  void make(Deck& deck) {
    findings_.assign(kBlock, Findings(spec_));
    if (!kept_.empty()) {
      each_lane([&](int lane, const World& world, const Fit& own) {
        block_.load_biology(lane, world);
        block_.load_recruitment(lane, world, own, spec_.time.future_years() + 1);
        load_index_weights(block_.deck(lane), layout_, world, own);
      });
      for (int i = 0; i < model().fleets; ++i) block_.history().gear[i].history_is_f = true;
      if (!pooled()) run_unfished();
      run_history();
      each_lane([&](int lane, const World& world, const Fit& own) { finish(lane, world, own); });
    }
    for (const int lane : kept_) block_.deck(lane)[model().kept] = 1;
    hand_over(deck);
  }

 private:
  const kernel::Model& model() const { return layout_.model; }
  bool pooled() const { return spec_.stocks[0].pooled; }
  Draws draws(int lane) const {
    const int replicate = request_.replicates.first + first_ + lane;
    return {request_.seed, replicate / request_.futures_per_draw, replicate, spec_.time};
  }
  const Fit& fit(int lane) const {
    return request_.fits[draws(lane).draw - request_.replicates.first / request_.futures_per_draw];
  }

  template <class Action>
  void each_lane(const Action& action) {
    for (int lane = 0; lane < kBlock; ++lane) {
      const std::size_t which =
          (std::find(kept_.begin(), kept_.end(), lane) - kept_.begin()) % kept_.size();
      action(lane, worlds_[which], fit(kept_[which]));
    }
  }

  // Dynamic B0 is the same replicate without fishing. The prescribed F is still all zeros.
  void run_unfished() {
    each_lane([&](int lane, const World& world, const Fit& own) {
      block_.load_unfished_start(lane, world, own);
    });
    block_.history().indices = 0;
    block_.run(block_.start_year(), model().years);
    block_.history().indices = model().indices;
    for (int lane = 0; lane < kBlock; ++lane) {
      const Lane rows = block_.deck(lane);
      for (int s = 0; s < model().stocks; ++s) {
        for (int y = 0; y < model().years; ++y)
          rows[layout_.reference[s].dynamic_ssb0 + y] =
              y < block_.start_year() ? kMissing : rows[model().stock[s].series.ssb + y];
      }
    }
  }

  void run_history() {
    const int steps = model().history_years * model().seasons;
    each_lane([&](int lane, const World& world, const Fit& own) {
      const Lane rows = block_.deck(lane);
      rows.fill(0, model().series_rows, kMissing);
      for (int i = 0; i < model().indices; ++i)
        rows.fill(model().index[i].series, model().years, kMissing);
      for (int i = 0; i < model().fleets; ++i) {
        rows.fill(model().fleet[i].caught, model().years, kMissing);
        for (int step = 0; step < steps; ++step) {
          rows[model().gear[i].history + step] =
              pooled() ? spec_.data->catches[i].at(spec_.time.first_year + step).value
                       : own.f[i * steps + step];
        }
      }
      block_.load_start(lane, world, own);
    });
    block_.run(block_.start_year(), model().history_years);
  }

  void load_age_uniforms(Lane rows, const World& world, int s) const {
    const kernel::StockModel& stock = model().stock[s];
    const std::uint64_t stream = hash_of(spec_.stocks[s].path + " ages sampled");
    for (int y = 0; y < model().years; ++y) {
      for (int draw = 0; draw < stock.age_draws; ++draw)
        rows[stock.age_uniforms + y * stock.age_draws + draw] =
            world.draws.uniform(stream + draw, y);
    }
  }

  void finish(int lane, const World& world, const Fit& own) {
    const Lane rows = block_.deck(lane);
    Findings& found = findings_[lane];
    for (int row = 0; row < model().state_rows; ++row)
      rows[model().start + row] = block_.scratch(lane)[row];
    for (int y = 0; y < model().years; ++y) rows[layout_.year + y] = spec_.time.first_year + y;
    rows.fill(model().decision, model().history_years, 0);
    for (int i = 0; i < model().indices; ++i)
      found.q[i] = load_index_series(rows, layout_, world, i, found.cautions);
    add_cautions(world, own, found.cautions);
    load_catches_and_tacs(rows, layout_, world);
    if (pooled()) return;

    const int last = model().history_years - 1;

    const FishingPattern pattern = reference_pattern(rows, layout_, world, own);
    std::vector<FishingPattern> on_stocks;
    on_stocks.reserve(model().stocks);
    for (int s = 0; s < model().stocks; ++s)
      on_stocks.push_back(pattern_on_stock(rows, layout_, world, own, s, pattern));
    load_allocation(rows, layout_, world, pattern, on_stocks);
    for (int s = 0; s < model().stocks; ++s) {
      const kernel::StockModel& stock = model().stock[s];
      rows[stock.adult_m] = world.adult_mortality(s, last);
      found.at_bound[s] =
          load_reference_points(rows, layout_, world, own, s, on_stocks[s], found.cautions) ? 1 : 0;
      double ssb = rows[stock.series.ssb + last];
      if (block_.start_year() > last) {  // no history was modelled, so speak of the given numbers
        ssb = 0;
        for (int a = 0; a < stock.ages; ++a)
          ssb +=
              rows[model().start + stock.state + a] * world.stocks[s].spawning_weight[last + 1][a];
      }
      found.depletion[s] = ssb / rows[layout_.reference[s].ssb0 + last];
      found.status[s] = ssb / rows[layout_.reference[s].ssb_msy + last];
      if (stock.age_draws == 0) continue;
      load_age_uniforms(rows, world, s);
      rows.fill(stock.mean_age, model().years,
                kMissing);  // samples are simulated for the future only
      rows.fill(stock.catch_at_age, stock.ages * model().years, kMissing);
    }
    load_reference_totals(rows, layout_, spec_);
  }

  void hand_over(Deck& deck) {
    const kernel::AlignedVector<double>& values = block_.values();
    for (const double value : values)
      deck.singles.push_back(std::abs(value) < 1e-36 ? 0 : static_cast<float>(value));
    if (request_.in_double) deck.doubles.insert(deck.doubles.end(), values.begin(), values.end());
    const std::vector<const Parameter*> parameters = distinct_parameters(spec_);
    const std::vector<DataSet> sets = data_sets(spec_);
    for (int lane = 0; lane < std::min(kBlock, request_.replicates.count - first_); ++lane) {
      deck.status.push_back(fit(lane).status);
      for (const std::string& caution : findings_[lane].cautions) {
        if (fit(lane).kept()) ++deck.cautions[caution];
      }
      for (const Parameter* parameter : parameters)
        deck.parameters.push_back(static_cast<float>(draws(lane).value(*parameter)));
      list_facts(spec_, sets, fit(lane), findings_[lane],
                 [&](const std::string& /*name*/, double value) {
                   deck.facts.push_back(static_cast<float>(fit(lane).kept() ? value : kMissing));
                 });
    }
  }

  const DeckRequest& request_;
  const ModelSpec& spec_;
  const Layout& layout_;
  int first_;
  Block block_;
  std::vector<int> kept_;
  std::vector<World> worlds_;
  std::vector<Findings> findings_;
};

}  // namespace

Deck build_deck(const DeckRequest& request) {
  Deck deck;
  deck.replicates = request.replicates;
  deck.rows = request.layout.model.deck_rows;
  deck.singles.reserve(static_cast<std::size_t>(kernel::blocks_for(request.replicates.count)) *
                       deck.rows * kBlock);
  for (int first = 0; first < request.replicates.count; first += kBlock)
    BlockMaker(request, first).make(deck);
  return deck;
}

Names parameter_names(const ModelSpec& spec) {
  Names names;
  for (const Parameter* parameter : distinct_parameters(spec)) names.push_back(parameter->name);
  return names;
}

Names fact_names(const ModelSpec& spec) {
  Names names;
  list_facts(spec, data_sets(spec), Fit(spec), Findings(spec),
             [&](const std::string& name, double /*value*/) { names.push_back(name); });
  return names;
}

}  // namespace shoal
