// Reads an FLStock, as FLR's as.data.frame() gives it.
#include "host/common/size_caps.hpp"
#include "host/import/ices/stock.hpp"
#include "host/input/table.hpp"

namespace shoal {
namespace {

void refuse_other_dimensions(const Table& table) {
  for (const char* name : {"unit", "season", "area"}) {
    for (int row = 0, column = table.find(name); row < table.rows() && column >= 0; ++row) {
      if (table.text(row, column) != table.text(0, column))
        table.fail(row, fmt::format("this stock has more than one {}, which cannot be imported. "
                                    "Merge them with FLCore's simplify().",
                                    name));
    }
  }
}

}  // namespace

Assessment read_flstock(const Source& csv, const ImportOptions& options) {
  const Table table(csv.text, csv.place(), "slot", "", size_caps::kAssessmentCells);
  refuse_other_dimensions(table);
  const int slot = table.column("slot"), age = table.column("age"), year = table.column("year"),
            data = table.column("data"), iter = table.find("iter"), units = table.find("units");
  std::map<int, IcesStock> by_iter;
  for (int row = 0; row < table.rows(); ++row) {
    if (table.text(row, age) == "all") continue;
    if (units >= 0 && table.text(row, slot) == "harvest" && table.text(row, units) == "hr")
      table.fail(row, "this stock has harvest rates in place of F, which cannot be imported.");
    const std::pair at{table.whole(row, year, 0, size_caps::kLatestYear),
                       table.whole(row, age, 0, size_caps::kAges)};
    IcesStock& stock = by_iter[iter < 0 ? 1 : table.whole(row, iter, 1, 100'000)];
    if (!stock.slots[table.text(row, slot)].emplace(at, table.number(row, data)).second)
      table.fail(row, "this slot, age and year are repeated. Keep one row.");
  }
  if (by_iter.empty()) throw InputError(table.place().say("it has no values at age."));
  std::vector<IcesStock> iters;
  for (auto& [number, stock] : by_iter) {
    stock.place = table.place();
    if (!iters.empty())
      stock.slots.insert(iters[0].slots.begin(), iters[0].slots.end());  // those that have one iter
    iters.push_back(std::move(stock));
  }
  return estimated_stock(std::move(iters), options);
}

}  // namespace shoal
