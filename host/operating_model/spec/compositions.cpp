#include "host/operating_model/spec/compositions.hpp"

#include <set>

#include "host/operating_model/spec/data_cells.hpp"

namespace shoal {
namespace {

// Counts are gathered by bin; `bin_of` gives a row's bin and makes sure that there is room for it.
template <class Bin>
void read_compositions(const Table& table, const Names& names, std::vector<Samples>& samples,
                       std::map<int, Composition> Samples::*kind, const Bin& bin_of) {
  const int series_column = table.column("series"), count = table.column("count"),
            size = table.find("sample_size");
  std::set<std::array<int, 3>> seen;
  for (int row = 0; row < table.rows(); ++row) {
    const int series = series_in(table, row, series_column, names, "fleet or index");
    const int year = year_in(table, row);
    const auto [bin, bins, label] = bin_of(row, series);
    const double fish = table.required(row, count),
                 stated = size < 0 ? kMissing : table.number(row, size);
    if (fish < 0 || stated < 0) table.fail(row, "counts and sample sizes cannot be negative.");
    if (!seen.insert({series, year, label}).second)
      table.fail(row, "this class is repeated within its year. Keep one row.");
    Composition& composition =
        (samples[series].*kind)
            .try_emplace(year, Composition{kMissing, std::vector<double>(bins)})
            .first->second;
    composition.shares[bin] += fish;
    if (std::abs(stated - composition.sample_size) > 0)
      table.fail(row, "sample_size differs from an earlier row of the same series and year.");
    if (!std::isnan(stated)) composition.sample_size = stated;
  }
  for (Samples& of_series : samples) {
    std::erase_if(of_series.*kind, [](const auto& entry) { return sum(entry.second.shares) == 0; });
    for (auto& [year, composition] : of_series.*kind) {
      const double total = sum(composition.shares);
      if (std::isnan(composition.sample_size)) composition.sample_size = total;
      for (double& share : composition.shares) share /= total;
    }
  }
}

}  // namespace

// Fish beyond the model's ages join its first class or its plus group.
void read_ages(const Table& table, const Names& names, const ModelSpec& spec,
               std::vector<Samples>& samples) {
  read_compositions(table, names, samples, &Samples::ages, [&](int row, int series) {
    const int fleets = count_of(spec.fleets);
    const StockSpec& stock =
        spec.stocks[std::max(0, series < fleets ? spec.stock_of(spec.fleets[series])
                                                : spec.stock_of(spec.indices[series - fleets]))];
    const int age = table.whole(row, table.column("age"), 0, 999);
    return std::array{std::clamp(age - stock.first_age, 0, stock.ages - 1), stock.ages, age};
  });
}

void read_stock_shares(const Table& table, const Names& names, const Names& stocks,
                       std::vector<Samples>& samples) {
  read_compositions(table, names, samples, &Samples::stocks, [&](int row, int /*series*/) {
    const int stock = series_in(table, row, table.column("stock"), stocks, "stock");
    return std::array{stock, count_of(stocks), stock};
  });
}

// Every stated edge divides two bins, so bins with no fish may be left out of the table.
void read_lengths(const Table& table, const Names& names, std::vector<Samples>& samples) {
  const int lower = table.column("lower"), upper = table.column("upper");
  std::vector<std::set<double>> edges(names.size());
  for (int row = 0; row < table.rows(); ++row) {
    std::set<double>& own =
        edges[series_in(table, row, table.column("series"), names, "fleet or index")];
    own.insert({table.required(row, lower), table.required(row, upper)});
    if (count_of(own) > size_caps::kLengthBins)
      table.fail(row, fmt::format("there are more than {} length bins.", size_caps::kLengthBins));
  }
  for (std::size_t i = 0; i < names.size(); ++i)
    samples[i].length_edges.assign(edges[i].begin(), edges[i].end());
  read_compositions(table, names, samples, &Samples::lengths, [&](int row, int series) {
    const std::vector<double>& own = samples[series].length_edges;
    const auto edge = [&](int column) {
      return static_cast<int>(
          std::lower_bound(own.begin(), own.end(), table.required(row, column)) - own.begin());
    };
    if (edge(upper) != edge(lower) + 1)
      table.fail(row, "this bin is empty or overlaps another. Use the same bins in every year.");
    return std::array{edge(upper), count_of(own) + 1, edge(upper)};
  });
}

}  // namespace shoal
