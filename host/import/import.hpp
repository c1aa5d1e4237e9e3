// Turns assessments into a study, and says how closely that repeats them. docs/importing.md has the
// formats. These throw InputError.
#pragma once

#include "host/import/assessment.hpp"
#include "host/import/comparison.hpp"

namespace shoal {

struct Imported {
  struct Model {
    std::string name, description;
    std::vector<Gap> gaps;
    Names notes;
  };

  Inputs::Files files;  // study.toml and its tables
  std::vector<Model> models;
  Names notes;
};

Imported import_assessments(const std::vector<std::filesystem::path>& sources,
                            const ImportOptions& options);
std::string describe_import(const Imported& imported);

// The study of these assessments, with no check of it.
Inputs::Files study_of(std::span<const Assessment> assessments, const ImportOptions& options);

}  // namespace shoal
