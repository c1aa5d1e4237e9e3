// Settings for reading and running a study. Each matches a flag of the `shoal` program.
#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace shoal {

class Processes;

struct StudyOptions {
  std::optional<int> replicates;
  std::optional<std::uint64_t> seed;
  std::vector<std::string> oms, mps;  // those to keep; empty for all
  std::vector<std::string> settings;  // lines of TOML, such as "stock.m = 0.3", laid over the study
};

struct EngineOptions {
  std::string backend = "auto";  // or cpu, scalar, cuda, emulated, avx512, avx2, neon
  int threads = 0;               // 0: all that the scheduler allows
  bool double_precision = false;
};

struct StorageOptions {
  bool trajectories = true;
  std::vector<std::string> series;  // empty for the usual ones
  std::optional<int> replicates;    // keep trajectories for the first so many
  int compression = 1;              // 0 (none) to 9
  // Keeps each model's summaries and event totals, and nothing of a replicate's projection.
  bool summary_only = false;

  // As --store does: "trajectories", "metrics" or "summary". Call it once the rest are set.
  void keep(const std::string& what);
};

struct ImportOptions {
  std::vector<double> weights;  // one for each source, or none
  std::string fbar_ages;        // of an ICES stock, as "3:6"
  std::string draws;            // of a Stock Synthesis run: "covar" or "mcmc"
  std::optional<int> replicates;
  bool force = false;  // replace files that exist
};

struct Progress {
  std::string stage;  // such as "conditioning", "projecting" or "summarising"
  std::string unit;
  double done = 0, total = 0;
  double resumed = 0;  // the part of `done` that an earlier run had finished
  double seconds = 0;  // since the stage began
};

// "45% of 74,000 trajectories, 12k/s, 3 s left", or what a finished stage took.
std::string describe(const Progress& progress);

struct RunOptions {
  EngineOptions engine;
  StorageOptions storage;
  std::filesystem::path conditioned;  // a file whose conditioning is reused
  bool force = false;                 // replace an existing output
  bool restart = false;               // discard an unfinished run's work
  bool checkpoints = true;
  int shard = 0, shards = 0;  // part `shard` (from 1) of `shards`

  // These may be called from any thread, one call at a time.
  std::function<void(const Progress&)> on_progress;
  std::function<void(const std::string&)> on_note;
  const std::atomic<bool>* stop = nullptr;  // set it to stop cleanly
  // Do nothing if the output already holds this very run, and discard any other run's unfinished
  // work.
  bool update = false;
  // Also refit without the last 1 to so many years, and keep the retrospective in the file.
  int retrospective = 0;
  Processes* processes = nullptr;  // others that share the run
};

}  // namespace shoal
