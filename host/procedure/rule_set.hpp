// Procedures as a batch needs them.
#pragma once

#include "host/procedure/unit_procedure.hpp"
#include "kernels/batch.hpp"

namespace shoal {

class RuleSet {
 public:
  // The procedures' formulas will follow the code that it is given.
  explicit RuleSet(Code code, std::size_t expected_rules = 0);
  ~RuleSet();
  RuleSet(RuleSet&& other) noexcept;
  RuleSet& operator=(RuleSet&& other) noexcept;

  // A procedure that was read with this set's code.
  void add(const UnitProcedures& units);

  int procedures() const { return procedures_; }
  const kernel::UnitRule* rules() const;  // [procedure][unit]
  Code& code() { return code_; }
  const Code& code() const { return code_; }

 private:
  std::vector<kernel::UnitRule> rules_;
  Code code_;
  int procedures_ = 0;
};

}  // namespace shoal
