// A small factorial sweep, run to a results file.
#pragma once

#include <sstream>

#include "host/projection/plan.hpp"
#include "host/results/reader.hpp"
#include "host/run/run.hpp"
#include "shoal/shoal.hpp"
#include "tests/support/program.hpp"
#include "tests/support/studies.hpp"

namespace shoal::test {

inline constexpr const char* kSweep = R"toml(replicates = 40
  metric.safe = { value = "mean(ssb > ssb_msy)", above = 0.8 }
  metric.yield = { value = "mean(catch)", summary = "median" }
  metric.risk = { value = "ssb < 0.3 * ssb0", summary = "worst_year" }
  factor.m = { low = { stock.m = 0.15, weight = 3 }, high = { stock.m = 0.25 } }
  factor.noise = { calm = {}, rough = { index.survey.future = { every = 2, log_sd = 0.5 } } }
  robustness.overcatch = { implementation.share = 1.3 }
  mp.grid = { rule = "index_target", x = { from = 0.5, to = 2.48, steps = 100 } }
  mp."=SUM(A1)" = { rule = "index_slope" }
  mp.twin = { rule = "index_slope" }
  mp.none = { rule = "true_f", f_msy_share = 0 })toml";

class Stored : public testing::Test {
 protected:
  std::string run(const std::string& name, const StorageOptions& storage = {},
                  const std::string& more = "") {
    RunOptions options;
    options.storage = storage;
    const Study study = small_study(kSweep);
    StudyOptions changed = study.options;
    changed.settings.push_back(more);
    run_study(load_study(study.inputs, changed), folder_ / name, options);
    return folder_ / name;
  }

  static std::string table(const std::string& file,
                           const std::function<void(TableOptions&)>& choose) {
    TableOptions options;
    choose(options);
    std::ostringstream out;
    Results(file).write_table(out, options);
    return out.str();
  }

  static double value_in(const std::string& csv, const std::string& key) {
    return std::stod(csv.substr(csv.find("\n" + key + ",") + key.size() + 2));
  }

  Folder folder_;
};

}  // namespace shoal::test
