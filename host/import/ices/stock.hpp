// An ICES stock's values by year and age, under FLR's names for them.
#pragma once

#include "host/import/assessment.hpp"

namespace shoal {

struct IcesStock {
  using Slot = std::map<std::pair<int, int>, double>;  // by year and age

  Place place;
  std::map<std::string, Slot> slots;
  YearSpan years, ages;

  double find(const std::string& slot, int year, int age) const;  // missing if absent
  // Throws InputError if it is missing.
  double at(const std::string& slot, int year, int age) const;
  bool has(const std::string& slot) const;
  double ssb(int year) const;
  double fbar(int year, YearSpan fbar_ages) const;

  template <class Value>
  AgeRows rows(const Value& value) const {
    AgeRows rows(ages.first);
    for (int year = years.first; year <= years.last; ++year) {
      for (int age = ages.first; age <= ages.last; ++age)
        rows[{year, 1, 1, 1, 1}].push_back(value(year, age));
    }
    return rows;
  }
  AgeRows rows_of(const std::string& slot) const {
    return rows([&](int year, int age) { return at(slot, year, age); });
  }

  // The user's, or else a guess, with a note.
  YearSpan fbar_ages(const ImportOptions& options, Names& notes) const;
  // The stock's key that says how much F and M come before spawning.
  std::string spawning_key(Names& notes) const;
};

// For a stock with estimates of numbers and F: one for each of its draws.
Assessment estimated_stock(std::vector<IcesStock> iters, const ImportOptions& options);

}  // namespace shoal
