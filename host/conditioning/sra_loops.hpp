// The loops in which the SRA spends its time, built for several vector widths. Each element is
// computed alone and in a fixed order, so the width changes no bit.
#pragma once

#include "host/conditioning/sra_problem.hpp"

namespace shoal::sra {

// For Z = m + killed x f: the share that survives, the mean share alive, and its derivative by Z.
void decay_at_age(std::span<const double> m, const Matrix& killed, const Vector& f, Array& survival,
                  Array& mean, Array& mean_slope);

// Writes slopes x weights. Rows from `active` on are known to be zero.
void weigh_slopes(const Matrix& slopes, int active, const double* weights, double* weighed);

// next[a + 1] = survival[a] now[a] - f_slopes losses[a], in place, with a plus group.
void age_slopes(Matrix& slopes, int active, const Array& survival, const Matrix& f_slopes,
                const Matrix& losses);

}  // namespace shoal::sra
