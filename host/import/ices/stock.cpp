#include "host/import/ices/stock.hpp"

namespace shoal {

double IcesStock::find(const std::string& slot, int year, int age) const {
  const auto values = slots.find(slot);
  if (values == slots.end()) return kMissing;
  const auto value = values->second.find({year, age});
  return value == values->second.end() ? kMissing : value->second;
}

double IcesStock::at(const std::string& slot, int year, int age) const {
  const double value = find(slot, year, age);
  if (!(value >= 0))
    throw InputError(place.say(fmt::format(
        "{} has no value of 0 or more for age {} in {}. Fill it in.", slot, age, year)));
  return value;
}

bool IcesStock::has(const std::string& slot) const {
  return slots.contains(slot) &&
         std::ranges::any_of(slots.at(slot), [](const auto& entry) { return entry.second > 0; });
}

double IcesStock::ssb(int year) const {
  double total = 0;
  for (int age = ages.first; age <= ages.last; ++age) {
    const double before = at("harvest", year, age) * std::fmax(find("harvest.spwn", year, age), 0) +
                          at("m", year, age) * std::fmax(find("m.spwn", year, age), 0);
    total += at("stock.n", year, age) * at("stock.wt", year, age) * at("mat", year, age) *
             std::exp(-before);
  }
  return total;
}

double IcesStock::fbar(int year, YearSpan fbar_ages) const {
  double total = 0;
  for (int age = fbar_ages.first; age <= fbar_ages.last; ++age) total += at("harvest", year, age);
  return total / (fbar_ages.last - fbar_ages.first + 1);
}

// The guess is the ages that hold the middle 80% of the last ten years' catch.
YearSpan IcesStock::fbar_ages(const ImportOptions& options, Names& notes) const {
  if (!options.fbar_ages.empty()) {
    const std::size_t mark = options.fbar_ages.find_first_of(":-,");
    const double first = to_number(options.fbar_ages.substr(0, mark)).value_or(-1),
                 last = to_number(options.fbar_ages.substr(mark + 1)).value_or(-1);
    if (first < ages.first || last < first || last > ages.last || first != std::floor(first) ||
        last != std::floor(last))
      throw InputError(
          fmt::format("--fbar-ages must be FIRST:LAST, within the stock's ages, {}:{}.", ages.first,
                      ages.last));
    return {static_cast<int>(first), static_cast<int>(last)};
  }
  std::vector<double> tonnes;
  for (int age = ages.first; age <= ages.last; ++age) {
    tonnes.push_back(tonnes.empty() ? 0 : tonnes.back());
    for (int year = years.last - 9; year <= years.last; ++year)
      tonnes.back() += std::fmax(find("catch.n", year, age) * find("catch.wt", year, age), 0);
  }
  const auto age_at = [&](double share) {
    return ages.first + static_cast<int>(std::ranges::lower_bound(tonnes, share * tonnes.back()) -
                                         tonnes.begin());
  };
  const YearSpan guess =
      tonnes.back() > 0
          ? YearSpan{age_at(0.1), std::max(age_at(0.1), std::min(age_at(0.9), ages.last - 1))}
          : ages;
  notes.push_back(
      fmt::format("THE AGES OF FBAR ARE A GUESS, {} to {}, since the files do not hold them. Every "
                  "F rests on it: give the stock's own with --fbar-ages FIRST:LAST.",
                  guess.first, guess.last));
  return guess;
}

std::string IcesStock::spawning_key(Names& notes) const {
  const auto share = [&](const char* slot) {
    double weighted = 0, spawners = 1e-300;
    for (int age = ages.first; age <= ages.last; ++age) {
      weighted += std::fmax(find(slot, years.last, age), 0) * at("mat", years.last, age);
      spawners += at("mat", years.last, age);
    }
    for (const auto& [when, value] : slots.contains(slot) ? slots.at(slot) : Slot()) {
      if (std::abs(value - weighted / spawners) > 1e-6 && find("mat", when.first, when.second) > 0)
        add_once(notes, fmt::format("{} differs by age or year. The study has its mean over the "
                                    "last year's mature ages.",
                                    slot));
    }
    return weighted / spawners;
  };
  const double f_before = share("harvest.spwn");
  return fmt::format("spawning = {{ f_before = {:.6g}, m_before = {:.6g} }}", f_before,
                     share("m.spwn"));
}

}  // namespace shoal
