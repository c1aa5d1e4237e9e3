// An assessment's files, which may be compressed with xz. Members throw InputError.
#pragma once

#include <filesystem>
#include <optional>

#include "host/common/problems.hpp"

namespace shoal {

struct Source {
  enum class Kind { kUnknown, kStockSynthesis, kFlStock, kLowestoft };

  std::filesystem::path path;
  std::string text;

  static Source read(const std::filesystem::path& file);
  // The file itself, or the one in a folder from which an import starts.
  static Source find(const std::filesystem::path& file_or_folder);

  Kind kind() const;
  Place place() const { return {std::make_shared<const std::string>(path.string())}; }
  // A file in the same folder, whatever the case of its name.
  std::optional<Source> beside(std::string_view name) const;
  // The other files there that are no larger than this.
  std::vector<Source> neighbours(std::size_t most_bytes) const;
};

// The runs of text between blanks.
std::vector<std::string_view> words_of(std::string_view line);
std::vector<std::string_view> lines_of(std::string_view text);

}  // namespace shoal
