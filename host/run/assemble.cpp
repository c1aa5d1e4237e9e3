#include "host/run/assemble.hpp"

#include <fmt/core.h>

#include <cstring>
#include <set>

#include "host/conditioning/condition.hpp"
#include "host/results/reader.hpp"
#include "host/results/writer.hpp"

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
    FitTally tally(model.spec);
    for (const DrawSet draw_set : draw_sets_needed(study, {m}, 0, study.replicates)) {
      for (const Fit& fit : unpack_fits(model.spec, fits(draw_set))) tally.add(fit);
    }
    if (tally.kept() == 0) {
      failures.push_back(tally.why_none_was_kept(model.name));
    } else if (const std::string rejections = tally.rejections(); !rejections.empty()) {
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

void begin_projecting(Monitor& monitor, const Plan& plan, double total, const char* stage) {
  monitor.begin(plan.procedures == 0 ? "storing" : stage,
                plan.procedures == 0 ? "replicates" : "trajectories", total);
}

void assemble(const Assembly& assembly, h5::File& file, Engine& engine, Monitor& monitor) {
  const Study& study = assembly.study;
  const Plan& plan = assembly.plan;
  ResultsWriter results(file, study, plan, assembly.schema, assembly.provenance);
  for (const DrawSet draw_set : draw_sets_needed(study, all_models(study), 0, study.replicates))
    results.add_fits(draw_set, assembly.fits(draw_set));

  Writer writer(engine.threads() + 2);
  parallel_for(engine.threads(), plan.pieces(), [&](std::size_t number) {
    monitor.stop_if_asked();
    const auto encoded = std::make_shared<const EncodedPiece>(assembly.encoded(number, writer));
    writer.push(
        [&results, &plan, number, encoded] { results.add_piece(plan.piece(number), *encoded); });
  });
  writer.drain();
  results.add_cautions();

  if (plan.procedures > 0 && !study.metrics.metrics.empty()) {
    const ModelSet reference = ModelSet::reference(study);
    const std::vector<std::vector<bool>> kept = kept_by_model(study, assembly.fits);
    monitor.begin("summarising", "procedures", plan.procedures);
    parallel_for(engine.threads(), plan.groups(), [&](std::size_t number) {
      monitor.stop_if_asked();
      const ProcedureGroup group = plan.group(static_cast<int>(number));
      const ColumnSource columns = [&](int model) {
        return ModelColumns{read_columns(file, study, model, group), kept[model]};
      };
      std::optional<Summary> summary = assembly.summary(static_cast<int>(number));
      if (!summary)
        summary = summarise(study, columns, group.count, reference, Coverage::kEveryModel, engine);
      results.add_summary(group, *summary);
      monitor.advance(group.count);
    });
  }
  file.close();
}

}  // namespace shoal
