// What the tests share: small studies, projections in memory, temporary folders and the program.
#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "host/results/reader.hpp"
#include "host/run/trial.hpp"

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

// One stock of 15 ages, one fleet with catches from 2001 to 2020, one yearly survey, and 20 years
// ahead. `changes` is TOML laid over it. Unless that names a method, depletion is 0.5.
Files small_files();
Study small_study(const std::string& changes = "", const Files& files = {});
Study scenario(const std::string& name, const StudyOptions& options = {},
               const std::string& file = "study.toml");
// A scenario's results, computed once for all the tests.
fs::path scenario_results(const std::string& name);

// The message of the InputError that an action throws, or a failure of the test.
std::string refusal(const std::function<void()>& action);
std::string refusal_of(const std::string& changes, const Files& files = {});

// Every procedure on every replicate of one model. Years are calendar years.
class Projected {
 public:
  explicit Projected(Study study, int model = 0, const EngineOptions& engine = {"cpu", 2});

  const Study& study() const { return study_; }
  const OmRows& om() const { return *om_; }
  const Outcome& outcome() const { return outcome_; }
  // Any series, in the history or the projection.
  double operator()(const std::string& series, int year, int procedure = 0,
                    int replicate = 0) const;
  std::vector<double> across_replicates(const std::string& series, int year,
                                        int procedure = 0) const;
  double metric(int metric, int procedure = 0, int replicate = 0) const;
  int events(kernel::Event event, int procedure = 0, int replicate = 0) const;
  double fact(const std::string& name, int replicate = 0) const;
  double parameter(const std::string& name, int replicate = 0) const;

 private:
  Study study_;
  int model_;
  Names series_;
  std::shared_ptr<const OmRows> om_;
  Outcome outcome_;
};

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

struct Exit {
  int status = 0;  // minus the signal, if one ended it
  std::string out, err;
};

// A process that this test starts.
class Child {
 public:
  explicit Child(const Names& command);
  ~Child();
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  int id() const { return id_; }
  bool running();
  void signal(int number);
  Exit wait();

 private:
  Folder folder_;
  int id_ = 0;
  std::optional<int> status_;
};

std::string program();
Exit run_program(Names arguments);
// Fails the test unless the program succeeds. Returns its standard output.
std::string output_of(const Names& arguments);

// The paths of the arrays whose values differ between two results files, bit for bit.
Names differences(const fs::path& a, const fs::path& b);

}  // namespace shoal::test
