// A study file and the tables that it names. A results file keeps them all, so a study can be read
// again from there.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "host/common/problems.hpp"

namespace shoal {

// Throws InputError if the file cannot be read or is larger than `most_bytes`.
std::string read_file(const std::filesystem::path& path, std::size_t most_bytes);

class Inputs {
 public:
  // Reads the study now, and its tables from beside it as they are asked for.
  static Inputs from_disk(const std::filesystem::path& study);
  // Reads any other table from the folder, if there is one.
  static Inputs from_memory(const std::string& study_name, const Files& files,
                            const std::optional<std::filesystem::path>& folder);
  // Has these files and no others.
  Inputs(std::string study_name, Files files)
      : study_name_(std::move(study_name)), files_(std::move(files)) {}

  const std::string& study_name() const { return study_name_; }
  const Files& files() const { return files_; }
  void add(const std::string& name, std::string bytes) { files_[name] = std::move(bytes); }

  // The bytes of a file that the study names at `named_at`.
  const std::string& bytes(const std::string& name, const Place& named_at);
  // The start of a file, as messages name it.
  Place place(const std::string& name) const;
  // The files that were read from a disk.
  std::vector<std::filesystem::path> paths() const;

 private:
  std::string study_name_;
  Files files_;
  std::optional<std::filesystem::path> folder_;
  Names in_memory_;  // files that are not from the folder
};

}  // namespace shoal
