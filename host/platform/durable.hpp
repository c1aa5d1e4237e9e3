// Files that appear whole or not at all, and survive a crash once they have appeared.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "shoal/study.hpp"

namespace shoal {

// These throw std::runtime_error with the system's reason.
void write_durably(const std::filesystem::path& path, std::string_view bytes);
// Gives a finished file its final name. Without `replace`, an existing file is an InputError.
void publish(const std::filesystem::path& finished, const std::filesystem::path& path,
             bool replace);
void write_output(const std::filesystem::path& path, bool replace,
                  const std::function<void(std::ostream&)>& write);

// Throws InputError if the file exists and may not be replaced, or its folder does not exist.
void check_output(const std::filesystem::path& path, bool replace);

// Throws InputError if the output is one of the files that the command reads, by any name.
void check_is_no_input(const std::filesystem::path& output,
                       const std::vector<std::filesystem::path>& inputs);

// A checksum of the bytes and their name follows them, so damage and mix-ups are noticed.
std::string seal(const std::string& name, std::string bytes);
std::optional<std::string> unseal(const std::string& name, std::string sealed);

}  // namespace shoal
