// A study, and all that can be done with one. Long calls report to RunOptions::on_progress and
// on_note, and throw Stopped soon after RunOptions::stop is set.
#pragma once

#include <memory>

#include "shoal/findings.hpp"
#include "shoal/options.hpp"
#include "shoal/requests.hpp"

namespace shoal {

struct Study;

// A study that is held in memory.
struct StudyFiles {
  Files files;  // the TOML, and tables under the names that it gives them
  std::string study = "study.toml";
  std::optional<std::filesystem::path> folder{};  // where any other table is looked for
};

// A study that has been read and checked. Copies share it.
class LoadedStudy {
 public:
  explicit LoadedStudy(const std::filesystem::path& file, const StudyOptions& options = {});
  static LoadedStudy from_memory(const StudyFiles& files, const StudyOptions& options = {});

  std::string name() const;
  std::vector<std::string> oms() const;
  std::vector<std::string> mps() const;
  std::vector<std::string> metrics() const;
  // What was adjusted or left unused as it was read.
  std::vector<std::string> notes() const;
  // The TOML and every table that it read, without StudyOptions.
  StudyFiles files() const;
  // Those of its files that were read from a disk.
  std::vector<std::filesystem::path> paths() const;

  // It times a sample of the work.
  RunEstimate check(const RunOptions& options = {}) const;
  // Writes a file for RunOptions::conditioned.
  void condition(const std::filesystem::path& output, const RunOptions& options = {}) const;
  void run(const std::filesystem::path& output, const RunOptions& options = {}) const;
  Tuning tune(const TuneRequest& request, const RunOptions& options = {}) const;
  Advice advise(const AdviceRequest& request = {}, const RunOptions& options = {}) const;

  ReferencePoints reference_points(const ReferencePointRequest& request = {},
                                   const RunOptions& options = {}) const;
  // Every back end present against the scalar one.
  SelfTest selftest(const RunOptions& options = {}) const;
  // The chosen back end beside the CPU's, each timed for so long.
  Speed speed(double seconds = 2, const RunOptions& options = {}) const;

 private:
  explicit LoadedStudy(Study study);

  std::shared_ptr<const Study> study_;
};

// The same check, on built-in studies that use every feature.
SelfTest selftest(const RunOptions& options = {});

// A commented study on invented data.
Files starter_study();
// From Stock Synthesis runs or ICES stocks. Several make a grid of operating models.
Imported import_assessments(const std::vector<std::filesystem::path>& sources,
                            const ImportOptions& options = {}, const RunOptions& run = {});
// Writes files within a folder, which is made if need be. If one exists and may not be replaced,
// none is written.
void write_folder(
    const std::filesystem::path& folder, const Files& files, bool replace = false,
    const std::vector<std::filesystem::path>& inputs = {});  // which it never replaces

}  // namespace shoal
