// Shoal's public interface: load a study, condition it, run it, and read the results.
//
// Functions throw shoal::InputError for bad input, shoal::Stopped for a run that the same call will
// resume, and std::runtime_error for anything else.
#pragma once

#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "shoal/errors.hpp"
#include "shoal/estimate.hpp"
#include "shoal/options.hpp"

namespace shoal {

struct Study;
class ResultsFile;

std::string version();

// A study that has been read and checked. Copies share it.
class LoadedStudy {
 public:
  explicit LoadedStudy(const std::filesystem::path& file, const StudyOptions& options = {});

  std::string name() const;
  std::vector<std::string> oms() const;
  std::vector<std::string> mps() const;
  std::vector<std::string> metrics() const;
  // What was adjusted or left unused as it was read.
  std::vector<std::string> notes() const;

  // Writes a file for RunOptions::conditioned.
  void condition(const std::filesystem::path& output, const RunOptions& options = {}) const;
  void run(const std::filesystem::path& output, const RunOptions& options = {}) const;

 private:
  std::shared_ptr<const Study> study_;
};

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

  Trajectories history(const std::string& series, const std::string& om) const;
  Trajectories projection(const std::string& series, const std::string& om,
                          const std::string& mp) const;

 private:
  std::shared_ptr<const ResultsFile> file_;
};

}  // namespace shoal
