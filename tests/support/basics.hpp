// What every test may use: paths, tables, refusals and temporary folders.
#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>

#include "host/common/numbers.hpp"
#include "host/input/table.hpp"

namespace shoal::test {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

fs::path source_path(const std::string& relative);
// Other tools' files and compositions, which are kept beside the project and not in it.
fs::path shared_path(const std::string& relative);
#define SKIP_WITHOUT_SHARED() \
  if (!fs::exists(shared_path("data"))) GTEST_SKIP() << "the data in ../shared are absent"

std::string contents(const fs::path& path);
Table table_in(const fs::path& path, const std::string& anchor);
// The rows that have these texts in these columns.
std::vector<int> rows_where(const Table& table, const std::map<std::string, std::string>& wanted);
double cell(const Table& table, int row, const std::string& column);

// The files of a small study: one stock of 15 ages, one fleet with catches from 2001 to 2020, one
// yearly survey, and 20 years ahead.
Files small_files();

// The message of the InputError that an action throws, or a failure of the test.
std::string refusal(const std::function<void()>& action);

double sd_of(std::vector<double> values);
testing::Matcher<double> within(double share, double expected);

class Folder {
 public:
  Folder();
  ~Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;

  std::string operator/(const std::string& name) const { return (path_ / name).string(); }
  std::string write(const std::string& name, const std::string& text) const;
  // The small study, on disk. Returns the path of its TOML file.
  std::string write_small_study(const std::string& appended) const;

 private:
  fs::path path_;
};

}  // namespace shoal::test
