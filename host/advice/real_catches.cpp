#include "host/advice/real_catches.hpp"

#include <fmt/core.h>

#include "host/run/in_memory_run.hpp"

namespace shoal {
namespace {

constexpr int kMostReplicates = 16;

double recorded(const Data& data, int fleet, int year) {
  const auto found = data.catches[fleet].find(year);
  return found == data.catches[fleet].end() ? kMissing : found->second.value;
}

// The catches of a model's history, as the median of its first replicates.
class ModelledCatches {
 public:
  ModelledCatches(Study study, int model)
      : study_(std::move(study)), model_(study_.models[model]), spec_(model_.spec) {
    study_.replicates = std::min(study_.replicates, kMostReplicates);
    RunOptions options;
    options.engine.backend = "cpu";
    om_ = InMemoryRun(study_, options).projector().om(model, {0, study_.replicates});
  }

  // Landings become dead catch in the ratio of that year, or of the last one modelled.
  double counted(const Data& data, int unit, int year) const {
    const int like = std::min(year, spec_.time.history().last);
    double landed = 0, modelled = 0;
    for (int i = 0; i < count_of(spec_.fleets); ++i) {
      if (spec_.unit_of(spec_.fleets[i]) != unit) continue;
      landed += landings(data, i, year);
      modelled += landings(*spec_.data, i, like);
    }
    return modelled > 0 ? landed * median(model_.layout.model.unit[unit].reported, like) / modelled
                        : landed;
  }

 private:
  double median(int series, int year) const {
    std::vector<double> values;
    for (int r = 0; r < study_.replicates; ++r) {
      if (om_->status[r] == FitStatus::kKept)
        values.push_back(om_->at(series + year - spec_.time.first_year, r));
    }
    sort_present(values);
    return quantile_of_sorted<double>(values, 0.5);
  }

  // A record is converted as the fleet's latest one up to that year was.
  double landings(const Data& data, int fleet, int year) const {
    const int series = model_.layout.find("fleet_catch." + spec_.fleets[fleet].name)->row,
              last = spec_.time.history().last;
    const double record = recorded(data, fleet, year);
    if (std::isnan(record)) return year <= last ? median(series, year) : kMissing;
    if (record == 0 || spec_.fleets[fleet].counts_as(kernel::kLandedWeight)) return record;
    for (int like = std::min(year, last); like >= spec_.time.first_year; --like) {
      if (const double known = recorded(*spec_.data, fleet, like); known > 0)
        return record * median(series, like) / known;
    }
    return kMissing;
  }

  Study study_;
  const OperatingModel& model_;
  const ModelSpec& spec_;
  std::shared_ptr<const OmRows> om_;
};

}  // namespace

void convert_catches(const Study& study, int model, const Data& data, ObservedData& observed,
                     Names& notes) {
  const OperatingModel& own = study.models[model];
  std::optional<ModelledCatches> modelled;
  for (int u = 0; u < count_of(own.spec.units); ++u) {
    for (int year = own.spec.time.first_year;
         double& caught : observed.of(own.layout.model.unit[u].reported)) {
      if (std::isnan(caught) && !modelled && own.spec.time.history().holds(year))
        modelled.emplace(study, model);
      const bool is_gap = std::isnan(caught) && modelled;
      if (is_gap) caught = modelled->counted(data, u, year);
      if (is_gap && !std::isnan(caught))
        add_once(notes,
                 fmt::format(
                     "The tables do not give every catch as the weight that the TAC counts, so the "
                     "operating model {} converts them, by the median of its first replicates.",
                     own.name));
      ++year;
    }
  }
}

}  // namespace shoal
