// Files that appear whole or not at all, and survive a crash once they have appeared.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <ostream>
#include <string>

namespace shoal {

// These throw std::runtime_error with the system's reason.
void write_durably(const std::filesystem::path& path, std::string_view bytes);
// Gives a finished file its final name. Without `replace`, an existing file is an InputError.
void publish(const std::filesystem::path& finished, const std::filesystem::path& path,
             bool replace);
void write_output(const std::filesystem::path& path, bool replace,
                  const std::function<void(std::ostream&)>& write);

// Files by their paths within a folder, which is made if need be. None is written if one is
// refused.
void write_folder(const std::filesystem::path& folder,
                  const std::map<std::string, std::string>& files, bool replace);
// Throws InputError if the file exists and may not be replaced, or its folder does not exist.
void check_output(const std::filesystem::path& path, bool replace);

// A checksum of the bytes and their name follows them, so damage and mix-ups are noticed.
std::string seal(const std::string& name, std::string bytes);
std::optional<std::string> unseal(const std::string& name, std::string sealed);

}  // namespace shoal
