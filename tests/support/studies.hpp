// Studies for tests, read but not run.
#pragma once

#include "host/study/study.hpp"
#include "tests/support/basics.hpp"

namespace shoal::test {

// The study of `small_files`, with the TOML of `changes` laid over it. Unless that names a method,
// depletion is 0.5.
Study small_study(const std::string& changes = "", const Files& files = {});
std::string refusal_of(const std::string& changes, const Files& files = {});

Study scenario(const std::string& name, const StudyOptions& options = {},
               const std::string& file = "study.toml");

}  // namespace shoal::test
