// The sole right to work in a folder. The system drops the lock when its holder dies, however it
// dies.
#pragma once

#include <filesystem>

namespace shoal {

class FolderLock {
 public:
  // Makes the folder if it is absent. Throws InputError if another holds the lock, and
  // std::runtime_error if the folder cannot be written.
  explicit FolderLock(std::filesystem::path folder);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

  bool is_held() const { return file_ >= 0; }
  // Gives up the lock, and removes the folder if nothing else is in it.
  void remove_folder();

 private:
  std::filesystem::path folder_;
  int file_ = -1;
};

}  // namespace shoal
