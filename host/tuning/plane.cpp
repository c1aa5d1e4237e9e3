#include "host/tuning/plane.hpp"

#include "host/common/numbers.hpp"

namespace shoal::tuning {
namespace {

// Solves A X = B by Gauss-Jordan elimination with partial pivoting. Each row is A's and then B's,
// and is left as X's.
Matrix solve(Matrix rows) {
  const int size = count_of(rows);
  for (int k = 0; k < size; ++k) {
    const auto size_in_column = [k](const std::vector<double>& row) { return std::abs(row[k]); };
    std::swap(rows[k], *std::ranges::max_element(rows.begin() + k, rows.end(), {}, size_in_column));
    const double pivot = rows[k][k];
    for (double& value : rows[k]) value /= pivot;
    for (int i = 0; i < size; ++i) {
      const double factor = i == k ? 0 : rows[i][k];
      for (int j = 0; j < count_of(rows[i]); ++j) rows[i][j] -= factor * rows[k][j];
    }
  }
  for (std::vector<double>& row : rows) row.erase(row.begin(), row.begin() + size);
  return rows;
}

}  // namespace

bool Plane::is_invertible() const {
  return std::ranges::all_of(
      inverse_slopes, [](const std::vector<double>& row) { return std::isfinite(sum(row)); });
}

double Plane::step_to_zero(int parameter) const {
  return -std::inner_product(intercepts.begin(), intercepts.end(),
                             inverse_slopes[parameter].begin(), 0.0);
}

Plane fit_plane(const Matrix& offsets, const Matrix& gaps) {
  const int count = count_of(offsets[0]);
  Matrix normal_equations(1 + count, std::vector<double>(1 + 2 * count));
  for (int i = 0; i < count_of(offsets); ++i) {
    std::vector<double> values{1};
    values.insert(values.end(), offsets[i].begin(), offsets[i].end());
    values.insert(values.end(), gaps[i].begin(), gaps[i].end());
    for (int row = 0; row <= count; ++row) {
      for (int j = 0; j < count_of(values); ++j)
        normal_equations[row][j] += values[row] * values[j];
    }
  }
  const Matrix coefficients = solve(normal_equations);
  Matrix slopes_and_identity(count, std::vector<double>(2 * count));
  for (int gap = 0; gap < count; ++gap) {
    for (int k = 0; k < count; ++k) slopes_and_identity[gap][k] = coefficients[1 + k][gap];
    slopes_and_identity[gap][count + gap] = 1;
  }
  return {coefficients[0], solve(slopes_and_identity)};
}

}  // namespace shoal::tuning
