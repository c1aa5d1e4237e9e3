#include "host/platform/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <utility>

#include "shoal/errors.hpp"

namespace shoal {

FolderLock::FolderLock(std::filesystem::path folder) : folder_(std::move(folder)) {
  const std::filesystem::path path = folder_ / "lock";
  for (int attempt = 0; attempt < 100; ++attempt) {
    const bool has_folder = mkdir(folder_.c_str(), 0777) == 0 || errno == EEXIST;
    file_ = has_folder ? open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666) : -1;
    if (file_ < 0 && has_folder && errno == ENOENT) continue;
    if (file_ < 0) break;
    // Where the file system has no locks, the run goes on without one.
    if (flock(file_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      close(file_);
      throw InputError(
          fmt::format("another run is working in {}. Wait for it, or choose another output.",
                      folder_.string()));
    }
    struct stat held {};
    if (fstat(file_, &held) == 0 && held.st_nlink > 0) return;
    close(file_);  // a run that has just finished removed it
  }
  throw std::runtime_error(
      fmt::format("cannot write in {}: {}. Choose an output in a folder that you can write to.",
                  folder_.string(), std::strerror(errno)));
}

FolderLock::~FolderLock() {
  if (is_held()) close(file_);
}

void FolderLock::remove_folder() {
  unlink((folder_ / "lock").c_str());
  close(std::exchange(file_, -1));
  rmdir(folder_.c_str());
}

}  // namespace shoal
