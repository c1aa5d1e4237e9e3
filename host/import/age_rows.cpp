#include "host/import/age_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <set>

#include "host/common/numbers.hpp"

namespace shoal {
namespace {

enum RowAxis { kRowYear, kRowSeason, kRowSex, kRowSettlement, kRowArea, kRowAxes };

std::string level_text(int axis, int level) {
  if (axis == kRowSex) return level == 1 ? "female" : "male";
  return axis == kRowArea ? area_name(level) : std::to_string(level);
}

}  // namespace

void AgeRows::hold_over_zeros() {
  for (auto& [key, values] : rows_) {
    const auto before = rows_.find({key[kRowYear] - 1, key[1], key[2], key[3], key[4]});
    if (sum(values) == 0 && before != rows_.end()) values = before->second;
  }
}

AgeRows AgeRows::from_age(int age) const {
  AgeRows older(age);
  for (const auto& [key, values] : rows_)
    older[key].assign(values.begin() + std::min(age - first_age_, count_of(values)), values.end());
  return older;
}

bool AgeRows::changes_along(int axis) const {
  std::map<Key, const std::vector<double>*> seen;
  return std::any_of(rows_.begin(), rows_.end(), [&](const auto& row) {
    Key others = row.first;
    others[axis] = 0;
    return *seen.try_emplace(others, &row.second).first->second != row.second;
  });
}

bool AgeRows::repeats_year_before(int year) const {
  const auto first = rows_.lower_bound({year}), end = rows_.lower_bound({year + 1});
  if (first == rows_.begin()) return false;
  return std::equal(rows_.lower_bound({std::prev(first)->first[kRowYear]}), first, first, end,
                    [](const auto& a, const auto& b) { return a.second == b.second; });
}

std::string AgeRows::write(const std::string& column, const Axes& axes, bool every_year) const {
  constexpr std::array<const char*, kRowAxes> kNames{"year,", "season,", "sex,", "settlement,",
                                                     "area,"};
  std::string text;
  for (int axis = 0; axis < kRowAxes; ++axis) text += axes[axis] ? kNames[axis] : "";
  text += "age," + column + "\n";
  std::set<std::string> written;
  for (const auto& [key, values] : rows_) {
    std::string lead;
    for (int axis = 0; axis < kRowAxes; ++axis)
      lead += axes[axis] ? level_text(axis, key[axis]) + "," : "";
    if ((!every_year && repeats_year_before(key[kRowYear])) || !written.insert(lead).second)
      continue;
    for (int a = 0; a < count_of(values); ++a)
      text += fmt::format("{}{},{:.7g}\n", lead, first_age_ + a, values[a]);
  }
  return text;
}

std::string AgeRows::csv(const std::string& column) const {
  Axes axes{};
  for (int axis = 0; axis < kRowAxes; ++axis) axes[axis] = changes_along(axis);
  return write(column, axes, false);
}

std::string AgeRows::full_csv(const std::string& column) const {
  Axes axes{};
  for (const auto& row : rows_) {
    for (int axis = 0; axis < kRowAxes; ++axis)
      axes[axis] = axes[axis] || row.first[axis] != rows_.begin()->first[axis];
  }
  return write(column, axes, true);
}

}  // namespace shoal
