#include "host/import/study_text.hpp"

#include <cctype>

namespace shoal {

std::string new_name(std::string_view wanted, const char* kind, Names& taken) {
  std::string plain;
  for (const unsigned char c : wanted.substr(0, 60))
    plain += c < 128 && std::isalnum(c) != 0 ? static_cast<char>(c) : '_';
  if (plain.empty() || std::isalpha(plain[0]) == 0) plain = fmt::format("{}_{}", kind, plain);
  std::string name = plain;
  for (int copy = 2; position(taken, lower(name)) >= 0; ++copy)
    name = fmt::format("{}_{}", plain, copy);
  taken.push_back(lower(name));
  return name;
}

}  // namespace shoal
