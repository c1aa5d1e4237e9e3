// Values by age from an assessment, on their way into a study's table.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

namespace shoal {

class AgeRows {
 public:
  // The year, and then the season, sex, season of settlement and area, which count from 1.
  using Key = std::array<int, 5>;

  explicit AgeRows(int first_age = 0) : first_age_(first_age) {}

  std::vector<double>& operator[](const Key& key) { return rows_[key]; }
  const std::map<Key, std::vector<double>>& rows() const { return rows_; }

  // A row of nothing but zeros becomes that of the year before.
  void hold_over_zeros();
  // Without the ages before this one.
  AgeRows from_age(int age) const;

  // The shortest table that says the same: it has no column along which nothing changes, and no
  // year that repeats the one before.
  std::string csv(const std::string& column) const;
  // With every column that has several values, as numbers of fish need.
  std::string full_csv(const std::string& column) const;

 private:
  using Axes = std::array<bool, 5>;

  bool changes_along(int axis) const;
  bool repeats_year_before(int year) const;
  std::string write(const std::string& column, const Axes& axes, bool every_year) const;

  int first_age_;
  std::map<Key, std::vector<double>> rows_;
};

inline std::string area_name(int area) { return "area_" + std::to_string(area); }

}  // namespace shoal
