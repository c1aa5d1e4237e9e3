// A results file, or a conditioning. Calls that take RunOptions may project again from the stored
// fits, and use its threads and its `stop`.
#pragma once

#include <iosfwd>
#include <memory>
#include <stdexcept>

#include "shoal/estimate.hpp"
#include "shoal/options.hpp"
#include "shoal/requests.hpp"

namespace shoal {

class ResultsFile;

// A series through time. A rejected replicate's values are NaN.
struct Trajectories {
  int first_year = 0, years = 0, replicates = 0;
  std::vector<float> values;

  // Replicates count from 0. Throws std::out_of_range for a replicate or a year that it lacks.
  float at(int replicate, int year) const {
    if (replicate < 0 || replicate >= replicates || year < first_year || year >= first_year + years)
      throw std::out_of_range("the series has no replicate " + std::to_string(replicate) + " in " +
                              std::to_string(year));
    return values.at(static_cast<std::size_t>(replicate) * years + year - first_year);
  }
};

enum class SeriesGroup { kHistory, kProjection, kReference };

struct PerformanceTable {
  Frame frame;  // om, mp, metric, value and se
  Names notes;  // what those rest on
};

class Results {
 public:
  explicit Results(const std::filesystem::path& file);

  std::vector<std::string> oms() const;
  std::vector<std::string> mps() const;
  std::vector<std::string> metrics() const;

  // `om` may also be "reference_mean" or "reference_worst".
  Estimate performance(const std::string& om, const std::string& mp,
                       const std::string& metric) const;
  bool is_satisfactory(const std::string& mp) const;
  // What the results rest on: rejected draws, values that are missing, estimates on a bound.
  std::vector<std::string> notes() const;
  // One of the tables that topics() names, such as "fits". docs/results-file.md has their columns.
  Frame about(const std::string& topic) const;
  static Names topics();

  Trajectories history(const std::string& series, const std::string& om) const;
  Trajectories projection(const std::string& series, const std::string& om,
                          const std::string& mp) const;
  // By om, mp (for a projection), replicate and year. A model that lacks the series has NaN.
  Array series(SeriesGroup group, const std::string& name, const Selection& selection = {}) const;
  // By om, mp, replicate and metric.
  Array metric_values(const Selection& selection = {}, const RunOptions& options = {}) const;
  // What was drawn, by om, replicate and parameter.
  Array parameters() const;

  // What `shoal run` or `shoal condition` prints.
  std::string summary(const RunOptions& options = {}) const;
  PerformanceTable table(const TableOptions& table = {}, const RunOptions& options = {}) const;
  // What `shoal table` prints. Returns the notes that are not in it.
  Names write_table(std::ostream& out, const TableOptions& table = {},
                    const RunOptions& options = {}) const;
  // Recomputes one trajectory, with what its rule saw and decided. Replicates count from 0. A name
  // may be empty if there is only one.
  std::string replay(const std::string& om, const std::string& mp, int replicate) const;

  void export_csv(std::ostream& out, const ExportOptions& what = {}) const;
  std::string report(const ReportOptions& page = {}, const RunOptions& options = {}) const;
  // These write a file that appears whole, and replace one only with RunOptions::force.
  void write_csv(const std::filesystem::path& output, const ExportOptions& what = {},
                 const RunOptions& options = {}) const;
  void write_report(const std::filesystem::path& output, const ReportOptions& page = {},
                    const RunOptions& options = {}) const;

 private:
  std::shared_ptr<const ResultsFile> file_;
};

// Joins the parts that shards wrote.
void merge_parts(const std::vector<std::filesystem::path>& parts,
                 const std::filesystem::path& output, const RunOptions& options = {});

}  // namespace shoal
