// Counts the kernel's arithmetic, by running it on a lane that tallies. For each trajectory-year of
// a one-fleet study's first model it prints the floating-point operations, with a multiply-add as
// two, and then the instructions, which include comparisons, selections and shifts.
#include <iostream>

#include "host/run/in_memory_run.hpp"
#include "kernels/trajectories.hpp"

namespace shoal::kernel {
namespace {

double operations = 0, instructions = 0;

template <class T>
T tally(int count, T result) {
  operations += count;
  ++instructions;
  return result;
}

struct Counted {
  float x = 0;

  Counted() = default;
  template <class Number>
  explicit Counted(Number value) : x(static_cast<float>(value)) {}

  using C = Counted;
  friend C operator+(C a, C b) { return tally(1, C(a.x + b.x)); }
  friend C operator-(C a, C b) { return tally(1, C(a.x - b.x)); }
  friend C operator*(C a, C b) { return tally(1, C(a.x * b.x)); }
  friend C operator/(C a, C b) { return tally(1, C(a.x / b.x)); }
  friend C operator-(C a) { return tally(0, C(-a.x)); }
  friend bool operator<(C a, C b) { return tally(0, a.x < b.x); }
  friend bool operator<=(C a, C b) { return tally(0, a.x <= b.x); }
  friend bool operator>(C a, C b) { return b < a; }
  friend bool operator>=(C a, C b) { return b <= a; }
  friend bool operator==(C a, C b) { return tally(0, a.x == b.x); }
  friend C select(bool condition, C yes, C no) { return tally(0, condition ? yes : no); }
  friend C fma(C a, C b, C c) { return tally(2, C(kernel::fma(a.x, b.x, c.x))); }
  friend C sqrt(C a) { return tally(1, C(kernel::sqrt(a.x))); }
  friend C abs(C a) { return tally(0, C(kernel::abs(a.x))); }
  friend C shift_bits_left(C a, int by) { return tally(0, C(kernel::shift_bits_left(a.x, by))); }
  friend C shift_bits_right(C a, int by) { return tally(0, C(kernel::shift_bits_right(a.x, by))); }
  friend C merge_bits(C a, C b) { return tally(0, C(kernel::merge_bits(a.x, b.x))); }
  friend void load_lane(C& lane, const float* from) { lane.x = *from; }
  friend void store_lane(C lane, float* to) { *to = lane.x; }
};

}  // namespace

template <>
struct LaneTraits<Counted> : LaneTraits<float> {};

}  // namespace shoal::kernel

int main(int argc, char** argv) try {
  using namespace shoal;
  if (argc != 3) throw InputError("Usage: count_operations STUDY.toml CONDITIONED.h5");
  const Study study = load_study(Inputs::from_disk(argv[1]));
  const OperatingModel& model = study.models[0];
  if (model.layout.model.shape != kernel::Shape::kSimple)
    throw InputError("give a study of one stock and one fleet.");
  RunOptions options;
  options.conditioned = argv[2];
  InMemoryRun in_memory(study, options);
  const auto om = in_memory.projector().om(0, {0, study.replicates});
  const Procedures procedures = study.procedures.sample(50);
  const RuleSet rules = rules_for(model, procedures, {0, procedures.size()});

  const auto batch = batch_of(model, rules, om->singles.data(), study.replicates);
  std::vector<float> record(std::size_t{kernel::kRowWidth} * batch.record_rows);
  std::vector<float> scratch(std::size_t{kernel::kRowWidth} * batch.model->scratch_rows);
  double years = 0;
  for (int replicate = 0; replicate < study.replicates; ++replicate) {
    const double before = kernel::operations;
    kernel::run_trajectories<kernel::Shape::kSimple, false, kernel::Counted>(
        batch, replicate, 0, procedures.size(), {record.data(), batch.record_rows},
        {scratch.data(), batch.model->scratch_rows});
    if (kernel::operations > before) years += procedures.size() * study.time().future_years();
  }
  std::cout << kernel::operations / years << ' ' << kernel::instructions / years << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
