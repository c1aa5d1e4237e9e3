#include "host/projection/projector.hpp"

#include <atomic>
#include <cstring>

namespace shoal {
namespace {

double bytes_of(const OperatingModel& model, int replicates, bool in_double) {
  return (in_double ? 12.0 : 4.0) * model.layout.model.om_rows * (replicates + kernel::kRowWidth);
}

// Makes room in the outcome, and directs the request's outputs there.
void direct(BatchRequest& request, Outcome& outcome, int columns, const Names& series, int stored) {
  const OperatingModel& model = *request.model;
  const kernel::Model& sizes = model.layout.model;
  const std::size_t procedures = request.rules->procedures();
  const auto want = [&](std::vector<float>& values, int row, int width, int replicates) {
    values.assign(procedures * replicates * width, static_cast<float>(kMissing));
    if (row >= 0 && !values.empty())
      request.outputs.push_back({row, width, replicates, values.data(), replicates});
  };
  want(outcome.events, sizes.events, kernel::kEventCount, request.replicates);
  want(outcome.columns, model.metrics.first_row, columns, request.replicates);
  outcome.series.resize(series.size());
  for (std::size_t i = 0; i < series.size(); ++i) {
    const Series* found = model.layout.find(series[i]);
    want(outcome.series[i],
         found == nullptr || found->in_om() ? -1 : found->row + sizes.history_years,
         model.spec.time.future_years(), stored);
  }
}

// Neighbours with the same replicates become one piece, so that a warp can share its inputs.
std::vector<Piece> joined(std::span<const Piece> pieces) {
  std::vector<Piece> wholes;
  for (const Piece& piece : pieces) {
    Piece* last = wholes.empty() ? nullptr : &wholes.back();
    if (last != nullptr && last->model == piece.model &&
        last->replicates.first == piece.replicates.first &&
        last->procedures.first + last->procedures.count == piece.procedures.first) {
      last->procedures.count += piece.procedures.count;
    } else {
      wholes.push_back(piece);
    }
  }
  return wholes;
}

Outcome part_of(const Outcome& whole, ProcedureGroup all, ProcedureGroup some) {
  const auto cut = [&](const std::vector<float>& values) {
    const std::ptrdiff_t each = std::ssize(values) / all.count;
    const auto first = values.begin() + (some.first - all.first) * each;
    return std::vector<float>(first, first + some.count * each);
  };
  Outcome part{cut(whole.events), cut(whole.columns), {}, {}, {}};
  for (const std::vector<float>& values : whole.series) part.series.push_back(cut(values));
  return part;
}

}  // namespace

std::vector<std::int64_t> total_events(const std::vector<float>& events, int replicates) {
  std::vector<std::int64_t> totals(events.size() / replicates);
  const float* count = events.data();
  for (std::size_t first = 0; first < totals.size(); first += kernel::kEventCount) {
    for (int r = 0; r < replicates; ++r) {
      for (int event = 0; event < kernel::kEventCount; ++event, ++count)
        totals[first + event] += *count > 0 ? static_cast<int>(*count) : 0;
    }
  }
  return totals;
}

RuleSet rules_for(const OperatingModel& model, const Procedures& procedures, ProcedureGroup group) {
  RuleSet rules(model.metrics.code,
                static_cast<std::size_t>(group.count) * model.layout.model.units);
  procedures.visit_entries(group.first, group.count, [&](const Node& entry) {
    rules.add(model.read_procedure(entry, rules.code()));
  });
  return rules;
}

double om_bytes_of(const Study& study, bool in_double) {
  const Plan plan(study, metrics_only());
  double total = 0;
  for (const OperatingModel& model : study.models)
    total += plan.ranges() * bytes_of(model, plan.replicates_per_piece, in_double);
  return total;
}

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
  engine_.stop_if_asked();
  std::unique_lock lock(mutex_);
  const auto known = std::find_if(cached_.begin(), cached_.end(), [&](const Kept& kept) {
    return kept.model == model && kept.replicates.first == replicates.first &&
           kept.replicates.count == replicates.count;
  });
  if (known != cached_.end()) {
    cached_.splice(cached_.begin(), cached_, known);
  } else {  // deferred, so that the first thread to ask builds it, outside the lock
    const bool in_double = engine_.double_precision();
    const double bytes = bytes_of(study_.models[model], replicates.count, in_double);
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

BatchRequest Projector::request(const Piece& piece, const Procedures& procedures) {
  const OperatingModel& model = study_.models[piece.model];
  return {&model,
          piece.replicates.count,
          om(piece.model, piece.replicates),
          std::make_shared<const RuleSet>(rules_for(model, procedures, piece.procedures)),
          {}};
}

void Projector::run(std::span<const BatchRequest> requests) const {
  const auto run_on = [&](auto rows) {
    std::vector<decltype(requests[0].batch(((*requests[0].om).*rows).data()))> batches;
    for (const BatchRequest& request : requests)
      batches.push_back(request.batch(((*request.om).*rows).data()));
    engine_.run(batches);
  };
  return engine_.double_precision() ? run_on(&OmRows::doubles) : run_on(&OmRows::singles);
}

Outcome Projector::project(const Piece& piece, const Procedures& procedures, const Names& series,
                           int stored) {
  Outcome outcome;
  if (piece.procedures.count == 0) return outcome;
  BatchRequest only = request(piece, procedures);
  direct(only, outcome, study_.metrics.columns(), series, stored);
  run({&only, 1});
  outcome.event_totals = total_events(outcome.events, piece.replicates.count);
  return outcome;
}

ObservedData Projector::observe(int model, Replicates replicates, int procedure) {
  const Layout& layout = study_.models[model].layout;
  Names names;
  for (const ObservedSeries& series : layout.observed) names.push_back(series.name);
  const Outcome outcome =
      project({model, replicates, {procedure, 1}}, study_.procedures, names, replicates.count);
  ObservedData seen = ObservedData::in_rows(layout, *om(model, replicates));
  const std::ptrdiff_t years = study_.time().future_years();
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (layout.find(names[i])->in_om()) continue;
    for (int r = 0; r < replicates.count; ++r)
      std::copy_n(&outcome.series[i][r * years], years,
                  seen.of(layout.observed[i].row, r).last(years).begin());
  }
  return seen;
}

std::vector<Outcome> Projector::project(std::span<const Piece> pieces, const Plan& plan,
                                        int threads) {
  const std::vector<Piece> wholes = joined(pieces);
  std::vector<BatchRequest> requests(wholes.size());
  std::vector<Outcome> results(wholes.size()), outcomes;
  parallel_for(threads, wholes.size(), [&](std::size_t i) {
    requests[i] = request(wholes[i], study_.procedures);
    direct(requests[i], results[i], study_.metrics.columns(), plan.series,
           plan.stored_in(wholes[i].replicates));
  });
  run(requests);
  std::size_t w = 0;
  for (const Piece& piece : pieces) {
    const ProcedureGroup all = wholes[w].procedures, some = piece.procedures;
    Outcome& own = outcomes.emplace_back(all.count == some.count ? std::move(results[w])
                                                                 : part_of(results[w], all, some));
    own.event_totals = total_events(own.events, piece.replicates.count);
    own.om = requests[w].om;
    if (some.first + some.count == all.first + all.count) results[w++] = {};
  }
  return outcomes;
}

}  // namespace shoal
