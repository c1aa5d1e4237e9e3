#include "host/run/assemble.hpp"

#include <fmt/core.h>

#include <cstring>
#include <set>
#include <utility>

#include "host/conditioning/condition.hpp"
#include "host/results/reader.hpp"
#include "host/results/writer.hpp"
#include "host/run/fresh_columns.hpp"

namespace shoal {

std::string fits_name(DrawSet draw_set) {
  return fmt::format("fits_{}_{}", draw_set.conditioning, draw_set.number);
}
std::string piece_name(std::size_t number) { return fmt::format("piece_{}", number); }
std::string summary_name(std::size_t group) { return fmt::format("summary_{}", group); }

std::string to_bytes(const PackedFits& fits) {
  return {reinterpret_cast<const char*>(fits.data()), fits.size() * sizeof(double)};
}

PackedFits to_fits(std::string_view bytes) {
  PackedFits fits(bytes.size() / sizeof(double));
  if (!fits.empty()) std::memcpy(fits.data(), bytes.data(), fits.size() * sizeof(double));
  return fits;
}

std::vector<int> all_models(const Study& study) {
  std::vector<int> models(study.models.size());
  std::iota(models.begin(), models.end(), 0);
  return models;
}

void require_kept_draws(const Study& study, const FitSource& fits, const std::vector<int>& models,
                        Needed needed, Monitor& monitor) {
  std::set<int> seen;
  Names failures;
  for (const int m : models) {
    const OperatingModel& model = study.models[m];
    if (!seen.insert(model.conditioning).second) continue;
    FitCounts fit_counts(model.spec);
    for (const DrawSet draw_set : draw_sets_needed(study, {m}, 0, study.replicates)) {
      for (const Fit& fit : unpack_fits(model.spec, fits(draw_set))) fit_counts.add(fit);
    }
    if (fit_counts.kept() == 0) {
      failures.push_back(fit_counts.why_none_was_kept(model.name));
    } else if (const std::string rejections = fit_counts.rejections(); !rejections.empty()) {
      monitor.note(fmt::format("{}: some draws were rejected: {}.", model.name, rejections));
    }
  }
  if (failures.size() == seen.size() || (needed == Needed::kEveryModel && !failures.empty())) {
    failures.resize(std::min<std::size_t>(failures.size(), 8));
    throw InputError(join(failures, "\n"));
  }
  for (const std::string& failure : failures) monitor.note("note: " + failure);
}

std::vector<std::vector<bool>> kept_by_model(const Study& study, const FitSource& fits) {
  std::vector<std::vector<bool>> kept;
  for (const OperatingModel& model : study.models) {
    const int first = study.conditionings[model.conditioning].model;
    kept.push_back(first < count_of(kept)
                       ? kept[first]
                       : kept_replicates(study, fits, first, 0, study.replicates));
  }
  return kept;
}

double work_in(const Piece& piece) {
  return static_cast<double>(piece.replicates.count) * std::max(piece.procedures.count, 1);
}

double work_in_group(const Plan& plan, std::size_t group) {
  return 1.0 * plan.models * plan.replicates * plan.group(static_cast<int>(group)).count;
}

void begin_pieces(Monitor& monitor, const Plan& plan, PieceRange pieces, const char* stage) {
  double total = 0;
  for (std::size_t number = pieces.first; number < pieces.end; ++number)
    total += work_in(plan.piece(number));
  monitor.begin(plan.pieces_are_projected() ? stage : "storing",
                plan.pieces_are_projected() ? "trajectories" : "replicates", total);
}

void begin_groups(Monitor& monitor, const Plan& plan, PieceRange groups, const char* stage) {
  double total = 0;
  for (std::size_t group = groups.first; group < groups.end; ++group)
    total += work_in_group(plan, group);
  monitor.begin(stage, "trajectories", total);
}

namespace {

class Assembler {
 public:
  Assembler(const Assembly& assembly, h5::File& file, const WorkOrder& order, Monitor& monitor)
      : from_(assembly),
        study_(assembly.study),
        plan_(assembly.plan),
        file_(file),
        order_(order),
        monitor_(monitor),
        results_(file, study_, plan_, assembly.schema, assembly.provenance),
        fresh_(plan_, study_.metrics.columns(), order.column_bytes()),
        summarised_(plan_.groups()),
        writer_(order.threads() + 2) {}

  void go() {
    for (const DrawSet draw_set :
         draw_sets_needed(study_, all_models(study_), 0, study_.replicates))
      results_.add_fits(draw_set, from_.fits(draw_set));
    if (plan_.summary_only) add_projected_summaries();
    if (summarises_pieces()) kept_ = kept_by_model(study_, from_.fits);
    add_pieces();
    results_.add_warnings();
    if (summarises_pieces()) add_other_summaries();
  }

 private:
  bool summarises_pieces() const {
    return plan_.pieces_are_projected() && !study_.metrics.metrics.empty();
  }

  void write_later(int group, Summary summary) {
    writer_.push([this, group, made = std::make_shared<const Summary>(std::move(summary))] {
      results_.add_summary(plan_.group(group), *made);
    });
    summarised_[group] = 1;
  }

  void add_projected_summaries() {
    const std::size_t groups = plan_.groups();
    const ThreadPlan thread_plan = order_.for_summaries(groups);
    begin_groups(monitor_, plan_, {0, groups}, from_.stage);
    in_bundles(thread_plan, groups, [&](Bundle bundle) {
      monitor_.stop_if_asked();
      std::vector<Summary> summaries =
          from_.projected(bundle, thread_plan.threads_per_task, writer_);
      for (std::size_t i = 0; i < bundle.size(); ++i)
        write_later(static_cast<int>(bundle[i]), std::move(summaries[i]));
    });
  }

  void add_pieces() {
    const ThreadPlan thread_plan = order_.for_pieces(plan_.pieces());
    begin_pieces(monitor_, plan_, {0, plan_.pieces()}, from_.stage);
    in_bundles(thread_plan, plan_.pieces(), [&](Bundle turns) {
      monitor_.stop_if_asked();
      std::vector<std::size_t> numbers;
      for (const std::size_t turn : turns) numbers.push_back(order_.piece_at(turn));
      std::vector<EncodedPiece> encoded =
          from_.encoded(numbers, thread_plan.threads_per_task, writer_);
      parallel_for(thread_plan.threads_per_task, numbers.size(), [&](std::size_t i) {
        add_piece(plan_.piece(numbers[i]), std::move(encoded[i]));
      });
    });
    writer_.drain();
  }

  void add_piece(const Piece& piece, EncodedPiece encoded) {
    std::vector<float> columns = std::exchange(encoded.columns, {});
    writer_.push([this, piece, made = std::make_shared<const EncodedPiece>(std::move(encoded))] {
      results_.add_piece(piece, *made);
    });
    if (!summarises_pieces()) return;
    std::optional<FreshColumns::ByModel> whole = fresh_.add(piece, std::move(columns));
    if (!whole) return;
    const int group = piece.procedures.first / plan_.procedures_per_piece;
    write_later(group, summary_of(group, [&](int model) { return std::move((*whole)[model]); }));
  }

  template <class Columns>
  Summary summary_of(int group, const Columns& columns) const {
    Summary summary = summarise(
        study_,
        [&](int model) {
          return ModelColumns{columns(model), kept_[model]};
        },
        plan_.group(group).count, ModelSet::reference(study_), Coverage::kEveryModel);
    summary.influence.clear();
    return summary;
  }

  // Of the groups that were resumed, made elsewhere, or too large to hold.
  void add_other_summaries() {
    monitor_.begin("summarising", "procedures", plan_.procedures);
    parallel_for(order_.threads(), plan_.groups(), [&](std::size_t number) {
      monitor_.stop_if_asked();
      const int group = static_cast<int>(number);
      const auto stored = [&](int m) { return read_columns(file_, study_, m, plan_.group(group)); };
      if (summarised_[group] == 0) {
        std::optional<Summary> made = from_.summary(group);
        write_later(group, made ? std::move(*made) : summary_of(group, stored));
      }
      monitor_.advance(plan_.group(group).count);
    });
    writer_.drain();
  }

  const Assembly& from_;
  const Study& study_;
  const Plan& plan_;
  h5::File& file_;
  const WorkOrder& order_;
  Monitor& monitor_;
  ResultsWriter results_;
  FreshColumns fresh_;
  std::vector<std::vector<bool>> kept_;
  std::vector<char> summarised_;  // by group
  WriterThread writer_;           // last, since its jobs use the others
};

}  // namespace

void assemble(const Assembly& assembly, h5::File& file, const WorkOrder& order, Monitor& monitor) {
  Assembler(assembly, file, order, monitor).go();
  file.close();
}

}  // namespace shoal
