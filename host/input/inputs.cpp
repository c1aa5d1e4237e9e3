#include "host/input/inputs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <fstream>

#include "host/common/size_caps.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;

std::string neighbours(const fs::path& path) {
  Names names;
  std::error_code ignored;
  for (const auto& entry :
       fs::directory_iterator(path.has_parent_path() ? path.parent_path() : ".", ignored)) {
    if (entry.path().extension() == path.extension() && names.size() < 1000)
      names.push_back(entry.path().filename());
  }
  std::sort(names.begin(), names.end());
  return names.empty() ? "" : " " + suggest(path.filename().string(), names);
}

void check_size(const std::string& name, std::uintmax_t bytes, std::size_t most_bytes) {
  if (bytes > most_bytes)
    throw InputError(fmt::format("{} is larger than the limit of {} MiB.", name, most_bytes >> 20));
}

}  // namespace

std::string read_file(const fs::path& path, std::size_t most_bytes) {
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    const int reason = errno;
    throw InputError(fmt::format("cannot read {}: {}.{}", path.string(), std::strerror(reason),
                                 reason == ENOENT ? neighbours(path) : ""));
  }
  std::error_code error;
  if (fs::is_directory(path, error))
    throw InputError(fmt::format("{} is a folder. Name a file in it.", path.string()));
  const std::uintmax_t size = fs::file_size(path, error);
  check_size(path, error ? 0 : size, most_bytes);
  std::string bytes;
  std::array<char, 1 << 16> buffer{};
  while (file.read(buffer.data(), buffer.size()) || file.gcount() > 0) {
    bytes.append(buffer.data(), file.gcount());
    check_size(path, bytes.size(), most_bytes);
  }
  return bytes;
}

Inputs Inputs::from_disk(const fs::path& study) {
  const std::string name = study.filename();
  Inputs inputs(name, {{name, read_file(study, size_caps::kStudyBytes)}});
  inputs.folder_ = study.parent_path();
  return inputs;
}

Inputs Inputs::from_memory(const std::string& study_name, const Files& files,
                           const std::optional<fs::path>& folder) {
  Inputs inputs(study_name, files);
  inputs.folder_ = folder;
  for (const auto& [name, bytes] : files) {
    check_size(name, bytes.size(),
               name == study_name ? size_caps::kStudyBytes : size_caps::kTableBytes);
    inputs.in_memory_.push_back(name);
  }
  return inputs;
}

const std::string& Inputs::bytes(const std::string& name, const Place& named_at) {
  if (const auto known = files_.find(name); known != files_.end()) return known->second;
  if (!folder_)
    throw InputError(named_at.say(fmt::format("the study has no file {}.", quote(name))));
  try {
    return files_[name] = read_file(*place(name).file, size_caps::kTableBytes);
  } catch (const InputError& error) {
    throw InputError(named_at.say(error.what()));
  }
}

std::vector<fs::path> Inputs::paths() const {
  std::vector<fs::path> read;
  for (const auto& file : files_) {
    if (folder_ && position(in_memory_, file.first) < 0) read.emplace_back(*place(file.first).file);
  }
  return read;
}

Place Inputs::place(const std::string& name) const {
  std::string path = name;
  std::replace(path.begin(), path.end(), '\\', '/');
  if (folder_ && position(in_memory_, name) < 0) path = *folder_ / path;
  return {std::make_shared<const std::string>(path)};
}

}  // namespace shoal
