// Writes the self-test's batches with the scalar back end's answers, for run_batches.cpp.
#include "host/projection/projector.hpp"
#include "host/selftest/selftest.hpp"
#include "kernels/cpu/target.hpp"
#include "tests/neon/batches.hpp"

namespace shoal {
namespace {

template <class T>
void save(const Study& study, const OperatingModel& model, const kernel::AlignedVector<T>& om,
          void (*launch)(const kernel::Batch<T>&, T*, T*)) {
  const RuleSet rules = rules_for(model, study.procedures, {0, study.procedures.size()});
  kernel::PortableBatch<T> batch{
      {{model.layout.model,
        study.replicates,
        rules.code().record_rows,
        {0, count_of(model.metrics.code.instructions)}}},
      {om.begin(), om.end()},
      {rules.rules(), rules.rules() + rules.procedures() * model.layout.model.units},
      rules.code().instructions,
      {}};
  batch.expected = batch.run(launch, model.metrics.first_row + study.metrics.columns());
  batch.write(std::cout);
}

}  // namespace
}  // namespace shoal

int main() {
  using namespace shoal;
  for (const Study& study : selftest_studies()) {
    const FitSource fits = [&](DrawSet draw_set) { return condition_draws(study, draw_set); };
    for (int m = 0; m < count_of(study.models); ++m) {
      const OmRows om = make_om_rows(study, fits, m, {0, study.replicates}, true);
      save(study, study.models[m], om.singles, kernel::scalar_target().run_single);
      save(study, study.models[m], om.doubles, kernel::scalar_target().run_double);
    }
  }
}
