#include "host/platform/durable.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>
#include <fstream>
#include <random>

#include "host/common/text.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_to_write(const fs::path& path) {
  throw std::runtime_error(
      fmt::format("cannot write {}: {}.", path.string(), std::strerror(errno)));
}
[[noreturn]] void refuse_to_replace(const fs::path& path) {
  throw InputError(fmt::format(
      "{} already exists. Choose another name, or add --force to replace it.", path.string()));
}

fs::path folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

bool sync_to_disk(const fs::path& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return false;
  const bool synced =
      fsync(file) == 0 || errno == EINVAL;  // some file systems cannot, and need not
  const int reason = errno;
  close(file);
  errno = reason;
  return synced;
}

std::string checksum(const std::string& name, std::string_view bytes) {
  return fmt::format("{:016x}", hash_of(bytes) ^ hash_of(name));
}

}  // namespace

void check_output(const fs::path& path, bool replace) {
  std::error_code error;
  if (fs::is_directory(path, error) || !path.has_filename())
    throw InputError(fmt::format("{} is a folder. Name a file.", path.string()));
  if (fs::exists(path, error) && !fs::is_regular_file(path, error))
    throw InputError(fmt::format("{} is not an ordinary file. Name another.", path.string()));
  if (!replace && fs::exists(fs::symlink_status(path, error))) refuse_to_replace(path);
  if (!fs::is_directory(folder_of(path), error))
    throw InputError(
        fmt::format("the folder {} does not exist. Create it first.", folder_of(path).string()));
}

void publish(const fs::path& finished, const fs::path& path, bool replace) {
  if (!sync_to_disk(finished)) fail_to_write(path);
  // A link fails if the name is taken, even by a file that appeared a moment ago.
  if (!replace && link(finished.c_str(), path.c_str()) == 0) {
    unlink(finished.c_str());
  } else if (!replace && fs::exists(path)) {
    refuse_to_replace(path);
  } else if (std::rename(finished.c_str(), path.c_str()) != 0) {
    fail_to_write(path);
  }
  sync_to_disk(folder_of(path));
}

void write_output(const fs::path& path, bool replace,
                  const std::function<void(std::ostream&)>& write) {
  const fs::path temporary = fmt::format("{}.{:08x}.tmp", path.string(), std::random_device()());
  try {
    std::ofstream stream(temporary, std::ios::binary);
    if (!stream) fail_to_write(path);
    write(stream);
    stream.close();
    if (!stream) fail_to_write(path);
    publish(temporary, path, replace);
  } catch (...) {
    unlink(temporary.c_str());
    throw;
  }
}

void write_durably(const fs::path& path, std::string_view bytes) {
  write_output(path, true, [&](std::ostream& stream) { stream << bytes; });
}

void check_is_no_input(const std::filesystem::path& output,
                       const std::vector<std::filesystem::path>& inputs) {
  for (const std::filesystem::path& input : inputs) {
    if (std::error_code absent; std::filesystem::equivalent(input, output, absent))
      throw InputError(fmt::format(
          "the output would replace {}, which is an input. Choose another name.", input.string()));
  }
}

void write_folder(const std::filesystem::path& folder,
                  const std::map<std::string, std::string>& files, bool replace,
                  const std::vector<std::filesystem::path>& inputs) {
  for (const auto& file : files) check_is_no_input(folder / file.first, inputs);
  for (const auto& file : files) {
    const std::filesystem::path path = folder / file.first;
    if (std::error_code error;
        !std::filesystem::create_directories(path.parent_path(), error) && error)
      throw InputError(fmt::format("cannot create the folder {}: {}.", path.parent_path().string(),
                                   error.message()));
    check_output(path, replace);
  }
  for (const auto& file : files)
    write_output(folder / file.first, replace, [&](std::ostream& out) { out << file.second; });
}

std::string seal(const std::string& name, std::string bytes) {
  bytes += checksum(name, bytes);
  return bytes;
}

std::optional<std::string> unseal(const std::string& name, std::string sealed) {
  constexpr std::size_t kDigits = 16;
  if (sealed.size() < kDigits || !sealed.ends_with(checksum(name, std::string_view(sealed).substr(
                                                                      0, sealed.size() - kDigits))))
    return std::nullopt;
  sealed.resize(sealed.size() - kDigits);
  return sealed;
}

}  // namespace shoal
