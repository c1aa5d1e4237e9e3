#pragma once

#include <cstdint>

#include "host/common/embedded.hpp"
#include "host/study/study.hpp"

namespace shoal::test {

// Reads the starter study with some files replaced. Any failure but an InputError is a finding.
inline void read_starter_with(Files files, const StudyOptions& options = {}) {
  for (const std::string name : {"study.toml", "catch.csv", "indices.csv"})
    files.try_emplace(name, embedded_files().at("starter/" + name));
  try {
    load_study({"study.toml", std::move(files)}, options);
  } catch (const InputError&) {
  }
}

inline std::string as_text(const std::uint8_t* data, std::size_t size) {
  return {data, data + size};
}

}  // namespace shoal::test
