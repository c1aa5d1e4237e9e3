// The one place where the bytes of an input become text.
#pragma once

#include <string>
#include <string_view>

#include "host/common/problems.hpp"

namespace shoal {

// UTF-8 with "\n" line ends and composed accents, from UTF-8, UTF-16, UTF-32 or Windows-1252.
std::string decode_text(std::string_view bytes, const Place& file);

// macOS may save "é" as "e" and an accent, which would not match the same name typed elsewhere.
std::string compose_accents(const std::string& text);

}  // namespace shoal
