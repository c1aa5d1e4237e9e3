// The folder FILE.h5.work, where a run keeps its finished work until the results file is whole.
// HDF5 does not survive a kill in mid-write, so each piece is a file of its own, committed by
// rename.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "host/common/text.hpp"
#include "host/platform/folder_lock.hpp"

namespace shoal {

std::filesystem::path work_folder(const std::filesystem::path& output);

// Any rank may read and add pieces. Each is sealed with the identity of its run, so no other run
// can take it for its own.
class Checkpoints {
 public:
  explicit Checkpoints(const std::filesystem::path& output, const std::string& identity = "")
      : folder_(work_folder(output)), mark_(identity.empty() ? "" : digest_of(identity)) {}

  struct Found {
    std::optional<std::string> bytes;
    bool damaged = false;
  };
  Found load(const std::string& name) const;
  void save(const std::string& name, std::string bytes) const;

 private:
  std::filesystem::path folder_;
  std::string mark_;
};

// What to do with the saved work that a run finds.
enum class EarlierWork { kResumeOrRefuse, kResumeOrDiscard, kDiscard };

// The sole right to work toward one output, for as long as the object lives.
class WorkFolder {
 public:
  // Throws InputError if another run holds it, or if it has the work of a run with another manifest
  // and that may not be discarded.
  WorkFolder(const std::filesystem::path& output, const std::string& manifest,
             EarlierWork earlier_work);
  ~WorkFolder();
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;

  bool resumed() const { return resumed_; }
  double bytes_held() const;
  std::filesystem::path unfinished_file() const { return folder_ / "unfinished"; }
  void remove();

 private:
  void clear(bool everything) const;

  std::filesystem::path folder_;
  FolderLock lock_;
  bool resumed_ = false;
};

}  // namespace shoal
