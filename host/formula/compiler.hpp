// From a formula's tree to the kernel's instructions.
#pragma once

#include <map>
#include <optional>

#include "host/formula/parser.hpp"
#include "host/operating_model/layout/layout.hpp"
#include "kernels/maths/formula.hpp"

namespace shoal {

// The instructions of a batch, and the record rows that they need.
struct Code {
  std::vector<kernel::Instruction> instructions;
  int record_rows = 0;
};

// What a rule's assessment can give.
struct AssessmentScope {
  std::string name;  // empty if it has none
  bool knows_ages = false, forecasts = false;
  std::string spawning_note;  // on what a forecast of the SSB after a catch must assume
};

// The names that a formula may use besides the series.
struct Scope {
  std::map<std::string, double> constants;
  std::vector<std::pair<std::string, const Formula*>> definitions;  // each may use those before it

  // The rest are for a rule.
  std::optional<int> unit;
  // The first so many definitions are the study's, which give way to any other name.
  int shared = 0;
  std::map<std::string, double> first_values;  // of the definitions that it remembers
  int index = -1;                              // what it means by `index`
  int data_lag = 1, interval = 1;
  AssessmentScope assessment;
  int effort = kernel::kNoRow;  // the series behind `last_effort`
};

// Members throw InputError.
class Compiler {
 public:
  // Working values go in the record from `first_row` on.
  Compiler(const ModelSpec& spec, const Layout& layout, Scope scope, Code& code, int first_row);

  // Leaves the value in `row`, or with `years` one value for each in the rows from there on.
  void compile(const Formula& formula, int row, std::optional<YearSpan> years = std::nullopt);

  // What is compiled from now on is run once the TAC has been set, and may read it.
  void follow_tac() { knows_new_tac_ = true; }
  // What is compiled from now on is run again for each year's TAC, and so reuses no earlier value.
  void forget_values() { known_.clear(); }
  // Stores this decision's value of every definition that is remembered.
  void remember_all();

  int next_row() const { return next_row_; }
  // Where the definitions that are single numbers were left.
  const std::map<std::string, int>& named_rows() const { return named_rows_; }
  const Names& series_used() const { return series_used_; }
  const Names& notes() const { return notes_; }

 private:
  // A year of the run, counted from its first, or from the decision year if `relative` is 1.
  struct Year {
    int value = 0, relative = 0;
  };
  struct YearWindow {
    Year first, last;
    YearWindow earlier_by(int years) const {
      return {{first.value - years, first.relative}, {last.value - years, last.relative}};
    }
  };
  using Over = std::optional<YearWindow>;
  using Operand = kernel::Operand;

  [[noreturn]] void fail(const Expression& at, const std::string& message) const {
    formula_->fail(at.offset, message);
  }
  void need_arguments(const Expression& call, int least, int most, const char* example) const;

  // compiler_names.cpp
  std::optional<double> constant(const std::string& name) const;
  Year calendar(const Expression& expression) const;
  Year year(const Expression& expression) const;
  int whole_number(const Expression& expression, int least) const;
  YearWindow span(const Expression& range) const;
  Operand name(const Expression& expression, const Over& over);
  Operand definition(int position, const Over& over);
  // Its place among the definitions, or -1.
  int find_definition(const std::string& name, int visible) const;
  const Series* find_series(const std::string& name) const;
  Series observed_series(const Expression& expression, const YearWindow& span) const;
  Series any_series(const Expression& expression) const;
  Series rules_series(const Expression& expression) const;
  // How many years before its decision a rule's sight of a series ends, or -1 if it has none.
  int lag_of(const Series& series) const;
  // The longest lag among the series of which an expression has a value for each year, or -1.
  int lag_in(const Expression& expression, int visible_definitions) const;
  void note_reading(const Series& series, const YearWindow& span);

  // compiler_rules.cpp
  // Whether it is one of the single numbers that only a rule has, such as an estimate.
  bool is_rules_number(const std::string& name) const;
  Operand rules_number(const Expression& expression);
  Operand of_tac_year(int series, bool in_om = false);
  Operand last_effort(const Expression& at);
  void need_assessment(const Expression& at, bool ages, bool forecast) const;
  Operand estimate(const Expression& at, int row);
  Operand estimated_blim(const Expression& at);
  Operand catch_at_f(const Expression& call);
  Operand ask_forecast(const Expression& call, kernel::Question question);
  bool is_remembered(const Expression& expression) const;
  int memory_of(const std::string& name);
  Operand remembered_years(const Expression& name, const YearWindow& span);

  // compiler.cpp
  Operand value(const Expression& expression, const Over& over);
  Operand call(const Expression& expression, const Over& over);
  // Whether it is a reduction, or the value in one year.
  static bool is_one_number(const Expression& expression);
  Operand reduction(const Expression& expression);
  Operand rounded(const Expression& call, const Over& over);
  Operand earlier_value(const Expression& call, const Over& over);
  Operand number(double value);
  Operand apply(kernel::Op op, const Over& over, Operand a, std::optional<Operand> b = {},
                std::optional<Operand> c = {});
  Operand reduce(kernel::Op op, const YearWindow& span, Operand values, int skip = 0);
  Operand emit(kernel::Instruction instruction, const Over& over, bool yearly);
  int take_rows(int count);
  void release(const Operand& operand);

  const ModelSpec& spec_;
  const Layout& layout_;
  Scope scope_;
  Code& code_;
  const Formula* formula_ = nullptr;
  int next_row_;
  int steps_ = 0, depth_ = 0;
  mutable int looks_ = 0;  // bounds the work of lag_in()
  int visible_definitions_;
  std::vector<int> runs_in_use_, free_runs_;  // first rows of working runs of years
  std::map<std::string, int> named_rows_;
  std::map<std::pair<std::string, int>, Operand> known_;  // by name and `years_back_`
  int years_back_ = 0;  // within lag(): the rule is worked as if it decided so many years earlier
  // Reference points that may be missing in some of the years read. Skipping those would flatter.
  std::vector<std::pair<Operand, YearWindow>> needed_;
  bool tests_for_missing_ = false, knows_new_tac_ = false;
  bool sees_truth_ = false;              // within the Blim that a shortcut estimates
  std::map<std::string, int> memories_;  // the first rows of their series
  Names series_used_, notes_;
};

}  // namespace shoal
