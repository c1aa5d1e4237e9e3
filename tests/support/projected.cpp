#include "tests/support/projected.hpp"
#include "host/selftest/selftest.hpp"

namespace shoal::test {

Projected::Projected(Study study, int model, const EngineOptions& engine)
    : study_(std::move(study)),
      model_(model),
      series_(series_of_kind(study_, {Series::Kind::kDynamic})) {
  RunOptions options;
  options.engine = engine;
  InMemoryRun in_memory(study_, options);
  in_memory.condition({model});
  om_ = in_memory.projector().om(model, {0, study_.replicates});
  outcome_ =
      in_memory.projector().project({model, {0, study_.replicates}, {0, study_.procedures.size()}},
                                    study_.procedures, series_, study_.replicates);
}

double Projected::operator()(const std::string& name, int year, int procedure,
                             int replicate) const {
  const Layout& layout = study_.models[model_].layout;
  const Series* series = layout.find(name);
  if (series == nullptr) throw std::invalid_argument("no series " + name);
  const Timeline& time = study_.time();
  if (series->in_om() || year < time.first_future())
    return om_->at(series->row + year - time.first_year, replicate);
  const auto stored = std::find_if(series_.begin(), series_.end(), [&](const std::string& other) {
    return layout.find(other) != nullptr && layout.find(other)->row == series->row;
  });
  return outcome_.series.at(stored - series_.begin())
      .at((procedure * study_.replicates + replicate) * time.future_years() + year -
          time.first_future());
}

std::vector<double> Projected::across_replicates(const std::string& series, int year,
                                                 int procedure) const {
  std::vector<double> values(study_.replicates);
  for (int r = 0; r < study_.replicates; ++r) values[r] = (*this)(series, year, procedure, r);
  return values;
}

double Projected::metric(int metric, int procedure, int replicate) const {
  return outcome_.columns.at(
      (procedure * study_.replicates + replicate) * study_.metrics.columns() + metric);
}

int Projected::events(kernel::Event event, int procedure, int replicate) const {
  return static_cast<int>(outcome_.events.at(
      (procedure * study_.replicates + replicate) * kernel::kEventCount + event));
}

double Projected::derived_quantity(const std::string& name, int replicate) const {
  const Names names = derived_quantity_names(study_.models[model_].spec);
  if (position(names, name) < 0) throw std::invalid_argument("no fact " + name);
  return om_->derived_quantities[replicate * names.size() + position(names, name)];
}

double Projected::parameter(const std::string& name, int replicate) const {
  const Names names = parameter_names(study_.models[model_].spec);
  if (position(names, name) < 0) throw std::invalid_argument("no parameter " + name);
  return om_->parameters[replicate * names.size() + position(names, name)];
}

void expect_identical_backends(const Study& study) {
  for (const int threads : {1, 3}) {
    Names backends = present_backends();
    if (threads == 1) backends.erase(backends.begin());
    for (const BackendCheck& check : compare_backends(study, backends, threads))
      EXPECT_TRUE(check.identical) << study.name << " on " << check.backend;
  }
}

}  // namespace shoal::test
