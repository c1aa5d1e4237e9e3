#include "host/conditioning/sra_loops.hpp"

#include "kernels/population/cohorts.hpp"

#if defined(__x86_64__) && !defined(__SANITIZE_THREAD__) && !defined(__clang__)
#define SHOAL_EVERY_WIDTH __attribute__((target_clones("avx512f", "fma", "default")))
#else
#define SHOAL_EVERY_WIDTH
#endif

namespace shoal::sra {
namespace {

constexpr int kGroup = 8;

// Calls `work` on fixed-size groups that cover [0, count) within [0, size). They may overlap.
template <class Work>
SHOAL_INLINE void in_groups(int count, int size, const Work& work) {
  if (size < kGroup) {
    for (int i = 0; i < count; ++i) work(i, std::integral_constant<int, 1>{});
    return;
  }
  for (int first = 0; first < count; first += kGroup)
    work(std::min(first, size - kGroup), std::integral_constant<int, kGroup>{});
}

}  // namespace

SHOAL_EVERY_WIDTH void decay_at_age(std::span<const double> m, const Matrix& killed,
                                    const Vector& f, Array& survival, Array& mean,
                                    Array& mean_slope) {
  const auto ages = count_of(m);
  for (Array* result : {&survival, &mean, &mean_slope}) result->resize(ages);
  double *lives = survival.data(), *alive = mean.data(), *slope = mean_slope.data();
  in_groups(
      ages, ages, [&](int first, auto width) __attribute__((always_inline)) {
        std::array<double, kGroup> z;
#pragma omp simd
        for (int i = 0; i < width(); ++i) z[i] = m[first + i];
        for (Eigen::Index fleet = 0; fleet < f.size(); ++fleet) {
          const double *share = killed.col(fleet).data() + first, rate = f[fleet];
#pragma omp simd
          for (int i = 0; i < width(); ++i) z[i] += rate * share[i];
        }
#pragma omp simd
        for (int i = 0; i < width(); ++i) {
          // Up to 700, exp is still a normal number.
          const kernel::Decay<double> d = kernel::decay(z[i] > 700 ? 700 : z[i]);
          lives[first + i] = d.survival;
          alive[first + i] = d.mean;
          slope[first + i] = d.slope;
        }
      });
}

SHOAL_EVERY_WIDTH void weigh_slopes(const Matrix& slopes, int active, const double* weights,
                                    double* weighed) {
  const Eigen::Index rows = slopes.rows(), ages = slopes.cols();
  using Group = double __attribute__((vector_size(8 * kGroup), aligned(8), may_alias));
  std::fill(weighed + active, weighed + rows, 0.0);
  in_groups(
      active, static_cast<int>(rows), [&](int first, auto width) __attribute__((always_inline)) {
        const double* column = slopes.data() + first;
        if constexpr (width() == 1) {
          weighed[first] = 0;
          for (Eigen::Index a = 0; a < ages; ++a) weighed[first] += column[a * rows] * weights[a];
        } else {
          Group even{}, odd{};
          for (Eigen::Index a = 0; a < ages; a += 2) {
            even += *reinterpret_cast<const Group*>(column + a * rows) * weights[a];
            if (a + 1 < ages)
              odd += *reinterpret_cast<const Group*>(column + (a + 1) * rows) * weights[a + 1];
          }
          *reinterpret_cast<Group*>(weighed + first) = even + odd;
        }
      });
}

SHOAL_EVERY_WIDTH void age_slopes(Matrix& slopes, int active, const Array& survival,
                                  const Matrix& f_slopes, const Matrix& losses) {
  const Eigen::Index oldest = slopes.cols() - 1;
  const int count = std::min(divide_up(active, 4) * 4, static_cast<int>(slopes.rows()));
  const double* first_f = f_slopes.data();
  for (Eigen::Index a = oldest; a >= 0; --a) {
    const double* from = slopes.col(a).data();
    double* to = slopes.col(std::min(a + 1, oldest)).data();
    const double lives = survival[a], first_loss = losses(a, 0);
    if (a + 1 == oldest) {  // NOLINT(bugprone-branch-clone): it cannot see within the pragmas
#pragma omp simd
      for (int p = 0; p < count; ++p) to[p] += lives * from[p] - first_loss * first_f[p];
    } else {
#pragma omp simd
      for (int p = 0; p < count; ++p) to[p] = lives * from[p] - first_loss * first_f[p];
    }
    for (Eigen::Index fleet = 1; fleet < losses.cols(); ++fleet) {
      const double* f = f_slopes.col(fleet).data();
      const double loss = losses(a, fleet);
#pragma omp simd
      for (int p = 0; p < count; ++p) to[p] -= loss * f[p];
    }
  }
}

}  // namespace shoal::sra
