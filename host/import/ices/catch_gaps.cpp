#include "host/import/ices/catch_gaps.hpp"

#include <fmt/core.h>

namespace shoal {
namespace {

// A part that is not given is what the other leaves of the whole catch, or else nothing.
void fill_numbers(IcesStock& stock, int year, int age, Names& notes) {
  const double all = stock.find("catch.n", year, age);
  double landed = stock.find("landings.n", year, age),
         discarded = stock.find("discards.n", year, age);
  const auto rest = [&](double part) { return all > 1.001 * part ? all - part : 0; };
  if (std::isnan(landed) && discarded >= 0 && (discarded > 0 || all >= 0)) {
    landed = rest(discarded);
    if (discarded > 0)
      add_once(notes, "Where landings.n has no value, it is catch.n less discards.n, or else 0.");
  } else if (std::isnan(discarded) && landed >= 0) {
    discarded = rest(landed);
    if (discarded > 0)
      add_once(notes, "Where discards.n has no value, it is catch.n less landings.n.");
  }
  stock.slots["landings.n"][{year, age}] = landed;
  stock.slots["discards.n"][{year, age}] = discarded;
}

struct Weight {
  double value;
  const char* source;  // null if it needs no note
};

// The slot's own weight, or the whole catch's, in this year or else in the nearest one that has
// any.
Weight weight_in(const IcesStock& stock, const char* slot, int year, int age) {
  const auto in_year = [&](int other) {
    const double own = stock.find(slot, other, age);
    return own > 0 ? own : stock.find("catch.wt", other, age);
  };
  if (in_year(year) > 0) return {in_year(year), nullptr};
  for (int other = year - 1; other >= stock.years.first; --other) {
    if (in_year(other) > 0) return {in_year(other), "an earlier year's"};
  }
  for (int other = year + 1; other <= stock.years.last; ++other) {
    if (in_year(other) > 0) return {in_year(other), "a later year's"};
  }
  return {stock.at("stock.wt", year, age), "the stock's weight"};
}

void fill_weights(IcesStock& stock, const char* slot, bool is_landed, Names& notes) {
  IcesStock::Slot filled;
  for (int year = stock.years.first; year <= stock.years.last; ++year) {
    for (int age = stock.ages.first; age <= stock.ages.last; ++age) {
      const Weight weight = weight_in(stock, slot, year, age);
      filled[{year, age}] = weight.value;
      if (weight.source != nullptr && stock.find("harvest", year, age) > 0 &&
          landed_share(stock, year, age) != (is_landed ? 0 : 1))
        add_once(notes, fmt::format("Where neither {} nor catch.wt has a value, {} stands in.",
                                    slot, weight.source));
    }
  }
  stock.slots[slot] = std::move(filled);
}

}  // namespace

void fill_catch_gaps(IcesStock& stock, Names& notes) {
  if (!stock.has("landings.n") && !stock.has("discards.n"))
    stock.slots["landings.n"] = stock.slots["catch.n"];
  for (int year = stock.years.first; year <= stock.years.last; ++year) {
    for (int age = stock.ages.first; age <= stock.ages.last; ++age)
      fill_numbers(stock, year, age, notes);
  }
  const bool discards = stock.has("discards.n");
  for (const auto& [when, landed] : stock.slots.at("landings.n")) {
    if (discards && std::isnan(landed) && stock.years.holds(when.first) &&
        stock.find("harvest", when.first, when.second) > 0)
      add_once(notes,
               "Where a year has no landings at age, the share that is landed is that of the year "
               "before, or else 1.");
  }
  fill_weights(stock, "landings.wt", true, notes);
  fill_weights(stock, "discards.wt", false, notes);
}

double landed_share(const IcesStock& stock, int year, int age) {
  while (year > stock.years.first && std::isnan(stock.find("landings.n", year, age))) --year;
  const double landings = stock.find("landings.n", year, age),
               all = landings + stock.find("discards.n", year, age);
  return all > 0 ? landings / all : 1;
}

}  // namespace shoal
