// A small invented study in this folder, run through the program as a user would run it.
#pragma once

#include "tests/support/program.hpp"

namespace shoal::test {

class Case {
 public:
  explicit Case(const std::string& name) : source_(source_path("tests/cases/" + name)) {}

  std::string file(const std::string& name) const { return source_ / name; }
  std::string results() const { return folder_ / "results.h5"; }
  const Folder& folder() const { return folder_; }

  // Both streams, of a command that must succeed.
  std::string say(const std::string& command, Names flags = {}) const {
    flags.insert(flags.begin(), {command, file("study.toml")});
    if (command == "run" || command == "condition")
      flags.insert(flags.end(), {"-o", results(), "--force"});
    const Exit exit = run_program(flags);
    EXPECT_EQ(exit.status, 0) << exit.err;
    return exit.err + exit.out;
  }
  std::string run(const std::string& setting = "") const { return say("run", {"--set", setting}); }

  double value(const std::string& mp, const std::string& metric,
               const std::string& om = "reference_mean") const {
    const Table table(output_of({"table", results(), "--csv"}), {}, "om");
    const int row = rows_where(table, {{"om", om}, {"mp", mp}, {"metric", metric}}).at(0);
    const std::string& text = table.text(row, table.column("value"));
    return text.empty() ? kMissing : std::stod(text);
  }

  // Missing only if the advice has the step, and gives it no value.
  double step(const std::string& mp, const std::string& name, Names flags = {}) const {
    flags.insert(flags.begin(), {"advise", file("study.toml"), "--csv"});
    const Table table(output_of(flags), {}, "mp");
    const std::vector<int> rows = rows_where(table, {{"mp", mp}, {"step", name}});
    if (rows.empty()) throw std::logic_error("the advice of " + mp + " has no step " + name);
    return cell(table, rows.back(), "value");
  }

 private:
  fs::path source_;
  Folder folder_;
};

}  // namespace shoal::test
