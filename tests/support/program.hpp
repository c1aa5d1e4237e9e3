// The program, run as a user would run it, and the files that it writes.
#pragma once

#include "tests/support/basics.hpp"

namespace shoal::test {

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

// The Python that has the packages of scripts/setup.sh, and MPI's launcher if the build has MPI.
std::string python();
std::string mpiexec();

// Whether the build has the emulated GPU. The quick one does not.
bool has_emulated_gpu();
#define SKIP_WITHOUT_EMULATED_GPU() \
  if (!has_emulated_gpu()) GTEST_SKIP() << "this build has no emulated GPU"

// A scenario's results, computed once for all the tests.
fs::path scenario_results(const std::string& name);

// The paths of the arrays whose values differ between two results files, bit for bit.
Names differences(const fs::path& a, const fs::path& b);

}  // namespace shoal::test
