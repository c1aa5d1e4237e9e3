#pragma once

#include "host/import/import.hpp"
#include "host/platform/durable.hpp"
#include "tests/support/program.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {

// A folder's expected.csv.
class Expected {
 public:
  explicit Expected(const std::string& folder)
      : table_(table_in(shared_path(folder + "/expected.csv"), "quantity")) {}

  double operator[](const std::string& quantity) const {
    return cell(table_, rows_where(table_, {{"quantity", quantity}}).at(0), "value");
  }
  AnnualValues by_year(const std::string& quantity) const {
    AnnualValues values;
    for (const int row : rows_where(table_, {{"quantity", quantity}}))
      values[static_cast<int>(cell(table_, row, "year"))] = cell(table_, row, "value");
    return values;
  }
  void hold(const Projected& run, const std::string& series, const std::string& quantity,
            double share) const {
    EXPECT_GT(by_year(quantity).size(), 10) << quantity;
    for (const auto& [year, value] : by_year(quantity))
      EXPECT_NEAR(run(series, year), value, share * value + 1e-9) << series << " in " << year;
  }

 private:
  Table table_;
};

inline Projected replayed(const Imported& imported, const Names& settings = {}, int replicates = 1,
                          const Names& procedures = {"no_fishing"}) {
  return Projected(
      load_study({"study.toml", imported.files}, {replicates, {}, {}, procedures, settings}));
}

inline Gap gap_of(const Imported& imported, const std::string& what) {
  for (const Gap& gap : imported.models.at(0).gaps) {
    if (gap.what == what) return gap;
  }
  throw std::invalid_argument("no gap " + what);
}

// By the commands, as it stands.
inline void expect_to_run_and_report(const Imported& imported) {
  const Folder folder;
  write_folder(folder / "study", imported.files, false);
  const std::string study = folder / "study/study.toml";
  EXPECT_THAT(output_of({"run", study, "--replicates", "3", "-o", folder / "r.h5"}),
              HasSubstr("index_target"));
  output_of({"report", folder / "r.h5", "-o", folder / "r.html"});
  EXPECT_THAT(output_of({"selftest", study, "--replicates", "3", "--set", "projection.years = 5"}),
              HasSubstr("scalar"));
}

}  // namespace shoal::test
